from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.models.vaccine_pass import TOKYO, Rollout, Scenario, project
from mitooshi.models.vaccine_pass.calibration import KNOT_DAYS
from mitooshi.models.vaccine_pass.projection import response, run_seir
from mitooshi.models.vaccine_pass.protection import (
    EFFICACY,
    WANING,
    coverage_targets,
    first_dose_coverage,
    susceptibility,
)
from mitooshi.models.vaccine_pass.refit import (
    daily_growth,
    fit_cases,
    fit_last_year,
    fit_rollout,
    fit_severe,
)

share = st.floats(0, 1)
scenarios = st.builds(
    Scenario,
    lift_day=st.integers(1, 201),
    mobility_rise=share,
    efficacy=st.tuples(share, share),
    waning=st.sampled_from(WANING),
    targets=st.tuples(share, share, share),
    pass_rate=share,
    relevel=st.booleans(),
    inflow=st.floats(0, 5),
    autumn_level=st.floats(0.2, 1.2),
    pass_effect=share,
)


@given(scenarios)
def test_nobody_is_infected_twice_and_nothing_is_negative(scenario):
    projection = project([scenario])
    assert (projection.cases >= 0).all()
    assert (projection.total_severe >= 0).all()
    assert (projection.cases.sum(axis=-1) <= np.add(TOKYO.population, TOKYO.exposed) + 1e-3).all()


@given(scenarios, scenarios)
def test_a_scenario_does_not_depend_on_its_neighbours(first, second):
    assert project([first, second]).cases[1] == pytest.approx(project([second]).cases[0])


@pytest.mark.parametrize(
    ("waning", "days", "left"),
    [
        ("none", 300, 0.75),
        ("waning", 20, 0.65),
        ("waning", 21, 0.75),
        ("waning", 21 + 180, 0.45),
        ("waning", 21 + 210, 0.35),
        ("waning", 21 + 300, 0.25),
        ("booster", 21 + 90, 0.60),
        ("booster", 21 + 180, 0.65),
    ],
)
def test_one_cohort_loses_the_protection_that_the_slides_state(waning, days, left):
    everyone_on_day_0 = np.ones((1, 400))
    risk = susceptibility(everyone_on_day_0, EFFICACY["medium"], waning)
    assert 1 - risk[0, days] == pytest.approx(left)


def test_coverage_reaches_its_target_and_never_falls_to_one():
    coverage = first_dose_coverage(TOKYO.rollout, coverage_targets(0.72))
    assert (np.diff(coverage) >= 0).all()
    assert coverage[:, -1] == pytest.approx([0.6, TOKYO.rollout.coverage()[1, -1], 0.9])


def test_waning_before_day_0_does_not_land_on_day_1_of_a_later_start():
    late = replace(TOKYO, rollout=Rollout((0.8,) * 3, (-150,) * 3, (10,) * 3, 260))
    pair = [Scenario(waning="none"), Scenario(waning="waning")]
    jump, smooth = (
        np.divide(*project(pair, replace(late, waned_at_start=held)).total_cases[::-1, 1])
        for held in (False, True)
    )
    assert jump > 1.05
    assert smooth == pytest.approx(1, abs=0.002)


def test_the_fit_recovers_a_simulated_transmission():
    days, truth = np.arange(196), np.array([0.16, 0.15, 0.12])
    growth, inflow = 1 + 0.04 * np.sin(days / 20), np.where(days < 195, 0.2, 1)
    start, cases = np.outer([3, 5], [100, 60, 30]), np.ones((3, 196))
    for _ in range(60):  # Visitors are in proportion to the last day's cases.
        visitors = 1.68 * np.outer(cases[:, -1], inflow)
        cases, _ = run_seir(start, np.outer(truth, response(growth, 6.0)), visitors, None)
    assert visitors[:, -1] == pytest.approx(1.68 * cases[:, -1])
    unvaccinated = Rollout((0,) * 3, (0,) * 3, (10,) * 3)
    fit = fit_cases(cases, growth, inflow, unvaccinated, np.ones(3), np.random.default_rng(0))
    assert fit.transmission == pytest.approx(truth, rel=0.01)
    assert fit.growth_response == pytest.approx(6, rel=0.01)


def test_the_fit_recovers_simulated_severe_rates_and_stay():
    cases, patients = np.random.default_rng(0).gamma(2, 100, (3, 196)), [40.0]
    for today in cases.T[1:]:
        patients.append(patients[-1] * (1 - 1 / 11) + today @ [0.001, 0.01, 0.03])
    fit = fit_severe(cases, np.array(patients))
    assert (fit.stay, fit.per_case) == (11, pytest.approx([0.001, 0.01, 0.03]))


def test_the_fits_of_coverage_and_of_last_year_recover_their_curves():
    assert fit_rollout(TOKYO.rollout.coverage()).midpoint == pytest.approx(
        TOKYO.rollout.midpoint, abs=0.1
    )
    assert not fit_rollout(np.zeros((3, 196))).coverage().any()
    ratios = np.interp(np.arange(19, 202), KNOT_DAYS, TOKYO.last_year)
    assert fit_last_year(ratios) == pytest.approx(TOKYO.last_year)


def test_a_spell_with_no_cases_has_a_growth_ratio_of_one():
    assert daily_growth(np.array([4, 2, 0, 0, 0.5]))[1:].tolist() == [0.5, 0.5, 1, 1]
