"""Talks over HTTP: storing, editing and leading them, and the frames that followers get."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from ipaddress import IPv4Address

import orjson
import pytest

from mitooshi.callbacks.live import render_frame
from mitooshi.commands.local_network import Interface, room_interface
from mitooshi.datasets.storage.talks import TalkStore
from mitooshi.datasets.talks import Position, Step
from mitooshi.errors import InputError
from mitooshi.layouts.site import VIEWS
from mitooshi.runtime.live_frames import LiveFrames

from tests.entry_points import EntryPoints, components, text_of
from tests.support import ROOT, growing_cases

STEPS = [
    {"link": "omicron?rel_brn=1", "title": "One", "note": "<i>first</i>"},
    {"link": "beds?r=1.4", "title": "二", "note": ""},
]


class OwnTalk:
    def __init__(self, site, steps=STEPS):
        added = site.http.post("/api/v1/talks", json={"title": "Plan", "steps": steps})
        assert added.status_code == 200, added.text
        self.http, self.id, self.token = site.http, added.json["id"], added.json["token"]
        self.route = f"/api/v1/talks/{self.id}"

    def send(self, method, route="", token=None, **body):
        headers = {"Authorization": f"Bearer {token or self.token}"}
        return self.http.open(self.route + route, method=method, json=body, headers=headers)

    def stored(self):
        return self.http.get(self.route).json

    def shown(self, language="en"):
        """The words in each part of a follower's page."""
        text = self.http.get(f"{self.route}/events?lang={language}").text
        parts = orjson.loads(text.split("\n")[1].removeprefix("data: "))["parts"]
        return {name: text_of(part) for name, part in parts.items()}


@pytest.fixture(scope="module")
def site(tmp_path_factory, bare):
    home = tmp_path_factory.mktemp("talks")
    return EntryPoints(replace(bare.settings, home=home, uploads_per_minute=1000))


def test_a_talk_is_kept_edited_and_deleted(site):
    talk = OwnTalk(site)
    assert talk.stored() == {"id": talk.id, "title": "Plan", "steps": STEPS, "revision": 1}
    assert talk.token not in (site.settings.talks_folder / f"{talk.id}.json").read_text()
    assert talk.send("PUT", **talk.stored() | {"steps": STEPS[::-1]}).status_code == 200
    assert talk.send("PUT", title="From an old copy", steps=[], revision=1).status_code == 409
    assert talk.stored()["steps"] == STEPS[::-1]
    page = text_of(site.page(f"talk/{talk.id}")[0])
    answers = [site.result(step["link"])["answer"] for step in STEPS]
    assert 0 < page.index(answers[1]) < page.index(answers[0])
    assert site.http.get(f"/live/{talk.id}").status_code == 200
    assert talk.send("DELETE").status_code == 200
    for path in (talk.route, f"{talk.route}/events", f"/talk/{talk.id}", f"/live/{talk.id}"):
        assert site.http.get(path).status_code == 404
    assert "has no talk" in text_of(site.page(f"live/{talk.id}")[0])


def test_a_talk_of_format_1_opens_whole(site):
    talk_id = "k7m2p9q4r8s3t6v5"
    site.settings.talks_folder.mkdir(exist_ok=True)
    path = site.settings.talks_folder / f"{talk_id}.json"
    shutil.copy(ROOT / "tests/datasets/stored_talk_v1.json", path)
    assert site.http.get(route := f"/api/v1/talks/{talk_id}").json == {
        "id": talk_id,
        "title": "冬の病床計画",
        "steps": [
            {
                "link": "beds?preset=june&r=1.4&chart=severe&sliders=r",
                "title": "重症病床",
                "note": "一行目\n二行目",
            },
            {"link": "omicron?rel_brn=1", "title": "", "note": ""},
        ],
        "revision": 3,
    }
    assert (
        site.http.post(f"{route}/token", json={"token": "kept-since-format-1"}).status_code == 200
    )
    assert site.result("beds?r=1.4")["answer"] in text_of(site.page(f"talk/{talk_id}")[0])
    for content, cause in ((b'{"format": 2}', "newer version"), (b'{"format": 1, "ti', "damaged")):
        path.write_bytes(content)
        assert cause in site.http.get(route).json["error"]


def test_only_the_token_changes_anything(site):
    talk, other = OwnTalk(site), OwnTalk(site)
    talk.send("PUT", "/live", link="beds?r=1.4")
    before = talk.stored(), talk.shown()
    for token in ("wrong", other.token, talk.id):
        assert talk.send("PUT", "/live", token, link="omicron").status_code == 403
        assert talk.send("PUT", "", token, steps=[]).status_code == 403
        assert talk.send("DELETE", "", token).status_code == 403
    assert site.http.put(f"{talk.route}/live", json={"link": "omicron"}).status_code == 403
    assert (talk.stored(), talk.shown()) == before


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ({"link": "https://elsewhere.example/omicron"}, "Step 2: “https://elsewhere"),
        ({"link": "//elsewhere.example/omicron"}, "not a link to a result"),
        ({"link": "javascript:alert(1)"}, "not a link to a result"),
        ({"link": "omicron?rel_brn=99"}, "Step 2: rel_brn"),
        ({"link": f"rt?dataset={'0' * 32}"}, "no data set"),
        ({"title": "No link"}, "Step 2: link must be given"),
        ({"link": "omicron", "note": "長" * 2001}, "at most 2,000"),
        ({"link": "omicron", "notes": ""}, "“notes” is not a name"),
        ("omicron", "Step 2: steps must be a list"),
    ],
)
def test_a_bad_step_is_refused_by_its_number(site, step, cause):
    refused = site.http.post("/api/v1/talks", json={"steps": [STEPS[0], step]})
    assert refused.status_code == 400
    assert cause in refused.json["error"]


