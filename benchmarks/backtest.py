"""Forecasts: the full backtests beside no change, and their speed."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd

from benchmarks import rt_support as support
from benchmarks.running import data_folder
from benchmarks.timing import (
    fastest,
)
from mitooshi.models.forecast.backtest import Backtest, backtest_forecasts
from mitooshi.models.forecast.ensemble import BASELINE, DEFAULT, forecast_cases
from mitooshi.models.forecast.extensions import extend_rt
from mitooshi.models.forecast.record import Phase, TrackRecord, track_record
from mitooshi.models.pathogens import PATHOGENS, Delays

# The first origin, the last one looked at while choosing the method, the next, and the last.
DAILY_ORIGINS = ("2021-01-03", "2022-10-09", "2022-10-16", "2023-04-09")
SENTINEL_ORIGINS = ("2024-01-07", "2025-05-25", "2025-06-01", "2025-11-30")
DISEASES = {
    "influenza": "インフルエンザ",
    "COVID-19": "COVID-19",
    "RSV": "ＲＳウイルス感染症",
    "hand, foot and mouth": "手足口病",
    "gastroenteritis": "感染性胃腸炎",
    "strep A": "Ａ群溶血性レンサ球菌咽頭炎",
    "mumps": "流行性耳下腺炎",
    "chickenpox": "水痘",
    "herpangina": "ヘルパンギーナ",
    "pharyngoconjunctival": "咽頭結膜熱",
    "erythema infectiosum": "伝染性紅斑",
}


def run(
    counts: pd.DataFrame,
    first: str,
    last: str,
    sites: pd.DataFrame | None = None,
    delays: Delays | None = None,
) -> Backtest:
    """The backtest from each Sunday; counts with `sites` are weekly."""
    return backtest_forecasts(
        support.by_region(counts),
        support.sundays(counts, first, last),
        step_days=1 if sites is None else 7,
        start_date=counts.index[0].date(),
        sites=None if sites is None else support.by_region(sites),
        pooled=np.asarray(counts.columns != "ALL"),
        delays=delays,
    )


def run_alone(
    counts: pd.DataFrame, first: str, last: str, sites: pd.DataFrame | None = None
) -> tuple[float, float, float, int]:
    """Each region with no other to learn from: relative WIS on both scales over all of them,
    95% coverage, and how many beat no change."""
    tests = [
        run(counts[[name]], first, last, None if sites is None else sites[[name]])
        for name in counts.columns
    ]

    def relative(score: str) -> float:
        own, baseline = (
            np.nansum([getattr(test.scores[member], score) for test in tests])
            for member in (DEFAULT, BASELINE)
        )
        return float(own / baseline)

    coverage = float(np.nanmean([test.scores[DEFAULT].in_95 for test in tests]))
    wins = sum(int(track_record(test).relative_wis[-1] < 1) for test in tests)
    return relative("wis"), relative("log_wis"), coverage, wins


def show(name: str, record: TrackRecord) -> None:
    columns = (record.relative_wis, record.relative_log_wis, record.coverage_95)
    cells = (" ".join(f"{x:.3f}" if x < 10 else f"{x:.0e}" for x in column) for column in columns)
    print(f"{name:32}", " | ".join(cells))


def show_periods(
    name: str, counts: pd.DataFrame, origins: tuple[str, ...], sites: pd.DataFrame | None = None
) -> None:
    first, chosen_to, held_from, last = origins
    show(name, track_record(run(counts, first, last, sites)))
    show("  while choosing", track_record(run(counts, first, chosen_to, sites)))
    show("  held back", track_record(run(counts, held_from, last, sites)))
    alone = run_alone(counts.drop(columns="ALL", errors="ignore"), first, last, sites)
    print("  alone: {:.3f}, log {:.3f}, coverage {:.3f}; {} beat no change".format(*alone))


def report_daily(path: Path) -> None:
    table, delays = support.read_daily(path), PATHOGENS["ancestral"]
    show_periods("daily COVID-19", table, DAILY_ORIGINS)
    full = partial(run, table, DAILY_ORIGINS[0], DAILY_ORIGINS[-1], delays=delays)
    test = full()
    for phase in get_args(Phase)[1:]:
        show(f"  {phase} weeks", track_record(test, phase=phase))
    show("  the nation", track_record(test, regions=[0]))
    for member in test.scores:
        show(f"  {member}", track_record(test, member))
    cases = support.by_region(table)
    jobs: dict[str, Callable[[], object]] = {
        "the backtest, every member": full,
        "one forecast, all regions": partial(forecast_cases, cases),
        "the Rt extensions, one region": partial(extend_rt, cases[0], delays),
    }
    for name, job in jobs.items():
        print(f"{name}: {fastest(job)[0] * 1000:.0f} ms")
    support.report_scaling("one forecast", forecast_cases, cases)


def main() -> None:
    folder = data_folder(__doc__)
    print("Weeks 1 to 4, then all four: relative WIS | on the log scale | 95% coverage")
    report_daily(folder / support.DAILY_FILE)
    for name, japanese in DISEASES.items():
        counts, sites = support.read_sentinel(folder / support.SENTINEL_FILE, japanese)
        show_periods(name, counts, SENTINEL_ORIGINS, sites)


if __name__ == "__main__":
    main()
