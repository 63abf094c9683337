"""The keys `mode`, `chart` and `sliders`, and what a brief says."""

import json

import pytest

from mitooshi.callbacks.opening import open_page
from mitooshi.callbacks.running import update_page
from mitooshi.layouts.parts.markup import as_json
from mitooshi.layouts.parts.qr_code import LONGEST_LINK, is_local
from mitooshi.layouts.site import VIEWS

from tests.entry_points import by_id, components, text_of

QUICK = [name for name, view in VIEWS.items() if not view.analysis.background]


def sent(link, **more):
    page, _, search = link.partition("?")
    return {"page": page, "search": search, "languages": "en"} | more


def blocks(tree):
    return [part["props"]["data-block"] for part in having(tree, "data-block")]


def having(tree, prop):
    return [part for part in components(tree) if prop in part["props"]]


def changed(doors, link):
    """The rows of a brief's table of assumptions."""
    section = by_id(doors.page(f"{link}&mode=brief")[0], "assumptions")
    rows = [part["props"]["children"] for part in components(section) if part["type"] == "Tr"]
    return [[" ".join(text_of(cell).split()) for cell in row] for row in rows[1:]]


@pytest.mark.parametrize(
    "display", ["mode=brief&chart=severe,ern", "mode=present&sliders=", "mode=embed&chart=gdp"]
)
def test_a_copied_link_gives_the_same_numbers_through_every_door(bare, display):
    plain, link = bare.result("omicron?rel_brn=1.4"), f"omicron?rel_brn=1.4&{display}"
    assert bare.result(link) == plain
    printed = bare.command("run", f"https://example.org/tools/{link}", "--format", "json")
    assert json.loads(printed.stdout) == plain
    tree, _ = bare.page(link)
    assert text_of(by_id(tree, "answer")) == plain["answer"]
    assert text_of(by_id(tree, "notices")) == ""


@pytest.mark.parametrize(
    ("display", "key"),
    [
        ("mode=poster", "mode"),
        ("mode=", "mode"),
        ("mode=brief&mode=present", "mode"),
        ("mode=embed&chart=severe,ern", "chart"),
        ("mode=present&chart=a,b,c,d,e", "chart"),
        ("chart=", "chart"),
        ("chart=severe,<b>", "chart"),
        ("mode=present&sliders=a,b,c,d,e,f,g", "sliders"),
    ],
)
def test_a_bad_value_is_named(bare, display, key):
    link = f"omicron?{display}"
    assert bare.refusal(link)["parameter"] == key
    printed = bare.command("run", link)
    assert (printed.exit_code, printed.stdout) == (2, "")
    assert f"{key} must be" in printed.stderr or f"{key} is given more" in printed.stderr
    notice = text_of(by_id(bare.page(link)[0], "notices"))
    assert printed.stderr[printed.stderr.index(key) :].strip() in notice


def test_an_unknown_chart_or_slider_is_named_and_leaves_the_link(bare):
    tree, facts = bare.page("omicron?mode=present&chart=ern,nothing&sliders=dataset")
    notices = text_of(by_id(tree, "notices"))
    assert "“nothing”" in notices
    assert "“dataset”" in notices
    assert blocks(tree) == ["ern"]
    assert facts["display"] == {"mode": "present", "chart": "ern"}
    assert bare.refusal("omicron?sliders=dataset")["parameter"] == "sliders"
    assert bare.command("run", "omicron?sliders=dataset").exit_code == 2


def test_a_links_faults_stay_on_show_until_the_reader_changes_something(bare):
    def notices(**more):
        reply = as_json(update_page(bare.runner, sent("omicron?mode=embed", **more)))
        return text_of(reply["updates"]["notices"]["children"])

    assert "rel_brn" in notices(untouched="?mode=embed&rel_brn=99")
    assert notices() == ""


@pytest.mark.parametrize("name", QUICK)
def test_every_analysis_has_all_three_views(bare, name):
    result = bare.result(f"{name}?lang=ja")
    for mode in ("brief", "present", "embed"):
        link = f"{name}?mode={mode}&lang=ja"
        tree, facts = bare.page(link)
        assert facts["mode"] == mode
        assert blocks(tree)[0] == facts["charts"][0]["name"]
        assert mode != "embed" or len(blocks(tree)) == 1
        for warning in result["warnings"]:
            assert warning in text_of(by_id(tree, "warnings"))
        simulated = result["data"]["origin"] == "sample"
        assert ("架空の模擬データ" in text_of(by_id(tree, "badges"))) == simulated
        updates = as_json(update_page(bare.runner, sent(link, blocks=facts["blocks"]))["updates"])
        assert [part for part in updates if by_id(tree, part) is None] == []


