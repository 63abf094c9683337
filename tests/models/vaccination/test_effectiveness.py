import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from benchmarks.vaccination_studies import DESIGNS, performance
from mitooshi.models.screening import screening_effectiveness
from mitooshi.models.vaccination.effectiveness import (
    Shortfall,
    conditional_effectiveness,
    moving_windows,
    poisson_effectiveness,
)
from mitooshi.models.vaccination.status import protected_coverage, share_out

both = pytest.mark.parametrize("estimator", [conditional_effectiveness, poisson_effectiveness])
counts = st.one_of(st.integers(0, 5), st.integers(0, 10**7))
cells = st.lists(st.tuples(counts, counts, st.floats(1e-4, 1e3)), min_size=1, max_size=8)


def columns(*rows):
    return np.array(rows, dtype=float).T


def limits(fit):
    return [float(fit.ve), float(fit.lower), float(fit.upper)]


@pytest.mark.parametrize("design", DESIGNS.values(), ids=list(DESIGNS))
def test_the_default_is_unbiased_and_its_interval_holds(design):
    conditional = performance(design, 1000)["conditional"]
    assert abs(conditional.bias) < 0.01
    assert 0.93 <= conditional.covered <= 0.97


def test_the_slides_interval_falls_short_with_four_vaccinated_to_one():
    poisson = performance(DESIGNS["75% to 85%, four vaccinated to one"], 1000)["poisson"]
    assert poisson.covered == pytest.approx(0.81, abs=0.03)


@both
def test_estimates_and_limits_agree_with_scipys_likelihoods(estimator):
    none, some, ratio = columns((30, 4, 0.2), (12, 9, 1.1), (5, 14, 6.0), (1, 0, 3.0))

    def loglik(ve):
        odds = (1 - ve) * ratio
        if estimator is poisson_effectiveness:
            return stats.poisson.logpmf(some, none * odds).sum()
        return stats.binom.logpmf(some, none + some, odds / (1 + odds)).sum()

    best = optimize.minimize_scalar(lambda ve: -loglik(ve), bounds=(-5, 0.999)).x
    floor = loglik(best) - stats.chi2.ppf(0.95, 1) / 2
    ends = [optimize.brentq(lambda ve: loglik(ve) - floor, best, far) for far in (-50, 0.9999)]
    assert limits(estimator(none, some, ratio)) == pytest.approx([best, *ends], abs=1e-4)


@both
def test_one_period_is_the_screening_method(estimator):
    fit = estimator(*columns((47_132, 1_768, 0.314 / 0.568)))
    assert fit.ve == pytest.approx(screening_effectiveness(1_768, 47_132, 0.314, 0.568))


@pytest.mark.parametrize(("none", "some"), [(20, 0), (0, 20), (1, 0)])
def test_with_no_cases_in_a_group_the_limit_is_clopper_and_pearsons(none, some):
    fit = conditional_effectiveness(*columns((none, some, 2.0)))
    exact = stats.binomtest(some, none + some).proportion_ci()
    share = exact.low if some else exact.high
    limit = 1 - share / (1 - share) / 2
    assert limits(fit) == pytest.approx(
        [np.nan, np.nan, limit] if some else [1, limit, 1], nan_ok=True
    )


def test_the_poisson_limit_with_no_vaccinated_cases_is_exact():
    fit = poisson_effectiveness(*columns((20, 0, 2.0)))
    assert stats.poisson.pmf(0, 40 * (1 - fit.lower)) == pytest.approx(0.025)


@both
@pytest.mark.parametrize(
    ("cell", "shortfall"),
    [
        ((0, 0, 1), Shortfall.NO_CASES),
        ((5, 0, 0), Shortfall.NO_COMPARISON),
        ((5, 5, np.inf), Shortfall.NO_COMPARISON),
        ((np.nan, 5, 1), Shortfall.NO_COMPARISON),
    ],
)
def test_nothing_to_go_on_gives_a_reason_and_no_number(estimator, cell, shortfall):
    fit = estimator(*columns(cell))
    assert fit.shortfall == shortfall
    assert np.isnan(limits(fit)).all()


@both
@given(cells)
def test_limits_enclose_the_estimate_and_a_useless_cell_changes_nothing(estimator, rows):
    fit = estimator(*columns(*rows))
    if fit.shortfall == Shortfall.NONE:
        assert fit.lower < fit.ve < fit.upper < 1
    padded = estimator(*columns((9, np.nan, 1), *rows, (0, 0, 3)))
    assert limits(padded) == pytest.approx(limits(fit), rel=1e-5, nan_ok=True)


@given(cells)
def test_swapping_the_groups_inverts_the_conditional_ratio(rows):
    none, some, ratio = columns(*rows, (1, 1, 1))
    fit, swapped = (
        conditional_effectiveness(none, some, ratio),
        conditional_effectiveness(some, none, 1 / ratio),
    )
    assert (1 - fit.ve) * (1 - swapped.ve) == pytest.approx(1, rel=1e-4)
    assert (1 - fit.lower) * (1 - swapped.upper) == pytest.approx(1, rel=1e-4)


@both
@pytest.mark.parametrize("vaccinated", [0, 30])
@pytest.mark.parametrize("ratio", [1e-12, 1e-25, 1e-200])
def test_the_rate_ratio_is_inverse_to_coverage_however_small(estimator, vaccinated, ratio):
    even, rare = (limits(estimator(*columns((100, vaccinated, w)))) for w in (1, ratio))
    assert (1 - np.array(rare)) * ratio == pytest.approx(1 - np.array(even), rel=1e-5)


@both
@pytest.mark.parametrize("cell", [(5e-324, 1e9, 1e3), (1e9, 5e-324, 1e3), (1, 1e9, 5e-324)])
def test_the_smallest_number_overflows_no_rate_ratio(estimator, cell):
    assert not np.isinf(limits(estimator(*columns(cell)))).any()


@both
def test_rows_are_fitted_as_they_would_be_alone(estimator):
    none, some = np.random.default_rng(1).poisson(0.6, (2, 5, 4, 3)).astype(float)
    together = estimator(none, some, np.array([0.5, 1, 4]))
    for at in np.ndindex(5, 4):
        alone = estimator(none[at], some[at], np.array([0.5, 1, 4]))
        found = [together.ve[at], together.lower[at], together.upper[at]]
        assert found == pytest.approx(limits(alone), nan_ok=True)


def test_windows_are_full_and_end_on_the_last_day():
    assert moving_windows(np.arange(9.0), 3, 4).tolist() == [[2, 3, 4], [6, 7, 8]]


def test_protection_follows_a_first_dose_by_14_and_35_days():
    one, two = protected_coverage(np.arange(1.0, 51))
    assert (one[13], one[14], two[34], two[35]) == (0, 1, 0, 1)


def test_sharing_out_keeps_the_total_and_the_mix():
    shared = share_out(np.array([[6.0, 0], [3, 0], [1, 0]]), np.array([5.0, 2]))
    assert shared.T.tolist() == [[9, 4.5, 1.5], [0, 0, 0]]
