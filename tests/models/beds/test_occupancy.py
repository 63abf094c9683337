import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.models.beds.occupancy import (
    WARDS,
    Outlook,
    Weeks,
    fit_occupancy,
    predict,
    score_forecasts,
)
from mitooshi.models.forecast.scores import QUANTILE_LEVELS

WARD = WARDS["hospitalised"]


def simulated(regions=60, weeks=60):
    """Patients whose weekly change is 0.4 of the last growth in cases, plus Student's noise."""
    rng = np.random.default_rng(11)
    growth = rng.normal(0, 0.3, (regions, weeks))
    change = 0.4 * growth + 0.1 * rng.standard_t(4, growth.shape)
    patients = 1e7 * np.exp(np.cumsum(change, axis=1) - change)
    return patients, 1e7 * np.exp(np.cumsum(growth, axis=1))


def test_the_fit_recovers_a_simulated_truth_and_its_range_holds():
    weeks, origins = Weeks.from_counts(*simulated()), np.arange(20, 60)
    fit = fit_occupancy(weeks, origins, WARD)
    assert fit.slopes[-1, 0] == pytest.approx([0.4, 0], abs=0.03)
    assert fit.spread[-1, 0] == pytest.approx(0.1, rel=0.05)
    record = score_forecasts(weeks, origins, fit, WARD)
    assert record.coverage[0] == pytest.approx(0.95, abs=0.015)
    assert record.relative_error[0] < 0.85


@pytest.mark.parametrize("ward", WARDS.values())
def test_a_fit_sees_nothing_after_its_origin(ward):
    patients, cases = simulated()
    whole, cut = (
        fit_occupancy(Weeks.from_counts(patients[:, :end], cases[:, :end]), np.array([40]), ward)
        for end in (60, 41)
    )
    np.testing.assert_array_equal(whole.slopes, cut.slopes)
    np.testing.assert_array_equal(whole.spread, cut.spread)


def test_stored_values_stand_in_below_200_rows():
    fit = fit_occupancy(Weeks.from_counts(*simulated(regions=10)), np.array([21]), WARD)
    assert fit.rows.tolist() == [[200, 190, 180]]
    assert fit.stored.tolist() == [[False, True, True]]
    assert fit.slopes[0, 1].tolist() == [0.635, 0.040]


def test_an_unknown_change_in_patients_counts_as_none():
    weeks = Weeks.from_counts(np.array([[np.nan, 298.0]]), np.array([[998.0, 1998]]))
    fit = fit_occupancy(weeks, np.array([1]), WARD)
    outlook = predict(weeks.patients[:, 1:], weeks.predictors[:, 1:], fit, WARD)
    assert outlook.quantiles()[0, 0, 0, 11] == pytest.approx(300 * 2**0.359 - 2)


@given(st.floats(3, 12), st.floats(0.01, 0.5))
def test_the_chance_of_passing_a_quantile_is_the_rest(centre, scale):
    outlook = Outlook(np.array([centre]), np.array([scale]))
    chances = outlook.chance_above(outlook.quantiles()[0])[:, 0]
    assert chances == pytest.approx(1 - QUANTILE_LEVELS)
