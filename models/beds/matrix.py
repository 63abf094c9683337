"""The next-generation matrix of four age bands. Row a, column b: cases in a from one in b."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..renewal import convolve

AGE_STARTS = (0, 20, 40, 60)
LEAD_WEEKS = 3

# Osaka's fourth wave, spring 2021 (Kayano et al. 2023).
OSAKA_NEXT_GENERATION = np.array(
    [
        [0.618, 0.082, 0.176, 0.060],
        [0.184, 0.797, 0.527, 0.303],
        [0.278, 0.334, 0.579, 0.344],
        [0.070, 0.159, 0.280, 0.659],
    ]
)
OSAKA_NEXT_GENERATION.flags.writeable = False

# Contacts a day in Japan: the row is the person, the column whom they meet (Prem et al. 2017).
CONTACTS = np.array(
    [
        [7.01, 2.17, 1.52, 0.34],
        [2.52, 7.22, 3.84, 0.54],
        [2.72, 4.62, 5.64, 0.80],
        [1.49, 1.97, 2.50, 3.41],
    ]
)
CONTACTS.flags.writeable = False


def spectral_radius(matrix: Floats) -> Floats:
    """ρ, the largest eigenvalue of each `matrix` [..., age, age]: its reproduction number."""
    return np.asarray(np.abs(np.linalg.eigvals(matrix)).max(axis=-1))


def mix_keeping_susceptibility(matrix: Floats, onsets: Floats) -> Floats:
    """s_a = i_a/(K i)_a, under which the next generation has the ages of `onsets` [age]."""
    some = onsets + 1e-9  # With no cases at all, every age counts alike.
    return np.asarray(some / (matrix @ some))


def scaled_to(r: Floats, matrix: Floats, susceptible: Floats) -> Floats:
    """K′ = R diag(s)K / ρ(diag(s)K) for each of `r` [scenario].

    `susceptible` changes who is infected and never how many, since R already holds its effect.
    """
    shaped = susceptible[:, None] * matrix
    return np.asarray(np.multiply.outer(r, shaped / spectral_radius(shaped)))


@dataclass(frozen=True)
class MatrixEstimate:
    """K_ab = u_a C_ba. `lower` and `upper` bound `susceptibility`, u, at 95%."""

    susceptibility: Floats
    lower: Floats
    upper: Floats
    dispersion: float
    matrix: Floats


def estimate_matrix(weekly_cases: Floats, serial_interval_pmf: Floats) -> MatrixEstimate:
    """The Poisson maximum likelihood from `weekly_cases` [age, week], with quasi-Poisson limits.

    The first `LEAD_WEEKS` only infect the rest. At least two weeks must follow them, every age
    needs a case in those, and each of them needs a case in the weeks before it.
    """
    daily = np.repeat(weekly_cases / 7, 7, axis=-1)
    exposure = CONTACTS.T @ convolve(daily, serial_interval_pmf)
    exposure = exposure.reshape(*weekly_cases.shape, 7).sum(axis=-1)[:, LEAD_WEEKS:]
    cases = weekly_cases[:, LEAD_WEEKS:]
    if cases.shape[1] < 2 or not (cases.sum(axis=1) > 0).all() or not (exposure > 0).all():
        raise ValueError("too few cases to estimate the matrix")
    u = cases.sum(axis=1) / exposure.sum(axis=1)
    expected = u[:, None] * exposure
    dispersion = max(float(((cases - expected) ** 2 / expected).sum()) / (cases.size - len(u)), 1)
    margin = np.exp(1.96 * np.sqrt(dispersion / cases.sum(axis=1)))
    return MatrixEstimate(u, u / margin, u * margin, dispersion, u[:, None] * CONTACTS.T)
