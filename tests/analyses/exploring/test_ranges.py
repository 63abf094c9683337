"""The tornado and the band."""

import numpy as np
import pytest
from scipy.stats import qmc

from mitooshi.analyses.exploring.ranges import spread

from tests.analyses.exploring.starts import every_start, run
from tests.entry_points import by_id, column, text_of


@every_start
def test_each_end_of_each_bar_is_what_its_link_gives(start, official):
    request, result = run(official, start, tornado=True)
    bars, outcome = result.tables["tornado"], request.parameters.outcome
    assert list(bars["swing"]) == sorted(bars["swing"], reverse=True)
    assert result.summary["matters_most"] == bars["parameter"][0]
    for end in ("lowest", "highest"):
        for name, at, value in zip(bars["parameter"], bars[f"{end}_at"], bars[end], strict=True):
            linked = run(official, start, **{str(name): str(at)})[1].summary[outcome]
            assert value == pytest.approx(linked, rel=1e-3), (name, at)


def test_a_bar_reaches_a_peak_inside_the_range(bare):
    address = "omicron?rel_brn=1.5&tornado=true&ranges=rel_severity:0.05..0.13"
    bar = next(
        r for r in bare.result(address)["tables"]["tornado"] if r["parameter"] == "rel_severity"
    )
    assert bar["values_tried"] == "0.05..0.13"
    assert 0.05 < float(bar["highest_at"]) < 0.13


def test_a_bar_reaches_the_tips_of_a_sawtooth_as_the_band_does(bare):
    result = bare.result("omicron?rel_brn=1.5&tornado=true&ranges=rel_ve:0.2..1")
    bar = next(row for row in result["tables"]["tornado"] if row["parameter"] == "rel_ve")
    assert bar["highest"] == pytest.approx(result["summary"]["range_highest"], rel=0.02)


def test_settings_without_effect_are_not_ranked(bare):
    ranked = column(bare.result("omicron?tornado=true&emergency=false"), "tornado", "parameter")
    assert "emergency" in ranked
    assert "emergency_start" not in ranked


def test_the_share_over_the_beds_is_the_share_of_the_range_past_the_threshold(bare):
    summary = bare.result("beds?ranges=r:1..1.4&solve_for=r")["summary"]
    assert summary["range_share_over"] == pytest.approx(
        (1.4 - summary["threshold"]) / 0.4, abs=0.003
    )


def test_the_band_runs_from_the_best_corner_to_the_worst(bare):
    result = bare.result("beds?ranges=r:1..1.3,severity:0.8..1.2,stay:0.8..1.1&runs=100")
    band = [row for row in result["tables"]["band"] if row["curve"] == "severe"]
    corners = {"lowest": "r=1&severity=0.8&stay=0.8", "highest": "r=1.3&severity=1.2&stay=1.1"}
    for end, values in corners.items():
        expected = column(bare.result(f"beds?{values}"), "census", "severe")
        assert [row[end] for row in band] == pytest.approx(expected)
    assert len(result["tables"]["runs"]) == 100
    assert "not a probability" in result["findings"]["ranges"]
    middle = np.median(column(result, "runs", "peak_hospitalised"))
    assert result["tables"]["ranges"][0]["middle"] == pytest.approx(middle)


def test_each_run_is_held_against_its_own_beds(bare):
    result = bare.result("beds?ranges=bed_scale:1..2")
    needed = result["summary"]["peak_hospitalised"] / result["summary"]["beds"]
    assert result["summary"]["range_share_over"] == pytest.approx(needed - 1, abs=0.003)
    assert result["tables"]["ranges"][0]["limit"] is None


def test_without_a_limit_no_share_is_given(bare):
    result = bare.result("variant-sir?ranges=mu2:0.3..0.5")
    assert result["summary"]["range_share_over"] is None
    assert "reaches" not in result["findings"]["ranges"]


def test_runs_with_no_outcome_are_counted_aloud(bare):
    result = bare.result("variant-sir?i2=0&ranges=mu1:0.055..0.2&outcome=final_size&limit=0.5")
    unknown = column(result, "runs", "final_size").count(None)
    assert unknown > 0
    assert result["tables"]["ranges"][1]["runs"] == 500 - unknown
    assert any(f"not known in {unknown} of 500" in warning for warning in result["warnings"])


@pytest.mark.parametrize("dimensions", [2, 6])
def test_past_its_corners_the_spread_is_haltons_sequence(dimensions):
    corners = 2**dimensions
    expected = qmc.Halton(dimensions, scramble=False).random(1001 - corners)[1:]
    assert spread(1000, dimensions)[corners:] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("query", "parameter", "words"),
    [
        ("beds?ranges=r:1.4..1", "ranges", "lower value"),
        ("beds?ranges=r:1..9", "ranges", "from 0.1 to 3"),
        ("beds?ranges=r:nan..2", "ranges", "from 0.1 to 3"),
        ("beds?ranges=r:1...2", "ranges", "low..high"),
        ("beds?ranges=r:1", "ranges", "low..high"),
        ("beds?ranges=r:1..2,r:1..3", "ranges", "more than once"),
        ("beds?ranges=days:10..20", "ranges", "cannot vary"),
        ("omicron?ranges=emergency_start:10..200", "ranges", "below 86.5"),
        ("omicron?emergency=false&solve_for=emergency_start", "solve_for", "no effect"),
        ("variant-sir?solve_for=mu2&limit=30", "limit", "write 0.3"),
        (
            "beds?cases_this_week=9&cases_last_week=9&hospitalised=5&tornado=true&outcome=peak_severe",
            "outcome",
            "not known",
        ),
    ],
)
def test_refusals_name_their_cause(query, parameter, words, bare):
    refusal = bare.refusal(query)
    assert refusal["parameter"] == parameter
    assert words in refusal["error"]


@pytest.mark.parametrize(
    ("address", "chart", "is_cut"),
    [
        ("beds?ranges=r:1..1.3", "hospitalised", True),
        ("omicron?ranges=rel_ve:0.2..1", "severe", False),  # Just over 2.5 times the beds.
    ],
)
def test_a_band_is_said_to_run_off_the_chart_only_if_it_does(bare, address, chart, is_cut):
    page, _ = bare.page(address)
    top = by_id(page, f"body-{chart}")["props"]["figure"]["layout"]["yaxis"]["range"][1]
    assert (column(bare.result(address), "ranges", "highest")[0] > top) == is_cut
    assert ("It runs off" in text_of(by_id(page, f"note-{chart}"))) == is_cut
