import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mitooshi.models.crossings import crossings, scan


def found(excess, low=0.0, high=1.0):
    return crossings(excess, *scan(excess, low, high))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sets(st.integers(1, 199), max_size=6), st.sampled_from([-1, 1]))
def test_every_root_of_a_polynomial_is_found(places, sign):
    roots = np.array(sorted(places)) / 200 + 1e-4

    def excess(x):
        return sign * np.prod(x[:, None] - roots, axis=1)

    at = found(excess)
    assert at.under == pytest.approx(roots, abs=1e-8)
    assert (excess(at.under) < 0).all()
    assert (excess(at.over) >= 0).all()


def test_two_crossings_within_one_cell_of_the_grid():
    at = found(lambda x: (x - 0.5013) * (x - 0.5021))
    assert at.under == pytest.approx([0.5013, 0.5021], abs=1e-8)


def test_the_tip_of_a_sawtooth_between_two_points_of_the_grid():
    at = found(lambda x: x % 0.3013 - 0.301)
    assert at.under == pytest.approx([0.301, 0.3013, 0.6023, 0.6026, 0.9036, 0.9039], abs=1e-7)


def test_a_plateau_at_the_limit_does_not_hold():
    assert found(lambda x: np.minimum(x - 0.25, 0)).under == pytest.approx([0.25], abs=1e-7)


def test_the_safe_side_is_never_an_unknown_point():
    at = found(lambda x: np.where(abs(x - 0.5) < 0.1, np.nan, x - 0.5))
    assert at.under == pytest.approx([0.4], abs=1e-5)


@pytest.mark.parametrize("value", [-1.0, 1.0, np.nan])
def test_a_constant_has_none(value):
    assert found(lambda x: np.full_like(x, value)).under.size == 0
