"""Counts for the tests of Rt and forecasts: real ones, invented ones and awkward ones."""

from functools import cache

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from benchmarks.rt_support import DAILY_FILE, read_daily
from mitooshi.models.pathogens import PATHOGENS
from mitooshi.models.simulate import WEEKDAY_CYCLE, simulate_epidemic

from tests.support import reference_file

ANCESTRAL = PATHOGENS["ancestral"]


@cache
def ministry_cases():
    return read_daily(reference_file(f"official/{DAILY_FILE}"))


def tokyo_onsets(name, header=None):
    path = reference_file(f"tokyo/converted/{name}")
    table = pd.read_csv(path, header=header, index_col=0, parse_dates=True)
    return table.iloc[:, 0].asfreq("D", fill_value=0).astype(float)


def growing(rate, days=140, first=200.0, cycle=False):
    """Counts with no noise, at this daily growth rate."""
    weekdays = np.resize(WEEKDAY_CYCLE, days) if cycle else 1
    return first * np.exp(rate * np.arange(days)) * weekdays


def waves(regions=8, days=420, seed=1):
    """Daily reports [region, day] from regions of different sizes that rise and fall together."""
    rt = np.exp(0.22 * np.sin(2 * np.pi * np.arange(days) / 110))
    sizes = np.geomspace(10, 1000, regions)
    return simulate_epidemic(rt, sizes, np.random.default_rng(seed), imports_per_day=0.5).reports


def weekly(daily):
    return daily.reshape(*daily.shape[:-1], -1, 7).sum(axis=-1)


# Runs of zeros, gaps, corrections and wild jumps, from one count to a few months of them.
awkward_counts = st.lists(
    st.tuples(st.sampled_from([0, 0, 1, 7, 60, 900, 2e6, -40, np.nan]), st.integers(1, 25)),
    min_size=1,
    max_size=8,
).map(lambda runs: np.concatenate([np.full(length, float(value)) for value, length in runs]))
