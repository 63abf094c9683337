import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.models.forecast.baseline import no_change_quantiles
from mitooshi.models.forecast.scores import QUANTILE_LEVELS, is_covered, weighted_interval_score

QUANTILES = 100 * QUANTILE_LEVELS**2


@given(st.floats(-50, 200))
def test_wis_equals_its_definition_by_intervals(y):
    total = abs(y - QUANTILES[11]) / 2
    for level, low, high in zip(QUANTILE_LEVELS[:11], QUANTILES, QUANTILES[::-1], strict=False):
        alpha = 2 * level
        total += alpha / 2 * (high - low + 2 / alpha * (max(low - y, 0) + max(y - high, 0)))
    assert weighted_interval_score(QUANTILES, np.array(y)) == pytest.approx(total / 11.5)


def test_coverage_includes_the_ends():
    observed = np.array([0.0, QUANTILES[1], 50, QUANTILES[-2], 96])
    assert is_covered(QUANTILES, observed, 0.95).tolist() == [False, True, True, True, False]


def test_no_change_is_the_last_value_plus_past_changes_of_both_signs():
    history = np.array([[5.0, 40, np.nan, 22, 90, 31, 60, 12]])
    for horizon, found in enumerate(no_change_quantiles(history)[0], 1):
        changes = history[0, horizon:] - history[0, :-horizon]
        expected = 12 + np.nanquantile([*changes, *-changes], QUANTILE_LEVELS)
        assert found == pytest.approx(np.maximum(expected, 0))
