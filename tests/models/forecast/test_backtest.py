import datetime

import numpy as np
import pytest

from benchmarks.backtest import DAILY_ORIGINS, DISEASES, SENTINEL_ORIGINS, run, run_alone
from benchmarks.rt_support import SENTINEL_FILE, read_sentinel
from mitooshi.models.forecast.backtest import backtest_forecasts
from mitooshi.models.forecast.ensemble import BASELINE, forecast_cases
from mitooshi.models.forecast.extensions import extend_rt
from mitooshi.models.forecast.record import track_record
from mitooshi.models.forecast.scores import weighted_interval_score

from tests.models.counts import ANCESTRAL, ministry_cases, waves, weekly
from tests.support import reference_file

START = datetime.date(2023, 10, 4)


def untidy_waves(step_days):
    cases = waves(days=490) if step_days == 1 else weekly(waves(days=490))
    rng = np.random.default_rng(0)
    for fault in (np.nan, -20, 50_000, 0):
        cases[rng.random(cases.shape) < 0.01] = fault
    return cases


@pytest.mark.parametrize(("step_days", "origins"), [(1, [4, 25, 200, 438]), (7, [0, 3, 30, 62])])
def test_the_backtest_gives_exactly_the_forecast_that_saw_nothing_later(step_days, origins):
    cases = untidy_waves(step_days)
    sites = None if step_days == 1 else np.random.default_rng(0).uniform(30, 40, cases.shape)
    options = {"step_days": step_days, "start_date": START}
    test = backtest_forecasts(cases, origins, sites=sites, delays=ANCESTRAL, **options)
    for index, origin in enumerate(origins):
        known = cases[:, : origin + 1]
        known_sites = None if sites is None else sites[:, : origin + 1]
        forecast = forecast_cases(known, sites=known_sites, **options)
        np.testing.assert_array_equal(test.quantiles[index], forecast.quantiles)
        extended = extend_rt(known, ANCESTRAL, step_days=step_days, sites=known_sites)
        members = forecast.members | {name: one.quantiles for name, one in extended.items()}
        for name, quantiles in members.items():
            score = weighted_interval_score(quantiles, test.observed[index])
            np.testing.assert_array_equal(test.scores[name].wis[index], score)


def test_altering_the_future_changes_no_forecast_and_no_record_up_to_then():
    cases, origins = untidy_waves(1), range(104, 301, 7)
    altered = np.where(np.arange(490) > 300, 7 * cases[::-1] - 99, cases)
    first, second = (backtest_forecasts(x, origins, start_date=START) for x in (cases, altered))
    np.testing.assert_array_equal(first.quantiles, second.quantiles)
    np.testing.assert_equal(*(vars(track_record(x, last_step=300)) for x in (first, second)))
    assert track_record(first).relative_wis[3] != track_record(second).relative_wis[3]


def test_week_h_is_days_7h_minus_6_to_7h_and_only_whole_weeks_are_scored():
    cases = np.arange(1.0, 61)[None].copy()
    cases[0, 45] = np.nan
    test = backtest_forecasts(cases, [34])
    expected = [cases[0, 35:42].sum(), np.nan, cases[0, 49:56].sum(), np.nan]
    np.testing.assert_array_equal(test.observed[0, 0], expected)
    assert test.target_steps.tolist() == [[41, 48, 55, 62]]
    assert track_record(test).forecasts.tolist() == [1, 0, 1, 0, 2]


def test_progress_is_reported_and_can_cancel():
    seen = []

    def progress(done, total):
        seen.append((done, total))
        if done == 2:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        backtest_forecasts(waves(2, 70), [20, 27, 34], progress=progress)
    assert seen == [(1, 3), (2, 3)]


@pytest.mark.parametrize("origins", [[], [70], [-1], [20, 28]])
def test_bad_origins_are_refused(origins):
    with pytest.raises(ValueError, match="origin"):
        backtest_forecasts(waves(2, 70), origins)


def test_skill_and_coverage_on_simulated_waves():
    test = backtest_forecasts(waves(), range(140, 390, 7))
    overall, rising, falling = (track_record(test, phase=p) for p in ("all", "rising", "falling"))
    assert (overall.relative_wis < 0.8).all()
    assert (overall.coverage_95 > 0.9).all()
    assert rising.forecasts + falling.forecasts == pytest.approx(overall.forecasts, rel=0.02)
    assert track_record(test, BASELINE).relative_log_wis == pytest.approx(1)
    assert track_record(test, regions=[2]).forecasts[0] == len(test.origins)


def test_the_record_on_47_prefectures():
    record = track_record(run(ministry_cases(), DAILY_ORIGINS[0], DAILY_ORIGINS[-1]))
    assert (record.forecasts[:4] == 47 * 119).all()
    assert (record.relative_wis[:4] <= [0.66, 0.72, 0.78, 0.82]).all()
    assert (record.relative_log_wis <= 0.77).all()
    assert ((record.coverage_95 >= 0.9) & (record.coverage_95 <= 0.97)).all()


def test_prefectures_on_their_own_beat_no_change():
    table = ministry_cases()[["Tokyo", "Osaka", "Tottori", "Okinawa"]]
    wis, log_wis, coverage, wins = run_alone(table, DAILY_ORIGINS[0], DAILY_ORIGINS[-1])
    assert max(wis, log_wis) < 1
    assert coverage > 0.9
    assert wins == 4


@pytest.mark.parametrize("disease", ["influenza", "COVID-19", "RSV"])
def test_weekly_sentinel_counts_beat_no_change(disease):
    counts, sites = read_sentinel(reference_file(f"official/{SENTINEL_FILE}"), DISEASES[disease])
    record = track_record(run(counts, SENTINEL_ORIGINS[0], SENTINEL_ORIGINS[-1], sites))
    assert (record.relative_wis < 1).all()
    assert record.coverage_95[-1] > 0.9