def test_followers_get_the_first_step_and_then_each_move_in_their_language(site):
    talk = OwnTalk(site)
    assert talk.shown()["answer"] == site.result("omicron?rel_brn=1")["answer"]
    talk.send("PUT", "/live", link="/beds?r=1.6&sliders=", step=2)
    assert talk.send("PUT", "/live", link="beds?r=99").status_code == 400
    for language in ("en", "ja"):
        shown = talk.shown(language)
        assert shown["answer"] == site.result(f"beds?r=1.6&lang={language}")["answer"]
        assert "1.6" in shown["shown-settings"]  # Changed, though it has no slider on show.
    talk.send("PUT", steps=STEPS[::-1])
    assert talk.shown()["step-heading"].split() == ["1", "/", "2", "二"]
    talk.send("PUT", steps=STEPS[:1])
    assert talk.shown()["step-heading"] == "Plan"


def test_a_deleted_upload_leaves_no_frame_and_does_not_stop_the_talk(site):
    upload = site.upload(growing_cases()).json
    link = f"rt?dataset={upload['id']}@1"
    talk = OwnTalk(site, [{"link": link}, STEPS[0]])
    assert "Example City" in talk.shown()["answer"]
    site.http.delete(f"/api/v1/datasets/{upload['id']}", json=upload)
    cached = [path for path in (site.settings.home / "cache").rglob("*") if path.is_file()]
    assert not any(b"Example City" in path.read_bytes() for path in cached)
    shown = talk.shown()
    assert (shown["answer"], "no data set" in shown["notices"]) == ("", True)
    assert talk.send("PUT", "/live", link=link).status_code == 200
    assert talk.send("PUT", **talk.stored() | {"title": "Renamed"}).status_code == 200
    assert "Next" in text_of(site.page(f"{link}&mode=present&talk={talk.id}:1")[0])


def test_the_quota_refuses_growth_but_not_leading_or_shrinking(fresh):
    site = EntryPoints(replace(fresh.settings, upload_quota_bytes=9000, uploads_per_minute=3))
    first, second = OwnTalk(site), OwnTalk(site)
    assert site.http.post("/api/v1/talks", json={"steps": []}).status_code == 507
    assert first.send("PUT", steps=[{"link": "rt", "note": "長" * 2000}]).status_code == 507
    assert first.stored()["steps"] == STEPS
    assert first.send("PUT", steps=STEPS[:1]).status_code == 200
    second.send("DELETE")
    OwnTalk(site)
    assert site.http.post("/api/v1/talks", json={"steps": []}).status_code == 429
    assert first.send("PUT", "/live", link="omicron").status_code == 200
    assert {site.http.get(f"{first.route}/events").status_code for _ in range(300)} == {200}


def test_a_server_that_takes_no_uploads_stores_no_talk_but_leads_an_old_one(site):
    talk, closed = OwnTalk(site), EntryPoints(replace(site.settings, uploads=False))
    talk.http = closed.http
    assert closed.http.post("/api/v1/talks", json={"steps": []}).status_code == 403
    assert talk.send("PUT", steps=[]).status_code == 403
    assert talk.send("PUT", "/live", link="omicron").status_code == 200


def test_each_move_is_rendered_once_by_all_the_workers_together(site):
    store, rendered = TalkStore(site.settings), []
    talk_id, _ = store.add("", [Step("omicron")])

    def render(*asked):
        rendered.append(asked[1:3])
        return render_frame(site.runner, *asked)

    workers = [LiveFrames(site.runner, render) for _ in range(3)]
    moves = [Position(f"omicron?rel_brn={value}") for value in (1, 1.5)]
    with ThreadPoolExecutor(12) as pool:
        for position in moves:
            store.move(talk_id, position)
            ask = partial(LiveFrames.current, talk_id=talk_id, language="ja")
            assert len({frame.content for frame in pool.map(ask, workers * 20)}) == 1
    assert rendered == [(position, "ja") for position in moves]


def test_every_quick_analysis_can_be_followed_and_printed(site):
    links = [name for name, view in VIEWS.items() if not view.analysis.background]
    talk = OwnTalk(site, [{"link": link} for link in links])
    for link in links:
        talk.send("PUT", "/live", link=link)
        assert talk.shown("ja")["answer"] == site.result(f"{link}?lang=ja")["answer"], link
    quick = [{"link": link} for link in links if not VIEWS[link].companion]
    talk.send("PUT", steps=quick)
    page = site.page(f"talk/{talk.id}?mode=brief")[0]
    assert all(site.result(step["link"])["answer"] in text_of(page) for step in quick)
    props = [part["props"] for part in components(page)]
    ids = [at["id"] for at in props if "id" in at]
    assert len(ids) == len(set(ids)) > len(quick)
    assert all(at["href"].startswith("../") for at in props if "href" in at)


def found(**addresses):
    return [Interface(name, IPv4Address(address)) for name, address in addresses.items()]


def test_the_room_is_on_the_wifi_and_never_by_default_on_a_public_or_virtual_network():
    laptop = found(docker0="172.17.0.1", tun0="10.8.0.2", eth0="10.1.1.5", wlan0="192.168.1.9")
    assert room_interface(laptop).name == "wlan0"
    assert room_interface(laptop[:3]).name == "eth0"
    assert room_interface(laptop, "10.8.0.2").name == "tun0"
    for others, named, cause in (
        (laptop[:2] + found(eth0="203.0.113.7"), None, r"no private network.*203.0.113.7 \(eth0\)"),
        (laptop, "0.0.0.0", "one of this computer’s addresses"),
        ([], None, "no network"),
    ):
        with pytest.raises(InputError, match=cause):
            room_interface(others, named)
