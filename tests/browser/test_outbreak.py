import pytest
from playwright.sync_api import expect

from benchmarks.outbreak_lists import as_csv, trial

from tests.browser.test_data_page import DROP
from tests.browser.test_sharing import Printed


def test_from_a_dropped_list_to_a_brief_on_acting_now_or_in_two_weeks(visit):
    visitor, listed = visit("data"), trial(0).listed
    visitor.page.evaluate(DROP, [as_csv(listed).decode(), "cases.csv"])
    visitor.page.get_by_role("link", name="How fast is it growing, and how severe is it?").click()
    expect(visitor.page.locator("#answer")).to_contain_text("cases doubled every")
    expect(visitor.settle().block("delays")).to_contain_text(f"{len(listed.report):,}")

    visitor.page.get_by_role("link", name="Compare acting now with acting in two weeks").click()
    visitor.until(outcome="peak_hospitalised")
    expect(visitor.page.locator("#badges")).to_contain_text("Your file")
    finding = visitor.page.inner_text("#note-compare")
    assert "Measures start on day" in finding

    visitor.page.get_by_role("button", name="Print a brief").click()
    visitor.until(mode="brief")
    printed = Printed(visitor)
    assert len(printed.pages) == 2
    assert printed.lacks(visitor.answer, finding, "Patients who need a bed") == []


@pytest.mark.sweep
def test_the_day_and_the_generation_time_follow_to_the_plan(visit):
    visitor = visit("outbreak?as_of=2024-01-28&generation_mean=8")
    visitor.page.get_by_role("link", name="The plan", exact=True).click()
    expect(visitor.page.locator("#answer")).to_contain_text("28 January 2024, carried forward")
    before = visitor.settle().box("r0").input_value()
    visitor.box("generation_mean").fill("4")
    visitor.until(generation_mean="4", r0=None, as_of="2024-01-28")
    expect(visitor.box("r0")).not_to_have_value(before)
    assert f"R = {visitor.box('r0').input_value()} " in visitor.answer


@pytest.mark.sweep
def test_a_generation_time_that_was_set_follows_to_rt_and_beds_and_back(visit):
    visitor = visit("outbreak?generation_mean=8&generation_sd=3")
    visitor.page.locator("[data-menu=rt]").click()
    visitor.until(si_mean="8", si_sd="3").settle()
    visitor.page.locator("[data-tab=beds]").click()
    expect(visitor.page.locator("[data-tab=beds]")).to_have_attribute("aria-current", "page")
    visitor.until(si_mean="8", si_sd="3").settle()
    visitor.page.locator("[data-menu=outbreak]").click()
    visitor.until(generation_mean="8", generation_sd="3")