@pytest.mark.parametrize("name", QUICK)
def test_a_pinned_link_changes_no_assumption(bare, name):
    pinned = bare.page(name)[1]["pinned"]
    section = by_id(bare.page(f"{name}?{pinned}&mode=brief")[0], "assumptions")
    assert "No assumption was changed" in text_of(section)


def test_only_a_documents_value_is_called_published(bare):
    assert changed(bare, "beds?r=1.4&severity=0.8&log=true") == [
        ["Reproduction number", "1.2 (published)", "1.4"],
        ["Severity times", "1 (default)", "0.8"],
    ]
    # This default was fitted to the slides' peaks, and is printed nowhere in them.
    assert changed(bare, "vaccine-pass?inflow=2")[0][1:] == ["1.68 (default)", "2"]


def test_changes_are_counted_from_the_named_preset(bare):
    link = "variant-sir?preset=fig11"
    tree, _ = bare.page(f"{link}&mode=brief")
    assert "Preset Fig. 11" in text_of(by_id(tree, "assumptions"))
    assert changed(bare, link) == []
    assert changed(bare, f"{link}&a_v=0")[0][1:] == ["0.013 (published)", "0"]


def test_a_setting_without_effect_is_not_listed(bare):
    assert len(changed(bare, "omicron?emergency_start=200")) == 1
    assert [row[1:] for row in changed(bare, "omicron?emergency_start=200&emergency=false")] == [
        ["On (published)", "Off"]
    ]


def test_a_setting_that_only_a_link_can_change_is_listed(bare):
    assert changed(bare, "vaccine-pass?random_seed=12345")[0][2] == "12345"


def test_a_brief_holds_what_was_asked_and_then_the_first_chart(bare):
    link = "beds?pin1=r:0.9&pin1_name=Strict&solve_for=r&tornado=true&ranges=r:1.0..1.4"
    tree, facts = bare.page(f"{link}&mode=brief")
    assert blocks(tree) == ["compare", "threshold", "tornado", "ranges", "hospitalised"]
    assert set(blocks(bare.page(link)[0])) - {at["name"] for at in facts["charts"]} == {"try"}
    for finding in bare.result(link)["findings"].values():
        assert finding in text_of(by_id(tree, "blocks"))
    assert changed(bare, link) == []


def test_a_link_too_long_for_a_code_is_still_printed(bare):
    def provenance(length):
        site = "https://example.org/".ljust(length - len("/variant-sir"), "a") + "/"
        tree, _ = open_page(bare.runner, sent("variant-sir?mode=brief", site=site))
        assert f"{site}variant-sir" in text_of(tree)
        assert "only on this computer" not in text_of(tree)
        return by_id(tree, "provenance")

    assert len(having(provenance(LONGEST_LINK), "src")) == 1
    assert having(provenance(LONGEST_LINK + 1), "src") == []
    assert "too long for a QR code" in text_of(provenance(LONGEST_LINK + 1))


def test_addresses_that_nobody_else_can_open():
    local = ("localhost:8050", "app.localhost", "127.0.0.1", "127.8.0.1", "[::1]:80", "0.0.0.0")
    shared = ("192.168.0.4:8050", "localhost.example.org", "mitooshi", "127.example.org", "[")
    assert [host for host in (*local, *shared) if is_local(f"http://{host}/")] == list(local)


@pytest.mark.parametrize("link", ["data", "", "omicron?mode=present", "rt?dataset=absent"])
def test_a_frame_never_gets_controls_or_the_rest_of_the_site(bare, link):
    tree, facts = open_page(bare.runner, sent(link, framed=True))
    assert facts["mode"] == "embed"
    assert having(tree, "data-control") == []
    assert {"Nav", "Header", "Upload"}.isdisjoint(part["type"] for part in components(tree))
    assert ("There is no such page" in text_of(tree)) == (link in ("data", ""))
