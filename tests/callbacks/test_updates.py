"""An update sends the blocks in view, and of those only what the page does not hold."""

import pytest

from benchmarks.load.mix import SLIDERS

from tests.safety.calls import call

MOVES = [(it.page, f"{it.name}={it.low}", f"{it.name}={it.high}") for it in SLIDERS]
MOVES.append(("omicron", "pin1=rel_brn:1.1", "pin1=rel_brn:1.1&rel_brn=1.4"))


def update(site, page, search, **more):
    response = call(site.http, "update", {"page": page, "search": search, **more})
    assert response.status_code == 200
    assert not response.json.get("stale"), response.json
    return response.json


@pytest.mark.parametrize(("page", "before", "after"), MOVES)
def test_each_block_alone_is_what_the_whole_page_shows(bare, page, before, after):
    mounted = update(bare, page, after)["blocks"]
    whole = update(bare, page, after, blocks=mounted)
    names = [chart["name"] for chart in whole["charts"]]
    assert len(names) > 1
    for name in names:
        part = update(bare, page, after, blocks=mounted, inView=[name])
        assert part["only"] == [name]
        assert [key for key in part["updates"] if key.startswith("body-")] == [f"body-{name}"]
        assert part["updates"] == {key: whole["updates"][key] for key in part["updates"]}
        assert "answer" in part["updates"]


@pytest.mark.parametrize(("page", "before", "after"), MOVES[:-1])
def test_what_is_held_and_what_is_sent_make_the_whole(bare, page, before, after):
    mounted = update(bare, page, before)["blocks"]
    first = update(bare, page, before, blocks=mounted)
    sent = update(bare, page, after, blocks=mounted, held=first["digests"])["updates"]
    whole = update(bare, page, after, blocks=mounted)["updates"]
    assert 0 < len(sent) < len(whole)
    assert {key: (first["updates"] | sent)[key] for key in whole} == whole
    assert update(bare, page, before, blocks=mounted, held=first["digests"])["updates"] == {}


def test_a_move_that_changes_the_blocks_draws_them_all(bare):
    mounted = update(bare, "omicron", "")["blocks"]
    reply = update(bare, "omicron", "pin1=rel_brn:1.1", blocks=mounted, inView=["severe"])
    assert "only" not in reply
    assert "blocks" in reply["updates"]
