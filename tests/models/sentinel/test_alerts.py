import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from mitooshi.models.forecast.scores import QUANTILE_LEVELS
from mitooshi.models.sentinel.alerts import ALERT_LEVELS, count_boundary, reaches, under_warning
from mitooshi.models.sentinel.chance import chance_of_reaching
from mitooshi.models.sentinel.direction import direction

FLU = ALERT_LEVELS["influenza"]
WEEKS = np.arange(1, 5)


def walk_quantiles(drift, sd):
    spread = sd * np.sqrt(WEEKS)[:, None] * special.ndtri(QUANTILE_LEVELS)
    return 5 * np.exp(drift * WEEKS[:, None] + spread)


def test_a_warning_lasts_until_the_rate_falls_below_its_end():
    rates = np.array([12, 29.99, 29.996, 15, np.nan, 10, 9.99, 20])
    assert under_warning(rates, FLU).tolist() == [0, 0, 1, 1, 1, 1, 0, 0]
    assert under_warning(rates, FLU, at_first=True).tolist() == [1, 1, 1, 1, 1, 1, 0, 0]


@given(st.lists(st.integers(0, 45), min_size=1, max_size=30))
def test_warnings_agree_with_a_walk_through_the_weeks(rates):
    standing, expected = False, []
    for rate in rates:
        standing = rate >= (10 if standing else 30)
        expected.append(standing)
    assert under_warning(np.array(rates, dtype=float), FLU).tolist() == expected


@given(st.sampled_from([0.1, 1, 3, 30]), st.integers(1, 450))
def test_the_boundary_parts_the_counts_that_reach_a_level_from_the_rest(level, sites):
    count = count_boundary(level, np.array(float(sites))) * sites
    assert reaches((count + 0.5 + 1e-9) / sites, level)
    assert not reaches((count - 0.5 - 1e-9) / sites, level)


@pytest.mark.parametrize(("drift", "sd"), [(0, 0.3), (0.2, 0.2), (-0.3, 0.6), (0.5, 0.2)])
def test_the_chance_is_that_of_simulated_walks(drift, sd):
    steps = np.random.default_rng(0).normal(drift, sd, (200_000, 4))
    simulated = (5 * np.exp(steps.cumsum(axis=1)) >= 10).any(axis=1).mean()
    assert chance_of_reaching(walk_quantiles(drift, sd), 10) == pytest.approx(simulated, abs=0.005)


def test_a_higher_level_is_less_likely_and_no_forecast_gives_no_chance():
    chances = chance_of_reaching(np.tile(walk_quantiles(0.1, 0.3), (3, 1, 1)), np.array([6, 9, 40]))
    assert chances[0] > chances[1] > chances[2] > 0
    assert chance_of_reaching(np.zeros((4, 23)), 1) == pytest.approx(0, abs=1e-4)
    assert np.isnan(chance_of_reaching(np.full((4, 23), np.nan), 1))


@given(st.integers(0, 60), st.integers(1, 60))
def test_direction_is_the_exact_binomial_test(before, now):
    unlikely = stats.binomtest(now, now + before, 1 / 3, alternative="greater").pvalue < 0.025
    found = direction(np.array([before, now], dtype=float), np.array([50.0, 25]))
    assert (found == 1) == unlikely


def test_fewer_sites_a_slight_change_or_a_gap_is_no_direction():
    counts = np.array([[520, 250], [100_000, 50_000], [0, 0], [520, 100], [np.nan, 5]])
    found = direction(counts, np.tile([52.0, 25], (5, 1)))
    np.testing.assert_array_equal(found, [0, 0, 0, -1, np.nan])
