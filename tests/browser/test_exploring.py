"""The three things that people come to do, each from start to finish."""

import csv
import io
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.analyses.exploring.starts import EXPLORABLE, everything
from tests.browser import checks
from tests.browser.test_data_page import choose_file
from tests.browser.test_every_page import SWEEP
from tests.browser.test_sharing import CLIPBOARD, Printed, copied, press
from tests.browser.visitor import beds_result
from tests.support import growing_cases

DRAWN = """() => [...document.querySelectorAll(".js-plotly-plot")].map(
    (plot) => plot._fullData.map((trace) => [trace.name, Array.from(trace.y ?? [], String)]))"""


def pin(visitor, name):
    visitor.page.get_by_label("Name", exact=True).fill(name)
    press(visitor, "Pin this scenario")


def summary(site, query):
    return beds_result(site, query)["summary"]


@pytest.mark.sweep
def test_compare_two_bed_scenarios_find_the_r_that_just_holds_and_print_it(visit, bare_site):
    visitor = visit("beds", **CLIPBOARD)
    press(visitor, "Compare scenarios")
    pin(visitor, "As now")
    visitor.until(pin1="preset:june", pin1_name="As now")
    # Pinned at once, before the page has caught up with what was typed.
    visitor.box("r").fill("1.4")
    pin(visitor, "緩和 <b>")
    visitor.until(pin2="preset:june,r:1.4")
    peaks = [f"{summary(bare_site, q)['peak_hospitalised']:,.0f}" for q in ("r=1.2", "r=1.4")]
    expect(visitor.block("compare")).to_contain_text(f"{peaks[1]} against {peaks[0]}")
    expect(visitor.block("severe").locator(".legendtext")).to_contain_text(["As now", "緩和 <b>"])

    press(visitor, "Ask backwards")
    visitor.choose("solve_for", "Reproduction number")
    visitor.until(solve_for="r").block("try").get_by_role("button").click()
    expect(visitor.page.locator("#answer")).to_contain_text("5,048 beds would not fill")
    r = visitor.settle().query["r"]
    expect(visitor.box("r")).to_have_value(r)
    assert summary(bare_site, f"r={r}")["peak_hospitalised"] == pytest.approx(5048, rel=0.005)
    findings = [visitor.page.inner_text(f"#note-{name}") for name in ("compare", "threshold")]
    assert f"at most {r}." in findings[1]

    link = copied(visitor)
    press(visitor, "Print a brief")
    printed = Printed(visitor.until(mode="brief"))
    assert len(printed.pages) <= 2
    assert printed.lacks(visitor.answer, *findings, "Demand for hospital beds") == []
    assert printed.codes() == [link]


@pytest.mark.sweep
def test_a_copied_comparison_opens_afresh_as_the_same_view(visit):
    visitor = visit("omicron?lang=en", **CLIPBOARD)
    press(visitor, "Compare scenarios")
    pin(visitor, "Middle, & 中")
    visitor.until(pin1="defaults")
    visitor.choose("preset", "The harshest of the 27 variants")
    visitor.until(preset="worst", pin1="defaults")
    pin(visitor, "")
    visitor.until(pin2="preset:worst").box("rel_severity").fill("0.3")
    press(visitor, "What matters most?")
    visitor.page.get_by_role("checkbox", name="Vaccine efficacy").check()
    visitor.until(rel_severity="0.3", ranges="rel_ve:0.2..1").box("tornado").click()
    visitor.until(tornado="true")

    other = visit(copied(visitor), locale="ja-JP")
    assert other.page.inner_text("#blocks") == visitor.settle().page.inner_text("#blocks")
    assert other.page.evaluate(DRAWN) == visitor.page.evaluate(DRAWN)
    names = [name for name, _ in other.page.evaluate(DRAWN)[1]]
    assert {"All runs", "Current settings", "Middle, &amp; 中", "B"} <= set(names)
    press(other, "What matters most?")
    expect(other.page.get_by_role("checkbox", name="Vaccine efficacy")).to_be_checked()


