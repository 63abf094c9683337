"""People and cases by vaccination status: unvaccinated, one dose and two, along the first axis."""

import numpy as np

from ..arrays import Floats
from ..renewal import lagged

DAYS_TO_PROTECTION = 14
DAYS_BETWEEN_DOSES = 21


def protected_coverage(first_dose: Floats) -> tuple[Floats, Floats]:
    """p₁(t) = p(t − 14) and p₂(t) = p(t − 35), where second doses are not recorded."""
    one = lagged(first_dose, DAYS_TO_PROTECTION, 0.0)
    return one, lagged(one, DAYS_BETWEEN_DOSES, 0.0)


def group_shares(at_least_one: Floats, two: Floats) -> Floats:
    """1 − p₁, p₁ − p₂ and p₂. Faulty coverage makes one of them negative."""
    return np.stack([1 - at_least_one, at_least_one - two, two])


def population_ratios(people: Floats) -> Floats:
    """w for one dose and for two. NaN where nobody is unvaccinated."""
    return np.asarray(people[1:] / np.where(people[0] > 0, people[0], np.nan))


def share_out(cases: Floats, unknown: Floats) -> Floats:
    """Add cases of unknown status in proportion to those of known status in the same cell."""
    known = np.nansum(cases, axis=0)
    return np.asarray(cases * (1 + unknown / np.where(known > 0, known, np.inf)))


def simulate_cases(
    at_risk: Floats, shares: Floats, effectiveness: Floats, rng: np.random.Generator
) -> Floats:
    """Poisson cases [status, ...], `at_risk` being the number expected if nobody were vaccinated.

    `effectiveness` [dose, ...] must broadcast against `shares` [status, ...] less its first row.
    """
    protected = shares[1:] * (1 - effectiveness)
    risk = np.concatenate([np.broadcast_to(shares[0], protected.shape[1:])[None], protected])
    return np.asarray(rng.poisson(at_risk * risk), dtype=np.float64)
