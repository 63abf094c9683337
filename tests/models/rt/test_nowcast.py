import numpy as np
import pytest

from benchmarks.rt_peers import TRUE_RT, accuracy
from mitooshi.models.delays import mean_lag
from mitooshi.models.pathogens import PATHOGENS
from mitooshi.models.renewal import convolve, growth_to_r
from mitooshi.models.rt.backprojection import back_project
from mitooshi.models.rt.estimate import Withheld
from mitooshi.models.rt.infectiousness import infectiousness_profile, infectiousness_rt
from mitooshi.models.rt.nowcast import renewal_rt
from mitooshi.models.rt.reporting import known_share, overdispersion, weekday_factors
from mitooshi.models.simulate import WEEKDAY_CYCLE, simulate_epidemic

from tests.models.counts import ANCESTRAL, growing


@pytest.mark.parametrize("truth", TRUE_RT)
@pytest.mark.parametrize("initial", [30, 3000])
@pytest.mark.parametrize("step_days", [1, 7])
def test_error_and_coverage_on_simulated_truth(truth, initial, step_days):
    error, coverage, half_width = accuracy(TRUE_RT[truth], initial, step_days=step_days, trials=30)
    assert error <= 0.08
    assert coverage >= 0.85
    assert half_width < (0.15 if initial == 3000 else 0.2)


def test_the_interval_is_as_wide_as_the_estimates_scatter():
    rng = np.random.default_rng(0)
    found = renewal_rt(rng.negative_binomial(20, 20 / 1020, (300, 98)).astype(float), ANCESTRAL)
    for day in (50, -15, -10):
        claimed = np.median(np.log(found.upper / found.rt)[:, day]) / 1.96
        assert 0.9 < claimed / np.log(found.rt[:, day]).std() < 1.35


def test_the_last_week_has_no_number():
    found = renewal_rt(growing(0.0), ANCESTRAL)
    assert (found.withheld[-8:] == Withheld.TOO_RECENT).all()
    assert np.isnan(found.infections[-8:]).all()
    assert found.infections[:-8] == pytest.approx(200, rel=0.01)


def test_faults_are_reported_for_warnings():
    cases = growing(0.0)
    cases[[50, 70, -1]] = 3000, -5, 0
    found = renewal_rt(cases, ANCESTRAL)
    assert np.flatnonzero(found.spread).tolist() == [50, 70]
    assert np.flatnonzero(found.unreported).tolist() == [139]


def test_back_projection_finds_when_a_burst_of_infections_happened():
    infections = 1000 * np.exp(-0.5 * ((np.arange(100) - 40) / 6) ** 2)
    pmf = ANCESTRAL.infection_to_report_pmf
    fit = back_project(convolve(infections, pmf), pmf, smoothing=2, iterations=100, lead_days=0)
    assert fit.infections == pytest.approx(infections, abs=40)


def test_odd_smoothing_is_refused():
    with pytest.raises(ValueError, match="even"):
        renewal_rt(growing(0.0), ANCESTRAL, smoothing=3)


def test_weekday_factors_are_found_under_growth():
    factors = weekday_factors(growing(0.05, cycle=True))
    assert factors[-7:] == pytest.approx(WEEKDAY_CYCLE, abs=0.03)


def test_overdispersion_is_found():
    counts = np.random.default_rng(0).negative_binomial(20, 20 / 520, 2000).astype(float)
    # Around the true mean no noise is absorbed, so the allowance for that shows as 1/0.8.
    assert overdispersion(counts, np.full(2000, 500.0), 1).mean() == pytest.approx(0.063, rel=0.1)


@pytest.mark.parametrize("method", [renewal_rt, infectiousness_rt])
def test_truncated_onsets_give_no_false_fall(method):
    delays = PATHOGENS["omicron"]
    onsets = growing(0.04) * known_share(140, delays.onset_to_report, 0)
    rt = method(onsets, delays, by_onset=True).rt
    expected = float(growth_to_r(0.04, delays.serial_interval_pmf))
    assert rt[~np.isnan(rt)][-14:] == pytest.approx(expected, abs=0.04)


@pytest.mark.parametrize("window", [1, 7, 28])
def test_infectiousness_covers_the_truth(window):
    delays, rt = PATHOGENS["influenza"], np.where(np.arange(140) < 56, 1.15, 0.9)
    onsets = simulate_epidemic(
        rt, np.full(15, 100.0), np.random.default_rng(0), delays=delays
    ).onsets
    found = [infectiousness_rt(row, delays, window=window, edition_lag=99) for row in onsets]
    covered = [((one.lower < rt) & (rt < one.upper))[~np.isnan(one.rt)] for one in found]
    assert np.concatenate(covered).mean() > 0.85


@pytest.mark.parametrize("name", PATHOGENS)
def test_the_serial_interval_that_each_profile_implies(name):
    delays = PATHOGENS[name]
    profile, lead = infectiousness_profile(delays)
    expected = 7.13 if name == "ancestral" else delays.serial_interval.mean
    implied = mean_lag(profile) - lead + mean_lag(delays.incubation_pmf)
    assert implied == pytest.approx(expected, abs=0.02)
