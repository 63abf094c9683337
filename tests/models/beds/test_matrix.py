import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mitooshi.models.beds.matrix import (
    CONTACTS,
    OSAKA_NEXT_GENERATION,
    estimate_matrix,
    mix_keeping_susceptibility,
    scaled_to,
    spectral_radius,
)
from mitooshi.models.beds.tokyo import report_serial_interval_pmf


def test_osakas_matrix_has_the_published_reproduction_number():
    scaled = np.multiply.outer([1, 0.5, 0], OSAKA_NEXT_GENERATION)
    assert spectral_radius(scaled) == pytest.approx([1.398, 0.699, 0], abs=5e-4)


@given(st.floats(0.1, 3), arrays(float, 4, elements=st.floats(0.01, 1)))
def test_immunity_before_scaling_never_changes_r(r, susceptible):
    matrix = scaled_to(np.array([r]), OSAKA_NEXT_GENERATION, susceptible)
    assert spectral_radius(matrix) == pytest.approx([r])


@given(arrays(float, 4, elements=st.floats(1, 1e4)))
def test_the_default_susceptibility_keeps_todays_ages(onsets):
    kept = mix_keeping_susceptibility(OSAKA_NEXT_GENERATION, onsets)
    assert scaled_to(np.array([1.3]), OSAKA_NEXT_GENERATION, kept)[0] @ onsets == pytest.approx(
        1.3 * onsets
    )


def test_the_estimate_recovers_a_simulated_matrix():
    truth, pmf = np.array([0.06, 0.11, 0.1, 0.2]), report_serial_interval_pmf()
    matrix, rng = truth[:, None] * CONTACTS.T, np.random.default_rng(3)
    cases = np.full((4, 20), 50.0)
    for _ in range(70):
        cases = np.c_[cases, rng.poisson(matrix @ (cases[:, :-21:-1] @ pmf[1:]))]
    fit = estimate_matrix(cases[:, -56:].reshape(4, 8, 7).sum(axis=-1), pmf)
    assert fit.susceptibility == pytest.approx(truth, rel=0.06)
    assert spectral_radius(fit.matrix) / spectral_radius(matrix) == pytest.approx(0.98, abs=0.025)


def test_an_age_with_no_cases_cannot_be_estimated():
    with pytest.raises(ValueError, match="too few"):
        estimate_matrix(np.outer([0, 5, 5, 5], np.ones(8)), report_serial_interval_pmf())
