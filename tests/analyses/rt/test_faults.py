"""The faults that users report of other tools, each tried on a user's file."""

import numpy as np
import pytest

from mitooshi.models.pathogens import PATHOGENS
from mitooshi.models.renewal import growth_to_r

from tests.analyses.rt.files import curve, series, upload

every_method = pytest.mark.parametrize("method", ["renewal", "infectiousness", "cori", "ratio"])
STEADY = np.full(140, 200.0)


def run(doors, frame, link):
    return doors.result(f"{link}&dataset={upload(doors, frame)}")


def rt_of(doors, cases, method, **how):
    return curve(run(doors, series(cases, **how), f"rt?method={method}"))


def changed(days, values):
    cases = STEADY.copy()
    cases[days] = values
    return cases


@every_method
def test_weekly_totals_are_not_read_as_daily(bare, method):
    daily = 50 * np.exp(0.03 * np.arange(140))
    by_day, by_week = (
        run(bare, frame, f"rt?method={method}")["summary"]["rt"]
        for frame in (series(daily), series(daily.reshape(-1, 7).sum(axis=1), 7))
    )
    assert by_week == pytest.approx(by_day, abs=0.02)
    assert by_day == pytest.approx(
        growth_to_r(0.03, PATHOGENS["ancestral"].serial_interval_pmf), abs=0.07
    )


@every_method
def test_no_huge_rt_at_the_start_or_after_a_run_of_zeros(bare, method):
    rt = rt_of(bare, changed(np.s_[50:80], 0), method)
    assert rt.max() < 1.5
    assert rt.iloc[-20] == pytest.approx(1, abs=0.05)


@every_method
def test_rt_does_not_move_with_no_cases(bare, method):
    result = run(bare, series(changed(np.s_[80:], 0)), f"rt?method={method}")
    assert curve(result).iloc[90:].isna().all()
    assert (result["summary"]["rt"], result["summary"]["reason"]) == (None, "too_few")


@every_method
def test_onsets_still_to_be_reported_are_no_fall(bare, method):
    entered = [0.06, 0.22, 0.44, 0.62, 0.74, 0.82, 0.87, 0.91, 0.94, 0.95]  # As in Tokyo.
    cases = changed(np.s_[-10:], 200 * np.array(entered[::-1]))
    assert rt_of(bare, cases, method, dated_by="onset_date").iloc[-30:].min() > 0.9
    assert rt_of(bare, cases, method).iloc[-30:].min() < 0.85  # Taken as complete, they do fall.


def test_nor_are_they_in_the_forecast_or_the_weeks_totals(bare):
    entered = 200 * np.array([0.87, 0.82, 0.74, 0.62, 0.44, 0.22, 0.06])
    frame = series(changed(np.s_[-7:], entered), dated_by="onset_date")
    assert run(bare, frame, "forecast?")["summary"]["median"] == pytest.approx(1400, rel=0.1)
    assert run(bare, frame, "rt?")["summary"]["cases_this_week"] == pytest.approx(1400, rel=0.05)
    assert run(bare, frame, "week-ratio?")["summary"]["week_ratio"] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("cases", "warning"),
    [
        (changed(np.s_[-24:-20], [40, 40, 40, 680]), "backlog or cluster"),
        (changed(-20, 1500), "backlog or cluster"),
        (changed(-20, -300), "negative count"),
        (changed(np.s_[-2:], 0), "last counts are zero"),
    ],
    ids=["holiday", "backlog", "correction", "closing zeros"],
)
def test_faults_of_reporting_make_no_spike_and_are_warned_of(bare, cases, warning):
    dataset = upload(bare, series(cases))
    for link in ("rt?method=renewal", "rt?method=cori", "forecast?", "week-ratio?"):
        assert warning in " ".join(bare.result(f"{link}&dataset={dataset}")["warnings"])
    assert (curve(bare.result(f"rt?dataset={dataset}")) - 1).abs().max() < 0.08
    median = bare.result(f"forecast?dataset={dataset}")["summary"]["median"]
    assert median == pytest.approx(1400, rel=0.1)


@every_method
def test_missing_days_are_not_zero(bare, method):
    frame = series(STEADY).drop(index=range(115, 119))
    result = run(bare, frame, f"rt?method={method}")
    assert curve(result).count() > 80
    assert (curve(result).iloc[30:] - 1).abs().max() < 0.03
    assert "not taken as zero" in " ".join(result["warnings"])


def test_a_change_in_sentinel_sites_is_no_change_in_cases(bare):
    sites = np.where(np.arange(40) < 36, 100, 60)
    frame = series(8 * sites, 7).assign(sites=sites)
    assert (curve(run(bare, frame, "rt?")) - 1).abs().max() < 0.02
    forecast = run(bare, frame, "forecast?")
    assert forecast["summary"]["median"] == pytest.approx(8, rel=0.05)
    assert "per site" in forecast["answer"]


@pytest.mark.parametrize("step_days", [1, 7])
@pytest.mark.parametrize("cases", [[5, 9, 7], np.zeros(60), [*STEADY[:30], *[np.nan] * 45, 3]])
def test_a_short_or_empty_file_gives_a_page_and_no_invented_rt(bare, cases, step_days):
    dataset = upload(bare, series(cases, step_days))
    links = [f"rt?method={name}" for name in ("renewal", "infectiousness", "cori", "ratio")]
    for link in (
        *links,
        "regions?",
        "week-ratio?",
        "forecast?",
        "forecast?region=all",
        "backtest?",
    ):
        result = bare.result(f"{link}&dataset={dataset}")
        assert result["summary"].get("rt") is None
        assert bare.page(f"{link}&dataset={dataset}")[1]["blocks"]
