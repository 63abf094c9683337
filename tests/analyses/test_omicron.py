import numpy as np
import pytest

from tests.entry_points import column


def in_march(site, query):
    return site.result(f"omicron?{query}")["tables"]["weekly"][14]


def test_the_two_published_figures(bare):
    assert round(in_march(bare, "rel_brn=1&rel_ve=0.6&rel_severity=1")["severe"]) == 152
    assert round(in_march(bare, "rel_brn=1.25&rel_ve=1&rel_severity=1")["severe"]) == 85
    assert in_march(bare, "")["date"] == "2022-03-31"


def test_the_first_emergency_starts_on_the_monday_of_week_10(bare):
    assert bare.result("omicron?preset=worst")["summary"]["first_emergency"] == "2022-02-21"


def test_the_answer_does_not_reassure_while_other_beds_are_full(bare):
    result = bare.result("omicron?rel_brn=1.2&rel_severity=0.5&emergency=false")
    assert result["summary"]["peak_severe"] < 346
    assert "hospital beds are full" in result["answer"]


def test_the_page_says_how_far_the_real_wave_outran_the_scenarios(bare):
    assert "about 18,100" in (warning := bare.result("omicron")["warnings"][0])
    assert "about 2,100" in warning


@pytest.mark.parametrize(
    ("change", "direction"),
    [
        ("rel_brn=1.3", 1),
        ("rel_ve=0.7", -1),
        ("rel_severity=0.6", 1),
        ("delta_brn=4", 1),
        ("omicron_seed=20", 1),
        ("boosters=false", 1),
    ],
)
def test_each_slider_moves_severe_patients_the_right_way(bare, change, direction):
    before, after = (in_march(bare, f"emergency=false&{more}")["severe"] for more in ("", change))
    assert (after - before) * direction > 0


@pytest.mark.parametrize(
    ("change", "direction"),
    [("emergency_start=100", -1), ("emergency_end=20", -1), ("emergency_transmission=1", 1)],
)
def test_each_part_of_the_emergency_rule_acts(bare, change, direction):
    before, after = (
        bare.result(f"omicron?weeks=24&{more}")["summary"]["total_cases"] for more in ("", change)
    )
    assert (after - before) * direction > 0


def test_each_of_the_27_scenarios_equals_its_own_page(bare):
    rows = [r for r in bare.result("omicron-scenarios")["tables"]["scenarios"] if r["week"] == 15]
    assert len(rows) == 27
    for row in rows:
        query = "&".join(f"{name}={row[name]}" for name in ("rel_brn", "rel_ve", "rel_severity"))
        assert in_march(bare, query).items() <= row.items()


def test_the_outlook_without_omicron(bare):
    rows = [row for row in bare.result("omicron-outlook")["tables"]["outlook"] if row["week"] == 15]
    found = {row["delta_brn"]: round(row["cases_per_day"]) for row in rows}
    assert found == {3: 182, 3.75: 1803, 5: 1858, 6: 759}


@pytest.mark.parametrize(
    ("chart", "level", "x", "severity"),
    [
        ("rel_brn", 152, 1.1, 0.39),
        ("rel_brn", 152, 1.2, 0.16),
        ("rel_ve", 85, 0.9, 0.35),
        ("rel_ve", 85, 0.8, 0.14),
    ],
)
def test_the_published_iso_severe_curves(bare, chart, level, x, severity):
    rows = bare.result("omicron-contours")["tables"]["iso_severe"]
    curve = [
        (r["x"], r["rel_severity"]) for r in rows if (r["chart"], r["level"]) == (chart, level)
    ]
    assert np.interp(x, *zip(*curve, strict=True)) == pytest.approx(severity, abs=0.006)


def test_the_published_levels(bare):
    rows = bare.result("omicron-contours")["tables"]["iso_severe"]
    assert {r["level"] for r in rows if r["chart"] == "rel_brn"} == {100, 152, 200, 500, 1000}
    assert {r["level"] for r in rows if r["chart"] == "rel_ve"} == {75, 85, 100, 200, 500, 1000}


@pytest.mark.parametrize(
    "held", [{"rel_brn": 1.25, "rel_ve": 0.6}, {"rel_brn": 1.4, "rel_ve": 0.83}]
)
def test_a_point_on_a_curve_opens_a_scenario_with_that_many_patients(bare, held):
    contours = bare.result("omicron-contours?rel_brn={rel_brn}&rel_ve={rel_ve}".format(**held))
    for row in contours["tables"]["iso_severe"][::40]:
        values = held | {row["chart"]: row["x"], "rel_severity": row["rel_severity"]}
        query = "emergency=false&" + "&".join(f"{name}={value}" for name, value in values.items())
        assert in_march(bare, query)["severe"] == pytest.approx(row["level"], rel=0.005)


def test_the_offsetting_severity_offsets(bare):
    summary = bare.result("omicron-contours?rel_brn=1.17")["summary"]
    query = f"emergency=false&rel_brn=1.17&rel_severity={summary['offsetting_severity']}"
    assert in_march(bare, query)["severe"] == pytest.approx(152.39, rel=1e-4)


def test_iso_ern_curves_satisfy_the_identity(bare):
    for row in bare.result("omicron-contours")["tables"]["iso_ern"]:
        assert 2.5 * row["rel_brn"] * (1 - 0.6 * row["rel_ve"]) == pytest.approx(row["level"])


def test_the_review_finds_what_the_slides_found(bare):
    result = bare.result("omicron-review")
    assert result["summary"]["closest_delta_brn"] == 3
    ours, theirs = (column(result, "november", f"{p}cases_per_day") for p in ("", "published_"))
    assert ours[:39] == pytest.approx(theirs[:39], abs=0.51)
    assert theirs[39:] == [None] * 13


def test_the_answer_leads_with_the_beds_that_fill_first(bare):
    result = bare.result("omicron?rel_brn=1.2&rel_severity=0.5&emergency=false&weeks=20")
    assert result["summary"]["hospitalised_full_by"] < result["summary"]["severe_full_by"]
    assert ": Tokyo’s 4,657 hospital beds are full by" in result["answer"]


def test_a_milder_variant_can_peak_higher_under_the_rule_and_the_page_says_so(bare):
    harsh, mild = (bare.result(f"omicron?preset=worst&rel_severity={s}") for s in (1, 0.25))
    assert mild["summary"]["peak_severe"] > harsh["summary"]["peak_severe"]
    assert "a milder variant can peak higher" in mild["warnings"][-1]
