"""Settings that go with another, typing, and pressing things before the page has caught up."""

import csv
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.test_sharing import CLIPBOARD, Printed, press


@pytest.mark.sweep
def test_a_preset_stays_on_show_in_a_refit_and_clearing_the_region_ends_it(visit, official_site):
    visitor = visit("omicron?preset=none&region=Osaka&as_of=2021-11-14&beds=900", official_site)
    expect(visitor.box("preset")).to_be_visible()
    expect(visitor.page.locator("#badges")).to_contain_text("with your own figures")
    visitor.choose("region", "Kyoto")
    visitor.until(region="Kyoto", beds=None, as_of="2021-11-14")
    expect(visitor.control("region")).to_contain_text("went with the earlier choice")
    visitor.choose("preset", "The harshest of the 27 variants")
    visitor.until(preset="worst", region="Kyoto", as_of="2021-11-14")
    visitor.control("region").get_by_label("Clear").click()
    assert visitor.until(region=None).query == {"preset": "worst"}
    expect(visitor.page.locator("#badges")).to_contain_text("Published figures")


@pytest.mark.sweep
def test_alert_levels_and_delays_stay_with_their_disease(visit, official_site):
    link = "forecast?series=influenza&region=Osaka&pathogen=influenza&si_mean=4&alert_levels=20,5"
    visitor = visit(link, official_site)
    visitor.box("series").click()
    visitor.page.get_by_role("option", name="RS").click()
    assert visitor.until(series="rsv").query == {"series": "rsv", "region": "Osaka"}


@pytest.mark.sweep
def test_typed_patients_stay_with_their_region(visit, official_site):
    visitor = visit("beds?region=Osaka&as_of=2021-04-07&hospitalised=700&beds=900", official_site)
    visitor.choose("region", "Kyoto")
    assert visitor.until(region="Kyoto").query == {"region": "Kyoto", "as_of": "2021-04-07"}
    visitor.page.go_back()
    expect(visitor.box("hospitalised")).to_have_value("700")


@pytest.mark.sweep
def test_a_setting_with_no_control_is_listed_and_can_be_cleared(visit):
    visitor = visit("vaccine-pass?random_seed=7")
    row = visitor.page.locator("[data-setting=random_seed]")
    expect(row).to_contain_text("7")
    row.get_by_role("button").click()
    assert visitor.until(random_seed=None).query == {}


def test_what_a_japanese_keyboard_types_is_read_and_then_written_plainly(visit):
    visitor = visit("week-ratio?lang=ja")
    visitor.box("weeks").fill("６")
    visitor.box("ratios").fill("０．９、１。２")
    visitor.box("as_of").fill("２０２１／７／１")
    visitor.until(weeks="6", ratios="0.9,1.2", as_of="2021-07-01").box("weeks").focus()
    expect(visitor.box("as_of")).to_have_value("2021-07-01")
    visitor.box("weeks").press("ArrowUp")
    expect(visitor.until(weeks="7").box("weeks")).to_have_value("7")
    visitor.control("as_of").locator("[data-calendar]").fill("2021-06-30")
    expect(visitor.until(as_of="2021-06-30").box("as_of")).to_have_value("2021-06-30")


def test_a_link_a_download_and_a_brief_asked_for_at_once_have_what_was_just_typed(visit):
    visitor, held = visit("omicron", **CLIPBOARD), []
    page, copy = visitor.page, visitor.page.get_by_role("button", name="Copy link")
    page.route("**/_update", lambda route: held.append(route), times=1)
    visitor.box("rel_brn").fill("1")
    copy.click()
    while not held:
        page.wait_for_timeout(20)
    expect(copy).not_to_have_attribute("data-done", "Copied")
    held.pop().continue_()
    expect(copy).to_have_attribute("data-done", "Copied")
    copied = page.evaluate("navigator.clipboard.readText()")
    assert dict(parse_qsl(urlsplit(copied).query)) == {"rel_brn": "1"}

    visitor.box("rel_severity").fill("1")
    saved = visitor.download("severe", "CSV").path().read_text(encoding="utf-8-sig")
    assert round(float(list(csv.DictReader(saved.splitlines()))[-1]["severe"])) == 152

    visitor.box("rel_ve").fill("9")
    copy.press("Enter")  # Once the refusal has arrived, the dimmed result takes no click.
    expect(copy).to_have_attribute("data-refused", "These settings have no result yet.")
    assert page.evaluate("navigator.clipboard.readText()") == copied

    visitor.box("rel_ve").fill("0.45")
    press(visitor, "Print a brief")
    visitor.until(mode="brief", rel_ve="0.45")


def test_a_double_click_pins_once_and_the_baseline_never_changes_unsaid(visit):
    visitor = visit("variant-sir?pin1=mu1:0.1&pin2=mu1:0.2&pin3=mu1:0.3")
    status, rows = (visitor.page.locator(it) for it in ("[data-part=pin-status]", ".pins li"))
    press(visitor, "Compare scenarios")
    rows.first.get_by_role("button", name="Remove").dblclick()
    visitor.until(pin1=None, pin2="mu1:0.2")
    expect(status).to_contain_text("“B” is now the baseline")
    expect(visitor.block("compare")).to_contain_text("B (baseline)")
    visitor.page.get_by_role("button", name="Pin this scenario").dblclick()
    visitor.until(pin1=None, pin4="defaults")
    press(visitor, "Pin this scenario")
    expect(status).to_contain_text("pinned already, as “D”")
    expect(rows).to_have_count(3)
    visitor.box("mu1").fill("0.4")
    press(visitor, "Pin this scenario")
    visitor.until(pin1="mu1:0.2", pin1_name="B", pin4="mu1:0.4", pin4_name="A")


@pytest.mark.sweep
@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize("page", ["omicron", "vaccine-pass"])
def test_a_refits_brief_prints_its_inputs_on_two_pages(page, language, visit, official_site):
    visitor = visit(f"{page}?region=Osaka&mode=brief&lang={language}", official_site)
    printed = Printed(visitor)
    assert printed.lacks(visitor.page.inner_text("#title-inputs")) == []
    assert len(printed.pages) <= 2


def test_a_filled_button_keeps_its_colour_under_the_pointer(visit):
    button = visit("data").page.locator(".button.primary").first
    colours = "(it) => [getComputedStyle(it).color, getComputedStyle(it).backgroundColor]"
    before = button.evaluate(colours)
    button.hover()
    assert button.evaluate(colours) == before


def test_the_disease_and_region_follow_and_outlast_pages_that_cannot_use_them(visit, official_site):
    visitor = visit("rt?series=influenza&region=Osaka", official_site)
    page, notice = visitor.page, visitor.page.locator(".left-behind")
    page.locator("[data-tab=beds]").click()
    assert visitor.until(series=None).query == {"region": "Osaka"}
    expect(notice).to_contain_text("Influenza")
    page.locator("[data-menu=variant-sir]").click()
    expect(notice).to_contain_text("Osaka")
    visitor.settle().page.locator("[data-menu=rt]").click()
    visitor.until(series="influenza", region="Osaka").choose("region", "Kyoto")
    expect(notice).to_have_count(0)
    visitor.until(region="Kyoto").page.locator("[data-menu=omicron]").click()
    assert visitor.until(series=None).query == {"region": "Kyoto"}
    visitor.control("region").get_by_label("Clear").click()
    visitor.until(region=None).page.locator("[data-menu=rt]").click()
    expect(page).to_have_url(f"{official_site}rt?series=influenza")  # The newest data.
