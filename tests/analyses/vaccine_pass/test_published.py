from itertools import product

import numpy as np
import pytest
from scipy.stats import spearmanr

from mitooshi.analyses.core.links import link
from mitooshi.analyses.vaccine_pass.derivation import solve_anchors
from mitooshi.analyses.vaccine_pass.published import SCENARIOS
from mitooshi.models.vaccine_pass import TOKYO, Scenario, project
from mitooshi.models.vaccine_pass.protection import EFFICACY, coverage_targets

from tests.entry_points import column, components, text_of

# From a separate implementation of the same equations.
CASES = "1268 1161 870 824 672 1268 824 2402 2416 2579 1727 1486 2396 1726 1488 1235 1084 1053 919"
SEVERE = """62.8 61.9 51.5 43.2 41.7 62.8 43.2 149.8 174.2 272.9 124.6 121.4 149.3 124.4 95.7 98.5
    90.1 75.3 68.6"""


def peaks(site, query=""):
    summary = site.result(f"vaccine-pass?{query}")["summary"]
    return np.array([summary["peak_cases"], summary["peak_severe"]])


@pytest.mark.parametrize(
    ("name", "values", "first", "last"), [("cases", CASES, 16, 18), ("severe", SEVERE, 23, 26)]
)
def test_the_19_peaks(bare, name, values, first, last):
    result = bare.result("vaccine-pass-scenarios")
    expected = list(map(float, values.split()))
    assert column(result, "scenarios", f"peak_{name}") == pytest.approx(expected, rel=0.005)
    for day in column(result, "scenarios", f"peak_{name}_date"):
        assert f"2022-01-{first}" <= day <= f"2022-01-{last}"


def test_the_course_of_scenario_9_and_each_efficacy(bare):
    cases = column(bare.result("vaccine-pass"), "daily", "cases")
    assert [cases[17], cases[79], cases[200]] == pytest.approx([280.5, 438.9, 911], rel=0.005)
    found = np.ravel([peaks(bare, f"ve_level={level}") for level in EFFICACY])
    assert found == pytest.approx([3624, 283.2, 2416, 174.2, 1261, 78.2], rel=0.005)


@pytest.mark.parametrize(("name", "most"), [("cases", 0.15), ("severe", 0.17)])
def test_agreement_with_the_slides_beyond_the_anchors(bare, name, most):
    result = bare.result("vaccine-pass-scenarios")
    rows = [row for row in result["tables"]["scenarios"] if not row["anchor"]]
    ours, theirs = np.array([[r[f"peak_{name}"], r[f"published_peak_{name}"]] for r in rows]).T
    error, rank = np.median(abs(ours / theirs - 1)), spearmanr(ours, theirs).statistic
    assert (len(rows), error <= most, rank >= 0.88) == (16, True, True)
    assert result["summary"][f"{name}_median_error"] == pytest.approx(error)
    assert result["summary"][f"{name}_rank_correlation"] == pytest.approx(rank)


def test_the_anchors_are_what_scenarios_4_9_and_18_give():
    assert solve_anchors(TOKYO) == pytest.approx((1.68, 0.671, 0.69), rel=0.005)


def test_a_click_opens_a_scenario_with_the_same_peaks(bare):
    page, _ = bare.page("vaccine-pass-scenarios")
    links = {
        int(text.split()[1]): part["props"]["href"]
        for part in components(page)
        if part["type"] == "A" and (text := text_of(part)).startswith("No. ")
    }
    for row in bare.result("vaccine-pass-scenarios")["tables"]["scenarios"]:
        opened = peaks(bare, links[row["scenario"]].partition("?")[2])
        assert opened == pytest.approx([row["peak_cases"], row["peak_severe"]])


def test_the_page_is_right_about_what_is_not_reproduced(bare):
    rows = {r["scenario"]: r for r in bare.result("vaccine-pass-scenarios")["tables"]["scenarios"]}
    cuts = [1 - rows[19][name] / rows[15][name] for name in ("published_peak_cases", "peak_cases")]
    in_april = [sum(row[day].month == 4 for row in SCENARIOS.values()) for day in (6, 8)]
    text = text_of(bare.page("vaccine-pass")[0])
    assert f"by {cuts[0]:.0%} in the source, and by {cuts[1]:.0%} here" in text
    assert in_april == [5, 7]


