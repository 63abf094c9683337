"""Dark and light, the keyboard, and what a screen reader is given."""

import csv
import re
from datetime import date

import pytest
from playwright.sync_api import expect

from tests.browser import checks

DARK_PAPER, LIGHT_PAPER = "rgb(23, 23, 23)", "rgb(255, 255, 255)"
SCHEME_BEFORE_THE_BODY = """new MutationObserver(() => {
    if (document.body) window.firstScheme ??= document.documentElement.dataset.scheme ?? "none";
}).observe(document, { childList: true, subtree: true })"""
HEARD = """() => {
    window.heard = [];
    const regions = "[aria-live], [role=status], [role=alert]";
    new MutationObserver((changes) => changes.forEach(({ target }) => {
        const region = (target.parentElement && target.data ? target.parentElement : target)
            .closest(regions);
        if (region?.textContent) heard.push(region.textContent);
    })).observe(document.body, { childList: true, characterData: true, subtree: true });
}"""
FOCUS_IS_SEEN = """() => {
    const focused = document.activeElement;
    const { left, top, width, height } = focused.getClientRects()[0];
    const marked = focused.matches(".mantine-Switch-input") ? focused.nextElementSibling : focused;
    const above = document.elementFromPoint(left + width / 2, top + height / 2);
    const covered = above?.closest(".settings, .open-drawer");
    return getComputedStyle(marked).outlineStyle !== "none"
        && (!covered || covered.contains(focused));
}"""


def tab_to(page, selector, key="Tab"):
    """Every stop on the way must show that it has the focus."""
    for _ in range(150):
        page.keyboard.press(key)
        assert page.evaluate(FOCUS_IS_SEEN), page.evaluate("document.activeElement.outerHTML")
        if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
            return
    raise AssertionError(f"The keyboard never reached {selector}")


def spelt(day):
    day = date.fromisoformat(day)
    return f"{day.day} {day:%B %Y}"


@pytest.mark.sweep
def test_dark_follows_the_system_until_the_switch_is_used_and_paper_stays_light(visit):
    visitor = visit("omicron-review", color_scheme="dark")
    page, body = visitor.page, visitor.page.locator("body")
    expect(body).to_have_css("background-color", DARK_PAPER)
    expect(page.locator(".js-plotly-plot")).to_have_css("filter", re.compile("invert"))
    image = visitor.download("november", "SVG").path().read_text(encoding="utf-8")
    assert "fill: rgb(255, 255, 255)" in image
    assert "fill: rgb(31, 41, 51)" in image
    page.emulate_media(media="print")
    expect(body).to_have_css("color", "rgb(31, 41, 51)")
    expect(page.locator(".js-plotly-plot")).to_have_css("filter", "none")
    page.emulate_media(media="screen", color_scheme="light")
    expect(body).to_have_css("background-color", LIGHT_PAPER)

    page.get_by_role("button", name="Dark colours", pressed=False).click()
    page.add_init_script(SCHEME_BEFORE_THE_BODY)
    assert visitor.open("omicron-review").page.evaluate("firstScheme") == "dark"
    page.click("[data-mode=brief]")
    visitor.until(mode="brief")
    expect(page.locator(".sheet")).to_have_css("background-color", LIGHT_PAPER)
    page.go_back()
    page.get_by_role("button", name="Dark colours", pressed=True).click()
    page.emulate_media(color_scheme="dark")
    expect(body).to_have_css("background-color", DARK_PAPER)


def test_from_the_home_page_to_a_changed_scenario_and_its_numbers_by_keyboard(visit):
    visitor = visit("")
    page, press = visitor.page, visitor.page.keyboard.press
    tab_to(page, ".skip")
    press("Enter")
    tab_to(page, ".card a[href=omicron]")
    press("Enter")
    page.wait_for_url("**/omicron")
    before = visitor.settle().answer

    tab_to(page, "[data-control=rel_severity] [role=slider]")
    press("End")
    page.wait_for_url("**rel_severity=*")
    assert visitor.settle().answer != before
    tab_to(page, "[data-block=severe] a[download]")
    with page.expect_download() as started:
        press("Enter")
    rows = csv.DictReader(started.value.path().read_text(encoding="utf-8-sig").splitlines())
    assert [float(row["severe"]) for row in rows] == visitor.plotted("severe")
    tab_to(page, "[data-block=severe] summary")
    press("Enter")
    expect(visitor.block("severe").locator("tbody tr").first).to_be_visible()

    tab_to(page, "[data-action=reset]", "Shift+Tab")
    press("Enter")
    assert visitor.until(rel_severity=None).answer == before
    expect(page.locator("[data-action=reset]")).to_be_focused()
    tab_to(page, ".skip[data-to='#answer']", "Shift+Tab")
    press("Enter")
    expect(page.locator("#answer")).to_be_focused()
    tab_to(page, ".site-footer a")


