"""Building a talk, presenting it, and following it."""

import json

import httpx
import pypdfium2
import pytest
from playwright.sync_api import expect

from benchmarks.server import Server
from mitooshi.datasets.storage.talks import TalkStore
from mitooshi.datasets.talks import Step
from mitooshi.settings import Settings

from tests.browser.checks import PHONE, axe_faults, faults, sideways, unfold
from tests.serving.support import eventually, new_link
from tests.support import JOB_MS

ON_PHONE = {"viewport": PHONE, "has_touch": True, "is_mobile": True}
STEPS = [
    {"link": "omicron?rel_brn=1", "title": "As fast as Delta", "note": "Line one\nLine two"},
    {"link": "beds?r=1.4&chart=severe", "title": "<b>Beds</b>", "note": ""},
    {"link": "variant-sir", "title": "", "note": ""},
]


@pytest.fixture
def http(bare_site):
    with httpx.Client(base_url=f"{bare_site}api/v1/", trust_env=False, timeout=60) as client:
        yield client


def answer_of(http, link, language="en"):
    page, _, query = link.partition("?")
    return http.get(f"{page}.json?{query}&lang={language}").json()["answer"]


def as_owner(talk_id, token):
    kept = json.dumps([{"id": talk_id, "title": "", "token": token}])
    return f"localStorage.setItem('mitooshi.talks.v1', {json.dumps(kept)})"


def add_step(visitor, title, talk=None):
    page = visitor.page
    page.get_by_role("button", name="Add to a talk").click()
    if talk:
        page.get_by_label("Name of the new talk").fill(talk)
    page.get_by_label("Title of this step").fill(title)
    page.get_by_role("button", name="Add", exact=True).click()
    expect(page.locator("[data-part=add-status]")).to_contain_text("Saved as step")


def test_a_talk_is_built_presented_and_followed(visit, http):
    presenter = visit("beds?r=1.4")
    page = presenter.page
    add_step(presenter, "Beds", talk="Winter planning")
    add_step(presenter.open("omicron?rel_ve=0.3"), "Omicron")
    add_step(presenter.open("variant-sir"), "Variants")
    page.get_by_role("link", name="Open the talk").click()
    page.get_by_role("button", name="Move up").nth(1).click()
    page.get_by_label("Note").first.fill("Vaccines protect less")
    talk_id = page.url.rpartition("/")[2]
    page.get_by_role("link", name="Present", exact=True).click()
    expect(page.locator(".step-heading")).to_have_text("1 / 3OmicronVaccines protect less")

    desk, phone = visit(f"live/{talk_id}"), visit(f"live/{talk_id}", locale="ja", **ON_PHONE)

    def both_see(title, link):
        for follower, language in ((desk, "en"), (phone, "ja")):
            expect(follower.page.locator(".step-heading strong")).to_have_text(title)
            expect(follower.page.locator("#answer")).to_have_text(answer_of(http, link, language))

    both_see("Omicron", "omicron?rel_ve=0.3")
    before, drag = desk.answer, presenter.settle().grab("rel_brn")
    drag(-40)
    expect(desk.page.locator("#answer")).not_to_have_text(before)  # The thumb is still held.
    page.mouse.up()
    moved = presenter.settle().box("rel_brn").input_value()
    both_see("Omicron", f"omicron?rel_ve=0.3&rel_brn={moved}")
    chart = page.locator("[data-block]").first.get_attribute("data-block")
    phone.page.wait_for_function(
        "(y) => String(document.querySelector('.js-plotly-plot')?._fullData?.[0].y) === String(y)",
        arg=presenter.plotted(chart),
    )
    expect(desk.page.locator("#shown-settings dd").first).to_have_text(moved)

    phone.page.get_by_role("button", name="自分で値を試す").click()
    phone.until(rel_brn=moved).page.locator(".open-drawer").click()
    phone.control("rel_brn").get_by_role("slider").press("End")
    own = answer_of(http, "omicron?rel_ve=0.3&rel_brn=3", "ja")
    expect(phone.page.locator("#answer")).to_have_text(own)
    page.keyboard.press("ArrowRight")  # As some clickers send, straight after a drag.
    expect(desk.page.locator("#answer")).to_have_text(answer_of(http, "beds?r=1.4"))
    assert phone.answer == own
    phone.page.get_by_role("link", name="発表に戻る").click()
    both_see("Beds", "beds?r=1.4")

    wrong = {"headers": {"Authorization": "Bearer wrong"}, "json": {"link": "omicron"}}
    assert http.put(f"talks/{talk_id}/live", **wrong).status_code == 403
    desk.open(f"omicron?mode=present&talk={talk_id}:1")
    expect(desk.page.locator(".talk-state")).to_have_text("Only you see this")
    assert http.get(f"talks/{talk_id}/live").json()["step"] == 2
    desk.open(f"live/{talk_id}")
    both_see("Beds", "beds?r=1.4")

    page.keyboard.press("PageDown")
    both_see("Variants", "variant-sir")
    page.keyboard.press("PageUp")
    page.keyboard.press("PageUp")
    both_see("Omicron", "omicron?rel_ve=0.3")


