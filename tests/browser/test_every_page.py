"""Every page, as `checks.faults` sees it. With SWEEP_ROUNDS set, in every setting."""

import os

import pytest

from mitooshi.layouts.site import VIEWS

from tests.browser import checks
from tests.browser.visitor import Visitor
from tests.support import growing_cases

PAGES = ["", "data", *VIEWS]
SWEEP = "SWEEP_ROUNDS" in os.environ
ON_A_PHONE = {"locale": "ja-JP", "viewport": checks.PHONE, "has_touch": True}

# Views that only real data or a link brings up.
WITH_DATA = [
    "rt?preset=june",
    "regions?as_of=2021-08-01",
    "forecast?series=influenza",
    "week-ratio?dataset=sample",
    "this-week",
    "omicron?region=Osaka&as_of=2021-12-19",
    "vaccine-pass?region=Osaka&as_of=2021-09-12&tornado=true",
    "immunity?region=Osaka&uptake=2",
    "beds?region=Osaka&as_of=2021-04-07",
    "rt?as_of=2021-04-07&method=infectiousness",
]

# Between them, these have most kinds of chart, table and control.
IN_DARK_TOO = {"", "this-week", "beds", "variant-sir"}
# Each is built from the same parts as another tab of its page.
SWEEP_ONLY = {
    *("backtest", "drivers", "severity", "town", "variants", "week-ratio", "mobility"),
    *("omicron-contours", "omicron-outlook", "omicron-review", "vaccine-pass-scenarios"),
    *("ages", "alerts", "bed-forecast", "counts", "notifiable", "regions", "seasons"),
    *("immunity", "outbreak", "districts"),
}


@pytest.fixture(scope="module")
def phone(browser, bare_site):
    """One tab for all pages, since a new one spends seconds on compiling the scripts."""
    with browser.new_context(**ON_A_PHONE) as context:
        yield Visitor(context, bare_site)


@pytest.mark.parametrize("link", [link for link in PAGES if SWEEP or link not in SWEEP_ONLY])
def test_a_page_can_be_used_on_a_phone_in_japanese(phone, link):
    phone.problems.clear()
    visitor = phone.open(link)
    assert visitor.page.get_attribute("html", "lang") == "ja"
    assert visitor.page.locator(".notice").count() == 0
    assert visitor.query == {}
    assert visitor.page.inner_text("#answer" if link in VIEWS else "h1")
    assert checks.sideways(visitor.page) == []
    if link in VIEWS and visitor.page.locator(".open-drawer").count():
        visitor.page.click(".open-drawer")
    assert checks.faults(visitor.page, dark=SWEEP or link in IN_DARK_TOO) == []
    assert visitor.problems == []


@pytest.mark.parametrize("link", dict.fromkeys([*WITH_DATA, *PAGES]) if SWEEP else WITH_DATA[1:2])
@pytest.mark.parametrize("locale", ["ja-JP", "en-GB"] if SWEEP else ["ja-JP"])
@pytest.mark.sweep
def test_a_page_can_be_used_with_data_on_a_wide_screen(visit, official_site, link, locale):
    visitor = visit(link, official_site, locale=locale)
    assert visitor.page.locator(".notice").count() == 0
    assert checks.faults(visitor.page) == []
    for size in (checks.ZOOMED, checks.PHONE):
        assert checks.sideways_at(visitor.page, size) == []


@pytest.mark.parametrize("link", PAGES if SWEEP else ["omicron-review"])
def test_a_page_can_be_used_in_english_at_double_size(visit, link):
    visitor = visit(link, viewport=checks.ZOOMED, device_scale_factor=2)
    assert checks.faults(visitor.page) == []
    assert checks.sideways_at(visitor.page, checks.PHONE) == []


@pytest.mark.parametrize("link", ["rt?region=どこか", *["omicron-review?log=2"] * SWEEP])
def test_a_notice_can_be_read(visit, link):
    visitor = visit(link, **ON_A_PHONE)
    assert visitor.page.locator(".notice").count() == 1
    assert checks.faults(visitor.page) == []


def test_the_data_page_can_be_used_after_an_upload(visit):
    visitor = visit("data", **ON_A_PHONE)
    file = {"name": "感染者数", "mimeType": "text/csv", "buffer": growing_cases("東京都")}
    visitor.page.set_input_files(".drop input", file)
    visitor.page.wait_for_selector(".understood")
    assert checks.faults(visitor.settle().page) == []