@pytest.mark.sweep
def test_the_drawer_takes_the_focus_and_gives_it_back(visit):
    page = visit("omicron-scenarios", viewport=checks.PHONE).page
    press = page.keyboard.press
    tab_to(page, ".open-drawer")
    press("Enter")
    expect(page.locator(".settings button.phone")).to_be_focused()
    tab_to(page, ".settings .mantine-Select-input")
    press("ArrowDown")
    expect(page.get_by_role("listbox")).to_be_visible()
    press("Escape")
    expect(page.get_by_role("listbox")).to_be_hidden()
    expect(page.locator(".settings .mantine-Select-input")).to_be_focused()
    tab_to(page, "[data-block=brn-1] summary")
    tab_to(page, ".settings summary", "Shift+Tab")
    press("Escape")
    expect(page.locator(".settings")).to_be_hidden()
    expect(page.locator(".open-drawer")).to_be_focused()


@pytest.mark.sweep
def test_a_drag_is_announced_once_and_the_summary_follows_it(visit, bare):
    visitor = visit("variant-sir?log=true")
    page = visitor.page
    page.evaluate(HEARD)
    drag = visitor.grab("mu2")
    for pixels in (-10, -20, -30):
        before = visitor.answer
        drag(pixels)
        expect(page.locator("#answer")).not_to_have_text(before)
    assert page.evaluate("heard") == []
    page.mouse.up()
    expect(page.locator("#voice")).to_have_text(visitor.settle().answer)
    assert page.evaluate("heard") == [visitor.answer]

    rows = bare.result(f"variant-sir?mu2={visitor.query['mu2']}")["tables"]["trajectory"]
    peak = max(rows, key=lambda row: row["i2"])
    summary = visitor.block("chosen").locator(".chart-summary")
    expect(summary).to_contain_text(
        f"Variant 2: starts at 0.0003% at 0; peaks at {100 * peak['i2']:.3g}% at {peak['day']:g};"
    )
    expect(summary).to_contain_text("logarithmic")


@pytest.mark.sweep
def test_a_date_is_spoken_as_a_date_and_a_band_by_its_ends(visit, bare):
    visitor = visit("forecast?dataset=sample")
    result = bare.result("forecast?dataset=sample")
    slider = visitor.control("as_of").get_by_role("slider")
    expect(slider).to_have_attribute("aria-valuetext", spelt(result["parameters"]["as_of"]))
    expect(slider).to_have_accessible_description(re.compile("Move it back"))
    slider.press("ArrowLeft")
    visitor.page.wait_for_url("**as_of=*")
    day = visitor.settle().query["as_of"]
    expect(slider).to_have_attribute("aria-valuetext", spelt(day))

    last = bare.result(f"forecast?dataset=sample&as_of={day}")["tables"]["weeks"][-1]
    ends = (f"{at:,.0f}" if at >= 100 else f"{at:.3g}" for at in (last["lower"], last["upper"]))
    summary = visitor.block("forecast").locator(".chart-summary")
    expect(summary).to_contain_text(f"{' to '.join(ends)} ({spelt(last['target_end'])})")


@pytest.mark.sweep
def test_a_summary_tells_of_gaps_and_rows_and_leaves_out_what_is_off_the_chart(visit):
    page = visit("omicron-review").page

    def words(trace, **layout):
        return page.evaluate(
            """async ([trace, layout]) => mitooshi.chartWords(
                await Plotly.newPlot(document.createElement("div"), [trace], layout))""",
            [{"name": "A &amp; B"} | trace, layout],
        )[1]

    line = {"x": [0, 1, 2, 3, 4, 5], "y": [99, 2, None, 0.004, 3, 77], "mode": "lines"}
    assert words(line, xaxis={"range": [1, 4]}, yaxis={"type": "log"}) == (
        "A & B: starts at 2 at 1; is lowest at 0.004 at 3; ends at 3 at 4; has gaps."
    )
    assert "ends at 77 (off the chart) at 5" in words(line, yaxis={"range": [0, 50]})
    shares = {"x": [1, 2], "y": [1e-9, 0.9999], "mode": "lines"}
    assert words(shares, yaxis={"tickformat": "~p"}) == (
        "A & B: starts at <0.0001% at 1; ends at >99.9% at 2."
    )
    bars = {"type": "bar", "orientation": "h", "y": ["R", "Stay"], "x": [-400, 50], "base": 1000}
    assert words(bars) == "A & B: R, 1,000 to 600; Stay, 1,000 to 1,050."


def test_each_check_finds_a_fault_that_is_put_in_its_way(visit):
    page = visit("omicron-review?lang=ja").page
    checks.unfold(page)
    page.evaluate(
        """async () => {
            const style = { "line.dash": "solid", "line.color": "#eee" };
            await Plotly.restyle(document.querySelector(".js-plotly-plot"), style);
            const wide = mitooshi.make("button", { className: "wide" });
            wide.style.width = "3000px";
            document.querySelector("main").append(wide);
            document.querySelector("[data-numbers] td").textContent = "hospitalised";
        }"""
    )
    found = " ".join(checks.faults(page))
    for fault in ("sideways", "colour alone", "hospitalised", "button-name", "dark: faint"):
        assert fault in found
    page.evaluate("document.querySelector('.chart-summary').replaceChildren()")
    assert checks.unexplained_charts(page) == ["no summary: november"]
