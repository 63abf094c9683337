"""The brief as a real PDF, the presentation, and a chart in another site's frame."""

import re
import unicodedata
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import parse_qsl, urlencode, urlsplit

import pypdfium2
import pytest
import zxingcpp
from playwright.sync_api import expect

from benchmarks.server import serving
from mitooshi.layouts.parts.qr_code import LONGEST_LINK

from tests.browser.checks import PHONE, faults
from tests.browser.visitor import SETTLED, beds_result

CLIPBOARD = {"permissions": ["clipboard-read", "clipboard-write"]}
A4_POINTS = (595.3, 841.9)


def squeezed(text):
    return re.sub(r"[\s\ufffe-]", "", unicodedata.normalize("NFKC", text))


class Printed:
    def __init__(self, visitor):
        self.pages = list(pypdfium2.PdfDocument(visitor.page.pdf(prefer_css_page_size=True)))
        self.texts = [squeezed(page.get_textpage().get_text_range()) for page in self.pages]

    def lacks(self, *texts):
        return [text for text in texts if squeezed(text) not in "".join(self.texts)]

    def codes(self):
        """As an office scanner would see them, at 150 dots an inch."""
        images = (page.render(scale=150 / 72, grayscale=True).to_numpy() for page in self.pages)
        return [code.text for image in images for code in zxingcpp.read_barcodes(image)]


def press(visitor, name):
    visitor.page.get_by_role("button", name=name).press("Enter")


def copied(visitor, button="Copy link"):
    press(visitor, button)
    expect(visitor.page.locator("[data-done]")).to_have_count(1)
    return visitor.page.evaluate("navigator.clipboard.readText()")


def shown(visitor, attribute):
    places = visitor.page.locator(f"[{attribute}]:visible")
    return places.evaluate_all("(all, name) => all.map((at) => at.getAttribute(name))", attribute)


def test_a_brief_from_the_button_to_the_pdf_and_back(visit, bare_site):
    visitor = visit("beds?r=1.4&severity=0.8", **CLIPBOARD)
    link, count = copied(visitor), visitor.page.locator("[data-part=page-count]")
    press(visitor, "Print a brief")
    visitor.until(mode="brief", r="1.4")
    expect(visitor.page.get_by_text("works only on this computer")).to_be_visible()

    result = beds_result(bare_site, "r=1.4&severity=0.8")
    printed, today = Printed(visitor), visitor.page.inner_text("[data-part=today]")
    expect(count).to_have_text("Fits on two A4 pages.")
    assert [page.get_size() for page in printed.pages] == [pytest.approx(A4_POINTS, abs=1)] * 2
    assert re.fullmatch(r"\d+ \w+ 20\d\d", today)
    wanted = ("Demand for hospital beds", "1.2 (published)", "Hiroshi Nishiura", today, link)
    assert printed.lacks(result["answer"], *result["warnings"], *wanted) == []
    assert printed.lacks("Copy link", "this computer") == ["Copy link", "this computer"]
    assert printed.codes() == [link]

    for box in visitor.page.get_by_role("checkbox").all():
        box.check()
    expect(visitor.page.locator("[data-block]")).to_have_count(9)
    printed = Printed(visitor.settle())
    assert len(printed.pages) > 2
    expect(count).to_contain_text(f"This takes {len(printed.pages)} A4 pages")
    assert printed.lacks(*result["warnings"]) == []
    assert len(visitor.query["chart"].split(",")) == 9

    press(visitor, "Back to the page")
    assert visitor.until(mode=None).query == {"r": "1.4", "severity": "0.8"}
    expect(visitor.page.get_by_role("button", name="Print a brief")).to_be_focused()


