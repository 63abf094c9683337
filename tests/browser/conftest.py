import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.server import BROWSERS, QUIET, serving

from tests.browser.visitor import Visitor
from tests.support import program, reference_file

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    chromium = program(*BROWSERS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="package")
def bare_site(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("bare_site"), "--workers", 2) as address:
        yield address


@pytest.fixture(scope="package")
def official_site(tmp_path_factory):
    home, data = tmp_path_factory.mktemp("official_site"), reference_file("official")
    with serving(home, "--workers", 2, "--data", data) as address:
        yield address


@pytest.fixture
def visit(browser, bare_site):
    """Opens a link in a fresh browser. Any console error or outside request fails the test."""
    visitors = []

    def open_link(link, site=bare_site, script=None, **options):
        options = {"viewport": {"width": 1440, "height": 1000}, "locale": "en-GB"} | options
        visitors.append(Visitor(browser.new_context(**options), site))
        if script:
            visitors[-1].context.add_init_script(script)
        return visitors[-1].open(link)

    yield open_link
    for visitor in visitors:
        visitor.context.close()
    assert [problem for visitor in visitors for problem in visitor.problems] == []
