import pytest
from playwright.sync_api import expect

from tests.browser import checks
from tests.support import growing_cases

PROJECTOR = {"width": 1366, "height": 768}
FOUR = {
    "beds": "r=1.2&pin1=r:1.1&pin2=r:1.3&pin3=r:1.5,stay:0.8&pin4=r:1.7",
    "omicron": "pin1=rel_brn:1&pin2=rel_brn:1.5&pin3=rel_ve:0.2&pin4=rel_severity:1",
    "plan": "pin1=measure_cut:0.2&pin2=measure_cut:0.4&pin3=measure_cut:0.6&pin4=r0:3",
    "vaccine-pass": "pin1=pass_rate:0.3&pin2=pass_rate:0.7&pin3=coverage:0.8&pin4=waning:booster",
}
SMALLEST_TYPE = """(panel) => Math.min(...[...panel.querySelectorAll("th, td, small")]
    .filter((cell) => cell.checkVisibility()).map(
    (cell) => parseFloat(getComputedStyle(cell).fontSize) * cell.currentCSSZoom))"""


def test_the_home_page_remembers_my_prefecture_and_leads_on_to_its_newest_data(
    visit, official_site
):
    visitor = visit("", official_site)
    page, answer = visitor.page, visitor.page.locator(".home-answer")
    assert not page.evaluate("'Plotly' in window")
    page.locator(".home-map .tile", has_text="Osaka").click()
    expect(answer).to_contain_text("Osaka")
    expect(page.locator("[data-home=region]")).to_have_value("Osaka")
    # Somebody else's link shows their prefecture, and leaves mine.
    expect(visitor.open("?region=Kyoto").page.locator(".home-answer")).to_contain_text("Kyoto")
    expect(visitor.open("").page.locator("#home-chart-rt")).to_contain_text("Osaka")
    page.select_option("[data-home=series]", "rsv")
    expect(page.locator("#home-chart-rt")).to_contain_text("RSV")
    assert checks.faults(visitor.settle().page) == []
    page.get_by_text("Is it growing or shrinking?").click()
    assert visitor.until(open=None, region="Osaka").query == {"series": "rsv", "region": "Osaka"}


@pytest.mark.sweep
def test_an_upload_follows_through_the_menu_and_its_matrix_stays_as_it_is_folded(visit):
    visitor = visit("data")
    page = visitor.page
    rows = growing_cases().decode().splitlines()
    census = [f"{rows[0]},hospitalised,beds", *(f"{row},100,900" for row in rows[1:])]
    file = {"name": "ours.csv", "mimeType": "text/csv", "buffer": "\n".join(census).encode()}
    page.set_input_files(".drop input", file)
    page.wait_for_selector(".understood")
    visitor.settle().page.click("a.brand")
    expect(page.locator("#home-chart-rt")).to_contain_text("Example City")
    page.click("[data-menu=rt]")
    expect(page.locator("#answer")).to_contain_text("Example City")
    visitor.settle().page.click("[data-tab=beds]")
    expect(page.locator(".unfold")).to_be_visible()
    expect(visitor.block("matrix")).to_be_hidden()
    page.click(".unfold summary")
    visitor.box("r").fill("1.5")
    visitor.until(r="1.5")
    expect(visitor.block("matrix").locator(".heatmaplayer image")).to_be_visible()


@pytest.mark.parametrize(
    ("name", "locale"),
    [
        ("beds", "en-GB"),
        *(
            pytest.param(name, locale, marks=pytest.mark.sweep)
            for name in FOUR
            for locale in ("en-US", "ja-JP")
        ),
    ],
)
def test_a_presented_comparison_of_four_can_be_read_on_a_small_projector(visit, name, locale):
    visitor = visit(f"{name}?{FOUR[name]}&mode=present", viewport=PROJECTOR, locale=locale)
    panel = visitor.page.locator("#body-compare")
    assert panel.locator("table").first.locator("thead th").count() == 6
    assert panel.evaluate(SMALLEST_TYPE) >= 13
    assert panel.evaluate("(at) => at.scrollHeight <= at.clientHeight + 1")
    assert visitor.page.locator(".stage .dash-graph").bounding_box()["height"] >= 300