@pytest.mark.parametrize("language", ["en", pytest.param("ja", marks=pytest.mark.sweep)])
@pytest.mark.parametrize(
    "link",
    [
        "omicron?pin1=rel_brn:1&pin2=rel_brn:1.5&solve_for=rel_severity&ranges=rel_ve:0.2..1",
        *(
            pytest.param(link, marks=pytest.mark.sweep)
            for link in (
                "beds?pin1=r:1&pin2=r:1.3&solve_for=r&ranges=r:1..1.3",
                "variant-sir?pin1=a_v:0.01&solve_for=a_v&limit=0.1&ranges=a_v:0..0.02",
                "vaccine-pass?pin1=pass_rate:0.6&solve_for=pass_rate&ranges=coverage:0.72..0.85",
                "immunity?pin1=r0:3&solve_for=r0&ranges=r0:3..6",
            )
        ),
    ],
)
@pytest.mark.sweep
def test_a_brief_with_every_tool_takes_two_pages(visit, link, language):
    visitor = visit(f"{link}&tornado=true&mode=brief&lang={language}")
    expect(visitor.page.locator("[data-part=page-count]")).not_to_be_empty()
    printed = Printed(visitor)
    assert len(printed.pages) == 2
    assert printed.lacks(*visitor.page.locator("#blocks .note").all_inner_texts()) == []


@pytest.mark.sweep
def test_a_comparison_with_the_longest_link_that_gets_a_code(visit):
    pins = {f"pin{n}": f"r:1.{n}" for n in (1, 3, 4)}
    pins |= {f"{pin}_name": f"{pin}{'対策' * 15}" for pin in pins}
    visitor = visit(f"beds?{urlencode(pins)}&solve_for=r&tornado=true&mode=brief")
    printed, link = Printed(visitor), visitor.page.inner_text(".address")
    assert 0.95 * LONGEST_LINK < len(link) <= LONGEST_LINK
    assert printed.codes() == [link]
    assert pins.items() < set(parse_qsl(urlsplit(link).query))
    assert printed.lacks(link, *visitor.page.locator(".note").all_inner_texts()[1:]) == []


@pytest.mark.sweep
def test_a_japanese_brief_of_simulated_data_under_a_path_prefix(visit, tmp_path):
    public = "https://health.example/tools/mitooshi/"  # The code must follow the browser instead.
    with serving(tmp_path, "--workers", 1, MITOOSHI_PUBLIC_URL=public) as root:
        phone = {"viewport": PHONE, "color_scheme": "dark"}
        visitor = visit("rt?mode=brief&lang=ja", site=f"{root}tools/mitooshi/", **phone)
        printed, answer = Printed(visitor), visitor.answer
        expect(visitor.page.locator("html")).to_have_css("background-color", "rgb(255, 255, 255)")
        expect(visitor.page.get_by_text(f"A4 で {len(printed.pages)} ページに収ま")).to_be_visible()
        assert faults(visitor.page, dark=False) == []
    (link,) = printed.codes()
    assert link.startswith(f"{root}tools/mitooshi/rt?")
    assert {"dataset": "sample", "as_of": "2021-10-31"}.items() < set(parse_qsl(urlsplit(link)[3]))
    assert printed.lacks(answer, link, "変更した仮定はありません") == []
    assert all("架空の模擬データ" in text for text in printed.texts)


@pytest.mark.sweep
def test_an_ordinary_page_prints_its_charts_whole_and_no_controls(visit):
    visitor = visit("beds")
    plot = visitor.block("hospitalised").locator(".main-svg").first
    width, printed = plot.get_attribute("width"), Printed(visitor)
    assert printed.lacks(visitor.answer, "What is assumed", "beds?preset=june") == []
    assert printed.lacks("Reset", "Copy link") == ["Reset", "Copy link"]
    page = printed.pages[0].get_textpage()
    tick, _ = page.search("15 Aug", match_whole_word=True).get_next()
    assert 450 < page.get_charbox(tick)[0] < 553  # The last date is just inside the right margin.
    expect(plot).to_have_attribute("width", width)


