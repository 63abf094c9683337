import numpy as np
import pytest
from scipy.optimize import brentq

from mitooshi.analyses.exploring import Span
from mitooshi.analyses.exploring.question import assumptions
from mitooshi.analyses.omicron.shared import SEVERE_RULE
from mitooshi.models.omicron import TOKYO, project

from tests.analyses.exploring.starts import every_start, run
from tests.entry_points import column


@every_start
def test_a_threshold_entered_as_a_parameter_gives_the_limit(start, official):
    request, usual = run(official, start)
    exploration, exact = request.analysis.exploration, 0
    spans = assumptions(exploration, request.parameters)
    names = [name for name, span in spans.items() if isinstance(span, Span)]
    outcomes = [at.name for at in exploration.outcomes if usual.summary[at.name] is not None]
    for number, name in enumerate(names):
        outcome = outcomes[number % len(outcomes)]
        limit = 0.97 * usual.summary[outcome]
        _, asked = run(official, start, solve_for=name, outcome=outcome, limit=limit)
        found = asked.tables["thresholds"]
        for value, jump, holds in zip(found["value"], found["jump"], found["holds"], strict=True):
            reached = run(official, start, **{name: float(value)})[1].summary[outcome]
            assert reached < limit
            assert jump == (reached != pytest.approx(limit, rel=0.005))
            # Only rules, a rounded R, and which wave counts as the next, are not continuous.
            assert not jump or request.analysis.id in ("omicron", "vaccine-pass", "plan"), (
                name,
                holds,
            )
            exact += not jump
    assert exact


def test_the_beds_just_hold_at_the_threshold_and_fill_just_past_it(bare):
    r = bare.result("beds?solve_for=r")["summary"]["threshold"]
    assert bare.result(f"beds?r={r}")["summary"]["beds_full"] is None
    assert bare.result(f"beds?r={r + 0.001}")["summary"]["beds_full"] is not None


def test_the_beds_needed_are_the_peak(bare):
    summary = bare.result("beds?solve_for=bed_scale")["summary"]
    needed = summary["peak_hospitalised"] / summary["beds"]
    assert summary["threshold"] == pytest.approx(needed, rel=0.002)


def test_one_variant_agrees_with_the_closed_form_of_its_peak(bare):
    def peak(mu):
        return 1 - (1 + np.log(mu / 0.06 * (1 - 4e-4))) * 0.06 / mu

    summary = bare.result("variant-sir?i2=0&solve_for=mu1&limit=0.2")["summary"]
    assert summary["threshold"] == pytest.approx(brentq(lambda mu: peak(mu) - 0.2, 0.07, 1), 1e-3)


@pytest.mark.parametrize("rel_brn", [1.0, 1.25, 1.5, 2.0])
@pytest.mark.parametrize("rel_ve", [0.2, 0.6, 1.0])
def test_omicron_has_the_crossings_of_a_grid_eighty_times_as_fine(rel_brn, rel_ve, bare):
    severity = np.linspace(0, 1.5, 20_001)
    settings = {"rel_brn": rel_brn, "rel_ve": rel_ve, "rel_severity": severity}
    over = project(**settings, rule=SEVERE_RULE, weeks=15).severe.max(axis=-1) >= TOKYO.severe.beds
    result = bare.result(f"omicron?rel_brn={rel_brn}&rel_ve={rel_ve}&solve_for=rel_severity")
    expected = severity[np.flatnonzero(np.diff(over))]
    assert result["summary"]["thresholds"] == pytest.approx(expected, rel=0.01, abs=1e-4)


def test_several_crossings_are_all_told_and_none_is_called_the_threshold(bare):
    result = bare.result("omicron?rel_brn=1.5&solve_for=rel_severity")
    first, second, third = result["summary"]["thresholds"]
    assert result["summary"]["threshold"] is None
    assert column(result, "thresholds", "holds") == ["below", "above", "below"]
    assert f"0–{first}, {second}–{third}" in result["findings"]["threshold"]
    assert any(f"At {second} the outcome jumps" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("address", "status", "words"),
    [
        ("beds?solve_for=r&limit=10", "never", "None in range"),
        ("beds?r=0.8&solve_for=severity", "always", "None in range"),
        ("variant-sir?solve_for=mu2", "no_limit", "Give a limit"),
    ],
)
def test_without_a_crossing_it_says_which_way(address, status, words, bare):
    result = bare.result(address)
    assert (result["summary"]["threshold_status"], result["summary"]["threshold"]) == (status, None)
    assert result["findings"]["threshold"].startswith(words)
    assert len(result["tables"]["under_limit"]) == (status == "always")


def test_the_answer_names_the_last_day_that_it_covers(bare):
    assert "(to 15 August 2021)" in bare.result("beds?solve_for=r")["findings"]["threshold"]


def test_a_limit_that_holds_only_because_the_period_ends_says_so(bare):
    assert "still rising" in bare.result("beds?solve_for=r")["findings"]["threshold"]
    crested = bare.result("vaccine-pass?solve_for=pass_rate&limit=120")
    assert crested["summary"]["threshold"]
    assert "still rising" not in crested["findings"]["threshold"]


def test_a_threshold_beyond_the_model_is_flagged(bare):
    def flagged(limit):
        warnings = bare.result(f"beds?solve_for=r&limit={limit}")["warnings"]
        return any(warning.startswith("At the threshold") for warning in warnings)

    assert flagged(200_000)
    assert not flagged(5000)
