import pytest
from playwright.sync_api import expect


@pytest.mark.sweep
def test_an_official_types_figures_and_takes_them_to_the_forecast_and_back(visit):
    visitor = visit("beds")
    answer = visitor.page.locator("#answer")
    visitor.page.get_by_text("Type in your own figures", exact=True).click()
    visitor.box("cases_this_week").fill("1400")
    expect(visitor.page.locator("#notices")).to_contain_text("Cases last week")
    for name, value in ("cases_last_week", "1000"), ("hospitalised", "300"), ("beds", "900"):
        visitor.box(name).fill(value)
        visitor.until(**{name: value})
    expect(answer).to_contain_text("your area")
    expect(answer).to_contain_text("fill the 900 beds")
    expect(visitor.control("preset")).to_be_hidden()

    visitor.page.get_by_role("link", name="See what is likely").click()
    expect(answer).to_contain_text("the chance of passing the 900 beds")
    visitor.page.get_by_role("link", name="Ask “what if” instead").click()
    expect(answer).to_contain_text("fill the 900 beds")


@pytest.mark.sweep
def test_from_a_preset_to_a_region_and_back(visit):
    visitor = visit("beds")
    answer = visitor.page.locator("#answer")
    visitor.choose("region", "Birchvale")
    expect(answer).to_contain_text("Birchvale")
    visitor.settle().choose("preset", "Tokyo, 30 August 2021")
    expect(answer).to_contain_text("Tokyo (COVID-19) from 30 August 2021")


@pytest.mark.sweep
def test_a_tile_of_the_map_opens_that_prefecture_on_the_same_day(visit, official_site):
    visitor = visit("bed-forecast?region=all&as_of=2021-08-04", official_site)
    visitor.block("map_hospitalised").get_by_role("link", name="Okinawa").click()
    expect(visitor.page.locator("#answer")).to_contain_text("Forecast for Okinawa")
    assert visitor.query["as_of"] == "2021-08-04"
