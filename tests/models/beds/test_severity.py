import numpy as np
import pytest

from mitooshi.models.beds.course import INTUBATION
from mitooshi.models.beds.severity import fit_rates, simulate_census

DAYS = np.arange(260)
ONSETS = 600 + 400 * np.sin(DAYS / 25) + 4000 * np.exp(-(((DAYS - 245) / 18) ** 2))
BREAKS = np.array([135, 163, 191, 225])
TRUTH = np.array([0.008, 0.006, 0.008, 0.004, 0.005])
ENTRIES = INTUBATION.entries(ONSETS * TRUTH[np.searchsorted(BREAKS, DAYS, side="right")])


def fit(census, onsets=ONSETS):
    counted = np.where(DAYS >= 50, census, np.nan)
    return fit_rates(onsets, counted, BREAKS, INTUBATION.delay_pmf, INTUBATION.staying)


def patient_by_patient(entries, rng):
    entered = np.repeat(DAYS, rng.poisson(entries))
    left = entered + rng.gamma(INTUBATION.stay.shape, INTUBATION.stay.scale, len(entered))
    return ((entered[:, None] <= DAYS) & (left[:, None] > DAYS)).sum(axis=0).astype(float)


def test_a_noiseless_census_returns_the_rates():
    assert fit(INTUBATION.occupancy(ENTRIES)).rates == pytest.approx(TRUTH, rel=1e-9)


def test_rates_are_unbiased_and_their_intervals_cover_the_truth():
    rng, rates, covered = np.random.default_rng(5), [], []
    for _ in range(200):
        found = fit(patient_by_patient(ENTRIES, rng))
        lower, upper = np.quantile(found.bootstrap(200, rng), [0.025, 0.975], axis=0)
        rates.append(found.rates)
        covered.append((lower <= TRUTH) & (upper >= TRUTH))
    assert np.mean(rates, axis=0) == pytest.approx(TRUTH, rel=0.025)
    assert 0.91 <= np.mean(covered) <= 0.97


@pytest.mark.parametrize("size", [0.1, 3, 10])
def test_the_bootstrap_spreads_as_refits_of_simulated_censuses_do(size):
    """The sizes have quiet days only, both kinds, and busy days only."""
    rng = np.random.default_rng(7)
    censuses = simulate_census(size * ENTRIES, INTUBATION.staying, 600, rng)
    refits = np.array([fit(census).rates for census in censuses])
    drawn = fit(INTUBATION.occupancy(size * ENTRIES)).bootstrap(2000, rng)
    assert drawn.mean(axis=0) == pytest.approx(refits.mean(axis=0), rel=0.06)
    assert drawn.std(axis=0) == pytest.approx(refits.std(axis=0), rel=0.1)


def test_a_period_with_no_cases_has_no_rate_and_an_empty_ward_a_rate_of_zero():
    found = fit(np.zeros(len(DAYS)), np.where(DAYS < 225, ONSETS, 0))
    np.testing.assert_array_equal(found.rates, [0, 0, 0, 0, np.nan])
    nothing = fit(np.zeros(len(DAYS)), 0 * ONSETS)
    assert np.isnan(nothing.bootstrap(5, np.random.default_rng(0))).all()
