"""An invented study in the slides' sixteen strata, whose true effectiveness the reader sets."""

import numpy as np
from scipy import special

from mitooshi.analyses.inputs import DataUsed
from mitooshi.analyses.vaccination.published import SEXES, STRATA
from mitooshi.analyses.vaccination.study import Study
from mitooshi.datasets.sources import Source
from mitooshi.datasets.table import Dates
from mitooshi.models.arrays import Floats
from mitooshi.models.vaccination.status import group_shares, protected_coverage, simulate_cases

DATES: Dates = np.arange("2021-06-21", "2021-11-01", dtype="datetime64[D]")

# By decade of age from 20. The old are vaccinated first, and the young catch it most.
_FINAL_COVERAGE = (0.7, 0.72, 0.78, 0.85, 0.87, 0.9, 0.9, 0.88)
_HALF_COVERED_ON = (50, 45, 38, 28, 5, -12, -18, -18)
_RISK = (28, 18, 16, 13, 9, 8, 5, 3)
_UNKNOWN_SHARE = 0.05
_DAYS_BEFORE = 35


def simulated_study(
    effectiveness: Floats, size: float, random_seed: int, dates: Dates = DATES
) -> Study:
    """`effectiveness` is [dose] or [dose, stratum]; `size` is the cases with no vaccine."""
    rng = np.random.default_rng(random_seed)
    final, halfway, risk = (
        np.tile(values, len(SEXES))[:, None]
        for values in (_FINAL_COVERAGE, _HALF_COVERED_ON, _RISK)
    )
    first_dose = final * special.expit((np.arange(-_DAYS_BEFORE, len(dates)) - halfway) / 18)
    shares = group_shares(*protected_coverage(first_dose))[..., _DAYS_BEFORE:]
    wave = risk * (0.3 + np.sin(np.linspace(0, np.pi, len(dates))) ** 2)
    cases = simulate_cases(size * wave / wave.sum(), shares, effectiveness.reshape(2, -1, 1), rng)
    unknown = rng.binomial(cases.astype(np.int64), _UNKNOWN_SHARE)
    data = DataUsed("sample", (Source("sample", "", "simulated", ""),))
    return Study(STRATA, dates, 1, cases - unknown, unknown.sum(axis=0) * 1.0, shares, (1, 2), data)
