"""Invented weekly sentinel reports for the sample's regions: three seasons of six diseases."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.diseases import SIMULATED
from mitooshi.datasets.regions import SAMPLE_REGIONS
from mitooshi.datasets.sources import Source
from mitooshi.datasets.table import Dates
from mitooshi.models.arrays import ONE_DAY, Floats

# Sundays. The last is that of the daily sample, so that a date holds from one tab to the next.
WEEKS: Dates = np.arange("2018-07-08", "2021-11-01", 7 * ONE_DAY, dtype="datetime64[D]")

_SEED = 2021
_SITES = np.array([400.0, 200, 90, 50, 30, 16])[:, None]
_LATE_WEEKS = np.array([0, 1, -1, 2, 3, -2])[:, None]


class _Course(NamedTuple):
    """Cases per site between waves, and each wave's week, height and width in weeks."""

    quiet: float
    waves: tuple[tuple[int, float, float], ...]


_COURSES = {
    "influenza": _Course(0.1, ((29, 48, 3.5), (77, 26, 4), (131, 37, 3.5), (179, 44, 4))),
    "covid-19": _Course(1.2, ((6, 9, 4), (33, 7, 5), (59, 14, 4), (110, 11, 5), (163, 10, 5))),
    "rsv": _Course(0.15, ((9, 2.2, 6), (62, 3.1, 5), (112, 1.6, 7), (159, 2.8, 6))),
    "gastroenteritis": _Course(3, ((24, 8, 6), (78, 6, 7), (127, 10, 5), (183, 9, 6))),
    "hand-foot-mouth": _Course(0.1, ((2, 2, 5), (55, 11, 4), (108, 1.5, 6), (166, 8, 5))),
    "chickenpox": _Course(0.25, ((23, 0.4, 6), (75, 0.5, 6), (128, 0.3, 6))),
}


def true_rates(disease: str) -> Floats:
    """Expected cases per site [region, week]."""
    course, week = _COURSES[disease], np.arange(len(WEEKS)) - _LATE_WEEKS
    waves = (height / np.cosh((week - peak) / width) ** 2 for peak, height, width in course.waves)
    return np.asarray(course.quiet + sum(waves))


@cache
def sample_diseases() -> dict[str, CaseCounts]:
    rng = np.random.default_rng([_SEED, 2])
    sites = np.broadcast_to(_SITES, (len(_SITES), len(WEEKS)))
    found = {}
    for disease in _COURSES:
        expected = true_rates(disease) * sites * rng.lognormal(0, 0.06, sites.shape)
        counts = rng.poisson(expected).astype(np.float64)
        counts.setflags(write=False)
        found[SIMULATED + disease] = replace(weekly_counts(disease, WEEKS, counts), sites=sites)
    return found


SAMPLE_SERIES = tuple(SIMULATED + disease for disease in _COURSES)


def weekly_counts(disease: str, dates: Dates, counts: Floats) -> CaseCounts:
    """A disease's counts [region, week], marked as simulated."""
    return CaseCounts(
        dates=dates,
        regions=SAMPLE_REGIONS,
        counts=counts,
        step_days=7,
        series=SIMULATED + disease,
        dated_by="report",
        edition=dates[-1].item(),
        origin="sample",
        sources=(Source("sample", "", "simulated", ""),),
        notes=(),
    )