def test_no_measure_raises_a_peak_anywhere_in_the_published_ranges():
    axes = (
        EFFICACY.values(),
        ("waning", "booster", "none"),
        (0.72, 0.8, 0.85),
        (0, 0.25, 0.5, 0.7),
    )
    grid = [
        Scenario(efficacy=efficacy, waning=waning, targets=coverage_targets(share), pass_rate=rate)
        for efficacy, waning, share, rate in product(*axes)
    ]
    projection = project(grid)
    for curves in (projection.total_cases, projection.total_severe):
        highest = curves[:, 110:].max(axis=1).reshape(3, 3, 3, 4)
        for axis in range(4):
            assert (np.diff(highest, axis=axis) < 0).all(), axis


def test_where_a_strict_pass_turns_coverage_around_the_page_says_so(bare):
    assert (peaks(bare, "pass_rate=1&coverage=0.85") > peaks(bare, "pass_rate=1")).all()
    assert any(
        "more coverage raises" in w for w in bare.result("vaccine-pass?pass_rate=1")["warnings"]
    )
    assert not any("more coverage" in w for w in bare.result("vaccine-pass")["warnings"])


@pytest.mark.parametrize(
    ("change", "direction"),
    [
        ("pass_rate=0.6", -1),
        ("coverage=0.75", -1),
        ("mobility_rise=0.3", 1),
        ("lift_date=2022-01-10", -1),
        ("ve_dose_1=0.7", -1),
        ("ve_dose_2=0.8", -1),
        ("coverage_0_39=0.7", -1),
        ("coverage_40_59=0.9", -1),
        ("coverage_60_plus=0.95", -1),
        ("inflow=2", 1),
        ("autumn_level=0.7", 1),
        ("pass_effect=0.8", -1),
    ],
)
def test_each_control_moves_the_peaks_the_right_way(bare, change, direction):
    name, value = change.split("=")
    changed = link("", **{"pass_rate": 0.3, name: value})[1:]
    assert ((peaks(bare, changed) - peaks(bare, "pass_rate=0.3")) * direction > 0).all()


def test_each_measures_effect_is_the_difference_between_two_pages(bare):
    chosen = "pass_rate=0.5&waning=booster"
    rows = {r["measure"]: r for r in bare.result(f"vaccine-pass?{chosen}")["tables"]["measures"]}
    expected = {
        "pass": (True, peaks(bare, "waning=booster") - peaks(bare, chosen)),
        "boosters": (True, peaks(bare, "pass_rate=0.5") - peaks(bare, chosen)),
        "coverage": (False, peaks(bare, chosen) - peaks(bare, f"{chosen}&coverage=0.85")),
    }
    for measure, (in_use, removed) in expected.items():
        assert rows[measure]["in_use"] is in_use
        assert [rows[measure][f"{n}_removed"] for n in ("cases", "severe")] == pytest.approx(
            removed
        )


def test_the_ages_add_up(bare):
    result = bare.result("vaccine-pass")
    cases, severe = (np.reshape(column(result, "by_age", n), (3, -1)) for n in ("cases", "severe"))
    assert cases.sum(axis=0) == pytest.approx(column(result, "daily", "cases"))
    earlier = column(result, "daily", "severe_from_before")
    assert severe.sum(axis=0) + earlier == pytest.approx(column(result, "daily", "severe"))


def test_a_wave_before_january_is_not_hidden(bare):
    result = bare.result("vaccine-pass?autumn_level=1.2&mobility_rise=1")
    assert result["summary"]["peak_cases"] == max(column(result, "daily", "cases"))
    assert result["summary"]["peak_cases_date"] < "2022-01-01"


@pytest.mark.parametrize(
    "query", ["lift_date=2021-09-12", "lift_date=2022-04-02", "population=50000"]
)
def test_a_value_that_could_have_no_effect_is_refused(bare, query):
    assert bare.refusal(f"vaccine-pass?{query}")["parameter"] == query.split("=")[0]
