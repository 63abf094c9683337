import numpy as np
import pytest

from mitooshi.models.rt.cori import cori_rt
from mitooshi.models.rt.counts import daily_from_totals, find_backlogs, spread_corrections
from mitooshi.models.rt.week_ratio import project_week_ratio, week_ratio

from tests.models.counts import growing, ministry_cases, waves, weekly


@pytest.mark.parametrize("cycle", [[1] * 7, [3, 1, 1, 1, 1, 0, 0], [7, 0, 0, 0, 0, 0, 0]])
def test_no_weekly_cycle_is_a_backlog(cycle):
    assert not find_backlogs(growing(0.05) * np.resize(cycle, 140)).any()


def test_ordinary_noise_is_no_backlog():
    assert not find_backlogs(waves(20)).any()
    assert find_backlogs(ministry_cases().to_numpy().T).sum() <= 1


@pytest.mark.parametrize("day", [3, 70, 139])
def test_a_backlog_is_found_wherever_it_is(day):
    cases = growing(0.0, cycle=True)
    cases[day] = 1200
    assert np.flatnonzero(find_backlogs(cases)).tolist() == [day]


@pytest.mark.parametrize("count", [1500.0, -300.0])
def test_spreading_keeps_the_total_the_gaps_and_the_future(count):
    cases = growing(0.0)
    cases[[95, 100]] = np.nan, count
    spread = spread_corrections(cases, cases == count)
    assert np.nansum(spread) == pytest.approx(np.nansum(cases))
    assert np.isnan(spread[95])
    assert np.delete(spread, 95) == pytest.approx(200, abs=20.001)
    assert (spread[101:] == 200).all()


def test_cori_spreads_a_negative_count():
    cases = growing(0.0)
    cases[100] = -300
    assert cori_rt(cases, 4.8, 2.3).rt[20:] == pytest.approx(1, abs=0.08)


def test_totals_are_shared_exactly_under_exponential_growth():
    assert daily_from_totals(weekly(growing(0.05)), 7) == pytest.approx(growing(0.05), rel=1e-3)


def test_week_ratio_and_its_acceleration():
    found = week_ratio(np.array([100.0, 200, 600, 0, 5, -1, np.nan]), step_days=7)
    np.testing.assert_array_equal(found.ratio, [np.nan, 2, 3, 0] + [np.nan] * 3)
    np.testing.assert_array_equal(found.acceleration[:4], [np.nan, np.nan, 1.5, 0])


def test_tokyos_week_ratio_on_29_june_2021():
    tokyo = ministry_cases().Tokyo[:"2021-06-29"].to_numpy()
    assert week_ratio(tokyo).ratio[-1] == pytest.approx(476 / 436)


def test_projection_repeats_each_weekday_at_each_ratio():
    cases = np.array([10.0] * 7 + [1, 2, 3, 4, 5, np.nan, 7])
    projected = project_week_ratio(cases, np.array([2.0, 0.5]), weeks=2)
    assert projected[0].tolist() == [2, 4, 6, 8, 10, 40, 14, 4, 8, 12, 16, 20, 80, 28]
    assert projected[1, -1] == 1.75
    assert project_week_ratio(np.array([8.0]), np.array([0.5]), 2, step_days=7).tolist() == [[4, 2]]
