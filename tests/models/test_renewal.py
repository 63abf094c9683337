import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.models.renewal import convolve, growth_to_r, lagged, renew, trailing_sum
from mitooshi.models.simulate import WEEKDAY_CYCLE, simulate_epidemic

from tests.models.counts import ANCESTRAL, growing
from tests.support import reference_file

SERIAL = ANCESTRAL.serial_interval_pmf


@given(st.integers(1, 400), st.integers(1, 200), st.floats(0, 1))
def test_convolve_agrees_with_numpy(days, length, ahead):
    rng = np.random.default_rng(days)
    series, kernel, lead = rng.random((2, 3, days)), rng.random(length), int(ahead * (length - 1))
    expected = np.convolve(series[1, 2], kernel)[lead : lead + days]
    assert convolve(series, kernel, lead=lead)[1, 2] == pytest.approx(expected)


def test_a_missing_day_spoils_only_the_days_it_reaches():
    series = np.ones(300)
    series[200] = np.nan
    assert np.flatnonzero(np.isnan(convolve(series, np.array([0, 0.5, 0.5])))).tolist() == [
        201,
        202,
    ]


def test_sums_and_lags():
    series = np.array([1.0, 2, 4])
    np.testing.assert_array_equal(trailing_sum(series, 2), [np.nan, 3, 6])
    np.testing.assert_array_equal(lagged(series, 1), [np.nan, 1, 2])
    np.testing.assert_array_equal(lagged(series, -2, fill=0), [4, 0, 0])
    assert np.isnan(lagged(series, 5)).all()


@pytest.mark.parametrize("rate", [-0.1, 0.0, 0.07])
def test_the_r_of_a_growth_rate_continues_that_growth(rate):
    curve = growing(rate, 60)
    rt = np.full((2, 20), growth_to_r(rate, SERIAL))
    assert renew(curve[:40], rt, SERIAL)[1] == pytest.approx(curve[40:])


def test_the_nishiura_groups_published_rt_is_reproduced():
    table = pd.read_csv(reference_file("reff/results/rtwcmle.csv"), index_col="onset")
    infectors = convolve((table.imported_delay + table.domestic_delay).to_numpy(), SERIAL)
    rt = (table.domestic_delay / infectors)["2020-02-15":"2020-04-20"]
    assert len(rt) == 66
    assert (rt - table.Rt[rt.index]).abs().max() < 0.003


def test_a_simulated_epidemic_has_the_growth_cycle_and_noise_asked_for():
    rt = np.full((400, 70), growth_to_r(0.02, SERIAL))
    epidemic = simulate_epidemic(rt, 2000.0, np.random.default_rng(0), dispersion=25)
    for counts in vars(epidemic).values():
        assert counts[:, -1].mean() / counts[:, -15].mean() == pytest.approx(np.exp(0.28), rel=0.04)
    week = epidemic.reports[:, -7:] / np.exp(0.02 * np.arange(7))
    assert week.mean(axis=0) / week.mean() == pytest.approx(WEEKDAY_CYCLE, rel=0.04)
    assert (week / week.mean(axis=0)).std() == pytest.approx(0.2, rel=0.1)


def test_a_seed_fixes_the_epidemic():
    first, second, other = (
        simulate_epidemic(np.ones(30), 50.0, np.random.default_rng(seed)).reports
        for seed in (1, 1, 2)
    )
    assert (first == second).all()
    assert (first != other).any()


def test_a_whole_number_as_fill_keeps_the_fractions():
    assert lagged(np.array([0.5, 1.5]), 1, 0).tolist() == [0, 0.5]
