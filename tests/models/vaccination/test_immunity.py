import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mitooshi.models.beds.matrix import OSAKA_NEXT_GENERATION as K
from mitooshi.models.vaccination.ages import YEARS, merge, split_doses
from mitooshi.models.vaccination.immunity import (
    herd_threshold,
    immune_share,
    oldest_first,
    relative_eigenvalue,
)
from mitooshi.models.vaccination.rollout import roll_out
from mitooshi.models.vaccination.uptake_curve import UptakeCurve, fit_uptake_curve

shares = st.floats(0, 1)
groups = st.lists(st.tuples(st.integers(0, 10**7), st.floats(-0.3, 1)), min_size=1, max_size=6)


def day_by_day(population, room, pace, days):
    """The slides' rule, followed literally."""
    given, history = np.zeros(len(room)), []
    for _ in range(days):
        left = pace
        while left > 1e-6 and (waiting := given < room - 1e-6).any():
            offered = left * population * waiting / population[waiting].sum()
            taken = np.minimum(offered, np.maximum(room - given, 0))
            given, left = given + taken, left - taken.sum()
        history.append(given)
    return np.array(history).T


@given(groups, st.integers(0, 2_000_000))
def test_the_rollout_follows_the_slides_rule(rows, pace):
    population, share = np.array(rows).T
    room = population * share
    given = roll_out(population, room, pace, 30)
    assert given == pytest.approx(day_by_day(population, room, pace, 30), abs=1e-3)
    supply = np.minimum(pace * np.arange(1, 31), np.maximum(room, 0).sum())
    assert given.sum(axis=0) == pytest.approx(supply, abs=1e-3)
    assert (given <= np.maximum(room, 0)[:, None]).all()


def test_scenarios_share_one_call():
    population, rooms = np.array([10.0, 30]), np.array([[8.0, 3], [1, 25]])
    together = roll_out(population, rooms, np.array([2.0, 5]), 9)
    for given_, room, pace in zip(together, rooms, (2, 5), strict=True):
        assert given_ == pytest.approx(day_by_day(population, room, pace, 9))


def test_immunity_is_the_sum_of_each_days_doses_built_up():
    doses = np.random.default_rng(0).random(150) / 150
    built = stats.weibull_min.cdf(np.arange(150), 2.06, scale=21.4)
    direct = 0.8 * np.convolve(doses, built)[:150]
    assert immune_share(doses.cumsum()) == pytest.approx(direct, abs=1e-4)


@given(shares, shares)
def test_equal_coverage_leaves_one_minus_ve_times_coverage(coverage, ve):
    immune = immune_share(np.full((4, 120), coverage), ve)[:, -1]
    assert relative_eigenvalue(1 - immune, K) == pytest.approx(1 - ve * coverage, abs=1e-9)


def test_the_eigenvalue_is_the_growth_per_generation():
    susceptible = np.array([0.9, 0.7, 0.4, 0.1])

    def growth(scale):
        cases = np.ones(4)
        for _ in range(200):
            cases = scale * (K @ (cases / cases.sum()))
        return cases.sum()

    assert relative_eigenvalue(susceptible, K) == pytest.approx(growth(susceptible) / growth(1))


def test_the_threshold():
    assert [herd_threshold(r0) for r0 in (3, 5, 0.8)] == pytest.approx([2 / 3, 0.8, 0])


def test_the_oldest_are_immunised_first():
    by_age = oldest_first(np.array([0.25, 0.6]), np.array([20.0, 30, 50]))
    assert by_age == pytest.approx(np.array([[0, 0, 0.5], [0, 1 / 3, 1]]))


def test_doses_are_split_by_population_with_none_under_twelve():
    population = np.where(np.arange(YEARS) < 15, 1.0, 3.0)
    by_year = split_doses(np.array([18.0, 7]), [(10, 19), (5, 9)], population)
    assert merge(by_year, (0, 5, 10, 12, 15, 20)) == pytest.approx([0, 7, 0, 3, 15, 0])


def test_a_fitted_curve_recovers_the_one_that_made_it():
    made = UptakeCurve(0.6, 0.15, 50, 9, 160, 18)
    assert fit_uptake_curve(made.coverage(194)) == pytest.approx(made, rel=1e-3)