@pytest.mark.sweep
def test_presenting_by_keyboard(visit):
    visitor = visit("omicron?weeks=12", viewport={"width": 1280, "height": 720}, **CLIPBOARD)
    page, before = visitor.page, visitor.answer
    press(visitor, "Present")
    visitor.until(mode="present")
    assert shown(visitor, "data-control") == ["rel_brn", "rel_ve", "rel_severity"]

    press(visitor, "Charts and sliders")
    for name in ("rel_brn", "rel_ve", "cases_per_day", "hospitalised"):
        page.locator(f'dialog input[value="{name}"]').first.press("Space")
    page.keyboard.press("Escape")
    visitor.until(mode="present", chart="severe,hospitalised", sliders="rel_severity")
    assert faults(page) == []
    visitor.control("rel_severity").get_by_role("slider").press("Home")
    expect(page.locator("#answer")).not_to_have_text(before)
    page.wait_for_url(re.compile("rel_severity="))
    settings = {"weeks": "12", "rel_severity": visitor.query["rel_severity"]}

    press(visitor, "QR code")
    expect(page.locator(".qr-code")).to_be_visible()
    assert dict(parse_qsl(urlsplit(page.inner_text("#code .address")).query)) == settings
    page.keyboard.press("Escape")
    press(visitor, "Cautions")
    expect(page.locator("#warnings li").first).to_be_visible()
    page.keyboard.press("Escape")

    other = visit(copied(visitor), viewport={"width": 1920, "height": 1080})
    assert other.answer == visitor.answer
    for each, height, smallest in ((visitor, 720, 16), (other, 1080, 24)):
        assert shown(each, "data-block") == ["severe", "hospitalised"]
        assert shown(each, "data-control") == ["rel_severity"]
        assert each.page.evaluate("document.documentElement.scrollHeight") == height
        assert each.page.locator(".ytick text").first.bounding_box()["height"] > smallest

    page.keyboard.press("Escape")
    assert visitor.until(mode=None).query == settings
    page.wait_for_function("() => !document.fullscreenElement")


@pytest.fixture
def other_site(tmp_path):
    """Serves a page with the given body from another port, and gives its address."""

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path)) as server:
        Thread(target=server.serve_forever, daemon=True).start()

        def publish(body):
            page = f'<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,">{body}'
            (tmp_path / "index.html").write_text(page, encoding="utf-8")
            return f"http://127.0.0.1:{server.server_port}/"

        yield publish
        server.shutdown()


@pytest.mark.sweep
def test_the_copied_code_shows_one_chart_in_another_site_and_stays_put(visit, other_site):
    visitor = visit("omicron-contours?rel_ve=0.2", **CLIPBOARD)
    press(visitor, "Embed")
    visitor.page.get_by_role("dialog").get_by_role("combobox").select_option("iso-severe-rel_ve")
    title = visitor.page.inner_text("#title-iso-severe-rel_ve")
    host = visitor.context.new_page()
    address = other_site(copied(visitor, "Copy the code"))
    host.goto(address)
    frame = host.frames[1]
    frame.wait_for_function(SETTLED)
    source = frame.url
    expect(frame.locator("[data-block]")).to_have_count(1)
    for words in (title, "Projection", "after Beppu"):
        expect(frame.get_by_text(words).first).to_be_in_viewport()

    def opened_by(action):
        with visitor.context.expect_page() as opened:
            action()
        opened.value.wait_for_url(f"{visitor.site}**", wait_until="commit")
        address = opened.value.url
        opened.value.close()
        return address.removeprefix(visitor.site)

    whole = opened_by(frame.get_by_role("link", name="Open the full page").click)
    assert whole == "omicron-contours?rel_ve=0.2&lang=en"
    plot = frame.locator(".nsewdrag")
    plot.hover(force=True)
    frame.locator(".hovertext").wait_for()
    assert opened_by(partial(plot.click, force=True)).startswith("omicron?")
    assert (host.url, frame.url) == (address, source)

    source = f"{visitor.site}regions?mode=embed&chart=table"
    host.goto(other_site(f'<iframe width="800" height="600" src="{source}"></iframe>') + "?2")
    frame = host.frames[1]
    expect(frame.get_by_text("Simulated sample")).to_be_in_viewport()
    assert opened_by(frame.locator("tbody a").first.click).startswith("rt?")
    assert frame.url == source


@pytest.mark.sweep
def test_a_slow_analysis_arrives_in_every_view(visit):
    visitor = visit("town?trials=20&random_seed=741&ve=9&mode=embed", viewport=PHONE)
    expect(visitor.page.locator("[data-block]")).to_have_count(1)
    expect(visitor.page.locator("#notices")).to_contain_text("“9”")
    answer = visitor.answer
    assert faults(visitor.page) == []
    for mode in ("present", "brief"):
        assert visitor.open(f"town?trials=20&random_seed=741&mode={mode}").answer == answer
    assert Printed(visitor).lacks(answer, "500 (published)") == []
