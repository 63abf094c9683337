from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.r_programs import r_numbers
from benchmarks.unusual import in_r, simulated
from mitooshi.analyses.shared.sentinel.unusual import unusually_high
from mitooshi.models.sentinel.farrington import farrington

from tests.support import program

DAY = date(2025, 11, 9)


def test_the_limits_equal_surveillances_on_its_own_data():
    program("Rscript")
    load = """suppressMessages(library(surveillance)); data(salmonella.agona, salmNewport)
    newport <- tail(observed(salmNewport), 312)
    both <- cbind(salmonella.agona$observed, rowSums(newport), newport[, 1])"""
    own = r_numbers(load, "both").reshape(-1, 312)
    counts = np.vstack([own[:, end - 270 : end] for end in range(270, 313, 4)])
    counts[::3, 100:104] = np.nan
    (threshold, expected, signal), _ = in_r(counts, DAY)
    ours, given = farrington(counts, DAY), ~np.isnan(threshold)
    assert given.sum() >= 12
    assert ours.threshold[given].tolist() == threshold[given].tolist()
    assert ours.expected[given] == pytest.approx(expected[given], rel=1e-5, abs=1e-6)
    assert ours.signal.tolist() == (signal == 1).tolist()


def test_few_ordinary_weeks_signal_and_most_outbreaks_do():
    counts, sd = simulated(20, 600, np.random.default_rng(0))
    assert farrington(counts, DAY).signal.mean() < 0.05
    counts[:, -1] += np.round(5 * sd)
    assert farrington(counts, DAY).signal.mean() > 0.9


@given(st.integers(0, 10**6), st.integers(1, 300), st.floats(0, 0.9), st.floats(0.01, 500))
def test_gaps_and_short_series_give_a_limit_or_none_whatever_the_recent_weeks(
    seed, weeks, gaps, usual
):
    rng = np.random.default_rng(seed)
    counts = np.where(rng.random((3, weeks)) < gaps, np.nan, rng.poisson(usual, (3, weeks)))
    found = farrington(counts, DAY)
    assert (np.isnan(found.threshold) == (found.years == 0)).all()
    assert not (found.threshold < np.floor(found.expected)).any()
    counts[:, -27:] = 10**6
    np.testing.assert_array_equal(farrington(counts, DAY).threshold, found.threshold)


def test_a_few_cases_of_a_disease_never_seen_are_no_signal_until_there_are_five():
    counts = np.zeros((2, 270))
    counts[:, -1] = 4, 5
    assert farrington(counts, DAY).signal.tolist() == [False, True]


def test_years_that_are_left_out_give_way_to_earlier_ones():
    years = (np.datetime64(DAY) - 3 - 7 * np.arange(520)[::-1]).astype("datetime64[Y]").astype(
        int
    ) + 1970
    counts = np.where(np.isin(years, (2022, 2023, 2024)), 10.0, 100.0)[None]
    assert unusually_high(counts, DAY).expected[0] < 60
    without = unusually_high(counts, DAY, (2022, 2023, 2024))
    assert (without.signal[0], without.years[0]) == (False, 5)
    assert without.expected[0] == pytest.approx(100)