@pytest.mark.sweep
def test_pins_outlast_reset_and_can_be_opened_renamed_removed_and_brought_back(visit):
    four = "pin1=r:0.9&pin2=preset:august,r:0.8&pin3=r:1&pin4=r:1.1"
    visitor = visit(f"beds?{four}&severity=2&ranges=r:1..2")
    press(visitor, "Reset")
    visitor.until(severity=None, ranges=None, pin4="r:1.1")
    press(visitor, "Compare scenarios")
    pin(visitor, "Fifth")
    expect(visitor.page.get_by_text("Remove one first")).to_be_visible()
    press(visitor, "Open: B")
    visitor.until(preset="august", r="0.8", pin1="r:0.9")
    visitor.page.get_by_label("Name of scenario C").fill("Flat")
    press(visitor, "Remove: A")
    visitor.until(pin1=None, pin3_name="Flat")
    expect(visitor.block("compare").locator("thead").first.locator("th")).to_have_count(4)
    visitor.page.go_back()
    visitor.until(pin1="r:0.9")
    expect(visitor.page.locator(".pins li")).to_have_count(4)

    visitor.box("r").fill("9")
    press(visitor, "Remove: D")
    pin(visitor, "Bad")
    expect(visitor.page.get_by_text("cannot be pinned")).to_be_visible()
    assert "pin4" not in visitor.query


@pytest.mark.sweep
def test_upload_a_file_reach_its_forecast_and_download_the_numbers(visit):
    visitor = visit("data")
    choose_file(visitor, growing_cases(days=70))
    question = visitor.page.locator(".uploads a[href^='forecast?']")
    question.click()
    expect(visitor.page.locator("#badges")).to_contain_text("Your file")
    block = visitor.settle().page.locator("[data-block]").first
    with visitor.page.expect_download() as started:
        block.locator("[data-export*='table=quantiles']").dispatch_event("click")
    rows = list(csv.DictReader(io.StringIO(Path(started.value.path()).read_text("utf-8-sig"))))
    assert {row["region"] for row in rows} == {"Example City"}
    median = next(r for r in rows if (r["horizon"], r["quantile"]) == ("1", "0.5"))
    last_week = 240 * 2**9
    assert last_week < float(median["value"]) < 2.2 * last_week


@pytest.mark.parametrize(
    "analysis", EXPLORABLE if SWEEP else EXPLORABLE[:1], ids=lambda analysis: analysis.id
)
@pytest.mark.sweep
def test_every_tool_can_be_used_on_a_phone_in_japanese(visit, analysis):
    visitor = visit(everything(analysis), locale="ja-JP", viewport=checks.PHONE)
    visitor.page.locator("[data-tool]").evaluate_all(
        "(all) => all.map((at) => (at.hidden = false))"
    )
    visitor.page.locator(".tools").evaluate("(tools) => (tools.dataset.open = 'matters')")
    assert checks.faults(visitor.page, dark=SWEEP) == []


@pytest.mark.parametrize("analysis", ["variant-sir", "vaccine-pass"])
def test_no_text_of_a_tornado_is_cut_off_or_under_a_bar_on_a_phone(visit, analysis):
    page = visit(f"{analysis}?tornado=true", viewport=checks.PHONE).page
    chart = page.locator("#body-tornado")
    expect(chart.locator(".bartext").first).to_be_visible()
    faults = chart.evaluate("""(chart) => {
        const all = (selector) => [...chart.querySelectorAll(selector)];
        const [frame, box] = [chart.getBoundingClientRect(), (at) => at.getBoundingClientRect()];
        const cut = (at) => box(at).left < frame.left || box(at).right > frame.right;
        const covered = (at) => all(".point path").map(box).some((bar) =>
            box(at).bottom > bar.top + 1 && box(at).top < bar.bottom && box(at).right > bar.left);
        const texts = all(".bartext, .ytick text, .shape-label-text").filter(cut);
        return [...texts, ...all(".ytick text").filter(covered)].map((at) => at.textContent);
    }""")
    assert faults == []


def test_a_legend_stays_above_its_curves_when_the_window_widens(visit):
    page = visit("immunity?pin1=r0:3", viewport=checks.PHONE).page
    expect(page.locator("#body-herd .legend")).to_be_visible()
    page.set_viewport_size({"width": 1400, "height": 900})
    page.wait_for_function("""() => {
        const box = (part) => document.querySelector(`#body-herd ${part}`).getBoundingClientRect();
        return box(".nsewdrag").width > 600 && box(".legend .bg").bottom <= box(".nsewdrag").top;
    }""")


def test_a_threshold_near_the_edge_is_written_inside_its_chart(visit):
    chart = visit("immunity?solve_for=r0", viewport=checks.PHONE).block("threshold")
    text, plot = (chart.locator(part).bounding_box() for part in (".textpoint text", ".nsewdrag"))
    assert plot["x"] < text["x"] < plot["x"] + plot["width"] - text["width"]