@pytest.mark.sweep
def test_a_result_opened_from_a_step_is_followed_and_can_replace_it(visit, http):
    steps = [{"link": "this-week", "title": "This week", "note": "Kept"}]
    talk = http.post("talks", json={"steps": steps}).json()
    presenter = visit(f"talk/{talk['id']}", script=as_owner(talk["id"], talk["token"]))
    page = presenter.page
    page.get_by_role("link", name="Present from here").click()
    page.locator(".stage tbody a").first.click()
    page.wait_for_url("**/forecast?*")
    expect(presenter.settle().page.locator(".talk-state")).to_have_text("Live")
    eventually(lambda: http.get(f"talks/{talk['id']}/live").json()["link"].startswith("forecast?"))
    page.get_by_role("button", name="Add to a talk").click()
    page.get_by_label("Place").select_option(label="In place of step 1 This week")
    page.get_by_role("button", name="Add", exact=True).click()
    expect(page.locator("[data-part=add-status]")).to_have_text("Saved as step 1.")
    (step,) = http.get(f"talks/{talk['id']}").json()["steps"]
    assert (answer_of(http, step["link"]), step["note"]) == (presenter.answer, "Kept")
    page.keyboard.press("Escape")
    page.keyboard.press("Escape")
    page.wait_for_url(f"**/talk/{talk['id']}")


def test_the_handout_prints_every_step_with_its_own_numbers(visit, http):
    talk = http.post("talks", json={"title": "Winter planning", "steps": STEPS}).json()
    page = visit(f"talk/{talk['id']}").page
    page.get_by_role("link", name="Print a handout").click()
    expect(page.locator(".printed-step:has(.main-svg)")).to_have_count(len(STEPS))
    sheets = pypdfium2.PdfDocument(page.pdf(prefer_css_page_size=True))
    printed = ["".join(sheet.get_textpage().get_text_range().split()) for sheet in sheets]
    assert len(printed) == len(STEPS)
    for text, step in zip(printed, STEPS, strict=True):
        for said in (step["title"], step["note"], answer_of(http, step["link"])):
            assert "".join(said.split()) in text


@pytest.mark.sweep
def test_the_handout_waits_for_a_slow_step(visit, http):
    talk = http.post("talks", json={"steps": [{"link": (link := new_link())}]}).json()
    page = visit(f"talk/{talk['id']}?mode=brief").page
    expect(page.get_by_role("button", name="Print")).to_be_disabled()
    page.locator(".step-answer").wait_for(timeout=JOB_MS)
    expect(page.locator(".step-answer")).to_have_text(answer_of(http, link))
    expect(page.get_by_role("button", name="Print")).to_be_enabled()


@pytest.mark.parametrize(
    ("language", "options"), [("ja", ON_PHONE), pytest.param("en", {}, marks=pytest.mark.sweep)]
)
def test_every_view_of_a_talk_is_accessible(visit, http, language, options):
    steps = [{"link": "omicron", "title": "見出し", "note": "メモ"}, {"link": "variant-sir"}]
    talk = http.post("talks", json={"title": "発表", "steps": steps}).json()
    visitor = visit(f"talk/{talk['id']}", locale=language, **options)
    page = visitor.page
    found = faults(page, dark=False)
    page.locator(".talk details input").fill(talk["token"])
    page.keyboard.press("Enter")
    expect(page.locator(".talk.owned")).to_be_visible()
    found += faults(page)
    visitor.open(f"live/{talk['id']}").page.locator(".main-svg").first.wait_for()
    found += faults(page)
    visitor.open(f"omicron?mode=present&talk={talk['id']}:1")
    found += faults(page, dark=False)
    unfold(visitor.open(f"talk/{talk['id']}?mode=brief").page)
    found += [*axe_faults(page), *sideways(page)]
    page.goto(f"{visitor.site}variant-sir")
    visitor.settle().page.locator("[data-action=offer-talk]").click()
    assert [*found, *axe_faults(page), *sideways(page)] == []


def test_following_outlasts_a_restart_and_a_proxy_that_holds_streams_back(visit, tmp_path):
    talk_id, token = TalkStore(Settings(home=tmp_path)).add("", [Step("variant-sir")])
    owner = as_owner(talk_id, token)
    with Server(tmp_path, "--workers=1") as server:
        link = f"variant-sir?mu2=0.3&mode=present&talk={talk_id}:1"
        presenter, follower = (
            visit(link, server.address, owner),
            visit(f"live/{talk_id}", server.address),
        )
        state, shown = follower.page.locator(".talk-state"), follower.page.locator("#answer")
        expect(shown).to_have_text(before := presenter.answer)
        server.kill()
        expect(state).to_contain_text("Connection lost")
        follower.page.route("**/events?*once=false", lambda route: None)
        server.start()
        expect(state).to_have_text("Following the presenter")
        assert follower.answer == before
        presenter.control("mu2").get_by_role("slider").press("End")
        expect(presenter.page.locator("#answer")).not_to_have_text(before)
        expect(shown).to_have_text(presenter.settle().answer)
        follower.page.close()
    follower.problems[:] = [problem for problem in follower.problems if "net::ERR" not in problem]
