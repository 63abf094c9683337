"""Simulated studies with a known effectiveness, and how the two estimators do on them."""

from dataclasses import dataclass

import numpy as np

from mitooshi.analyses.vaccination.comparison import ESTIMATORS
from mitooshi.models.vaccination.status import group_shares, population_ratios, simulate_cases

DAYS, SEED = 60, 2021


@dataclass(frozen=True)
class Design:
    """Two-dose coverage rises evenly while cases double. `cases` is the number with no vaccine."""

    first_coverage: float
    last_coverage: float
    effectiveness: float
    cases: float


@dataclass(frozen=True)
class Performance:
    bias: float
    covered: float


DESIGNS = {
    "coverage 10% to 60%": Design(0.1, 0.6, 0.7, 3000),
    "75% to 85%, four vaccinated to one": Design(0.75, 0.85, 0.7, 3000),
    "the same, a fifth of the cases": Design(0.75, 0.85, 0.7, 600),
    "50% to 95%, effectiveness 90%": Design(0.5, 0.95, 0.9, 3000),
    "10% to 60%, effectiveness 0": Design(0.1, 0.6, 0.0, 3000),
}


def performance(design: Design, studies: int) -> dict[str, Performance]:
    coverage = np.linspace(design.first_coverage, design.last_coverage, DAYS)
    shares = group_shares(coverage, coverage)
    growth = np.geomspace(1, 2, DAYS)
    at_risk, truth = design.cases * growth / growth.sum(), design.effectiveness
    each_study = np.full((2, studies, 1), truth)
    cases = simulate_cases(at_risk, shares[:, None], each_study, np.random.default_rng(SEED))
    found = {
        name: estimator(cases[0], cases[2], population_ratios(shares)[1])
        for name, estimator in ESTIMATORS.items()
    }
    return {
        name: Performance(
            float(fit.ve.mean() - truth),
            float(np.mean((fit.lower <= truth) & (truth <= fit.upper))),
        )
        for name, fit in found.items()
    }
