"""The content security policy, as a browser applies it."""

from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from playwright.sync_api import expect

from mitooshi.locales import translate

BLOCKED = "chrome-error://chromewebdata/"


def test_injected_markup_runs_no_script(visit):
    visitor = visit("")
    visitor.page.evaluate(
        """() => new Promise((done) => {
            document.body.append(mitooshi.make("script", {}, "window.ran = 'script'"));
            const holder = mitooshi.make("p", { innerHTML: "<img src=data:, onerror='ran = 1'>" });
            holder.firstChild.addEventListener("error", () => done());
        })"""
    )
    assert visitor.page.evaluate("window.ran") is None
    visitor.context.close()
    assert all("Content Security Policy" in problem for problem in visitor.problems)
    visitor.problems.clear()


@pytest.fixture
def framing(browser, bare_site, tmp_path):
    """Opens a page of another origin that frames a link, and returns the frame."""
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as other, browser.new_context() as context:
        Thread(target=other.serve_forever, daemon=True).start()

        def frame(link):
            markup = f'<iframe width="900" height="700" src="{bare_site}{link}"></iframe>'
            (tmp_path / "index.html").write_text(markup)
            page = context.new_page()
            page.set_default_timeout(60_000)
            page.goto(f"http://127.0.0.1:{other.server_port}/")
            return page.frames[1]

        yield frame
        other.shutdown()


def test_a_frame_shows_the_embedded_view_and_cannot_move_on_from_it(framing):
    frame = framing("omicron?mode=embed")
    expect(frame.locator(".main-svg").first).to_be_visible()
    frame.evaluate("mitooshi.go('data')")
    expect(frame.locator("main")).to_contain_text(translate("en", "not_found.title"))
    assert framing("data?mode=embed").url == framing("omicron").url == BLOCKED


@pytest.mark.sweep
def test_the_page_shows_a_faults_reference_and_a_refusals_cause(visit):
    visitor = visit("variant-sir")
    for value, shown, reply in [
        ("0.4", "Reference: 3fa9c1d2", {"status": 500, "headers": {"Fault-Reference": "3fa9c1d2"}}),
        ("0.5", "Set MITOOSHI_HOSTS", {"status": 403, "json": {"error": "Set MITOOSHI_HOSTS"}}),
    ]:
        visitor.page.route("**/_update", lambda route, _, it=reply: route.fulfill(**it))
        visitor.box("mu2").fill(value)
        expect(visitor.page.locator("#offline")).to_contain_text(shown)
    visitor.context.close()
    visitor.problems.clear()
