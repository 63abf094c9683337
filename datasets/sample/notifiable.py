"""Invented weekly counts of notifiable diseases. They end in an outbreak of pertussis."""

from dataclasses import replace
from functools import cache

import numpy as np

from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.diseases import SIMULATED
from mitooshi.datasets.sample.weekly import WEEKS, weekly_counts

_SIZES = np.array([1, 0.42, 0.17, 0.08, 0.04, 0.02])[:, None]
# Cases a week in the largest region, their change in a year, and the height of the summer.
_COURSES = {
    "tuberculosis": (40, 0.95, 0.0),
    "legionellosis": (4, 1.0, 0.5),
    "syphilis": (30, 1.15, 0.0),
    "pertussis": (9, 1.0, 0.2),
    "rubella": (0.2, 1.0, 0.0),
    "measles": (0.3, 1.0, 0.0),
}
_YEARS = 7
_OUTBREAK = np.array([1.3, 1.7, 2.2, 3, 4])


@cache
def sample_notifiable() -> dict[str, CaseCounts]:
    rng, weeks_ago = np.random.default_rng([2021, 3]), np.arange(52 * _YEARS)[::-1]
    dates = WEEKS[-1] - np.timedelta64(7, "D") * weeks_ago
    years = (dates - np.timedelta64(3, "D")).astype("datetime64[Y]")
    summer = np.cos(2 * np.pi * ((dates - years).astype(int) - 200) / 365)
    found = {}
    for name, (usual, growth, season) in _COURSES.items():
        expected = usual * growth ** (-weeks_ago / 52) * np.exp(season * summer)
        expected[-len(_OUTBREAK) :] *= _OUTBREAK if name == "pertussis" else 1
        counts = rng.poisson(_SIZES * expected).astype(np.float64)
        found[SIMULATED + name] = replace(
            weekly_counts(name, dates, counts),
            year_to_date=counts @ np.triu(years[:, None] == years),
        )
    return found
