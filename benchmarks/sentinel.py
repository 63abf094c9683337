"""Sentinel reports: the forecast's scores by year, how often chances came true, and speed."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from benchmarks.running import data_folder, scratch_settings
from benchmarks.timing import Timing, clock, report
from mitooshi.callbacks.opening import open_page
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.library import Library
from mitooshi.models.arrays import Floats
from mitooshi.models.forecast.backtest import Backtest, backtest_forecasts
from mitooshi.models.forecast.record import track_record
from mitooshi.models.sentinel.alerts import (
    ALERT_LEVELS,
    Levels,
    count_boundary,
    reaches,
    under_warning,
)
from mitooshi.models.sentinel.chance import chance_of_reaching
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings

# The first and last origin.
PERIODS = {
    "2024": ("2024-01-07", "2024-12-29"),
    "2025": ("2025-01-05", "2025-11-30"),
    "2025 from June": ("2025-06-01", "2025-11-30"),
    "both years": ("2024-01-07", "2025-11-30"),
}
TARGETS = {"influenza": 0.75, "covid-19": 0.75, "rsv": 0.95}
_BINS = np.array([0, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 1.001])


def backtest(counts: CaseCounts, period: str) -> Backtest:
    first, last = np.array(PERIODS[period], dtype="datetime64[D]")
    return backtest_forecasts(
        counts.counts,
        np.flatnonzero((counts.dates >= first) & (counts.dates <= last)),
        step_days=7,
        start_date=date.fromisoformat(str(counts.dates[0])),
        sites=counts.sites,
        pooled=counts.tree.is_leaf,
    )


def chances(counts: CaseCounts, levels: Levels, period: str) -> Iterator[tuple[Floats, Floats]]:
    """For each level, what was stated and what happened, wherever it did not already stand."""
    assert counts.sites is not None
    test, rates = backtest(counts, period), counts.counts / counts.sites
    warned = under_warning(rates, levels)
    for level in filter(None, (levels.warning, levels.advisory)):
        is_open = ~(warned | reaches(rates, level))[:, test.origins].T & test.pooled
        is_open &= ~np.isnan(test.observed).any(axis=-1)
        boundary = count_boundary(level, counts.sites[:, test.origins].T)
        stated = chance_of_reaching(test.quantiles[is_open], boundary[is_open])
        yield stated, np.asarray(reaches(test.observed[is_open], level).any(axis=-1), dtype=float)


def report_scores(library: Library) -> None:
    print(
        "Relative WIS, weeks 1 to 4 | their mean (target) | all four pooled | 95% coverage (0.88)"
    )
    for series, target in TARGETS.items():
        for period in PERIODS:
            record = track_record(backtest(library.cases((), series), period))
            weeks, pooled = record.relative_wis[:-1], record.relative_wis[-1]
            print(
                f"{series:10}{period:15}{' '.join(f'{x:.2f}' for x in weeks)} | "
                f"{weeks.mean():.3f} ({target}) | {pooled:.3f} | {record.coverage_95[-1]:.3f}"
            )


def report_chances(library: Library) -> None:
    for period in ("2024", "2025"):
        found = {
            name: np.hstack(list(chances(library.cases((), name), levels, period)))
            for name, levels in ALERT_LEVELS.items()
        }
        for name, (stated, happened) in (
            ("every disease", np.hstack(list(found.values()))),
            ("influenza", found["influenza"]),
        ):
            brier, usual = np.mean((stated - happened) ** 2), happened.var()
            print(f"\nChances, {name}, {period}: Brier score {brier:.4f} (base rate {usual:.4f})")
            bins = np.digitize(stated, _BINS) - 1
            for at in np.unique(bins):
                inside = bins == at
                print(
                    f"  {_BINS[at]:.0%} to {_BINS[at + 1]:.0%}: {inside.sum()} cases, "
                    f"stated {stated[inside].mean():.1%}, came true {happened[inside].mean():.1%}"
                )


def report_speed(settings: Settings) -> None:
    def opening(runner: Runner, name: str, search: str = "") -> Timing:
        return clock(lambda: open_page(runner, {"page": name, "search": search, "languages": "ja"}))

    print("\nWhole pages, with no cached result")
    runner = Runner(settings)
    report("this-week, reading the files too", opening(runner, "this-week"), 2000)
    report("this-week, another prefecture", opening(runner, "this-week", "region=Akita"), 2000)
    report("Baseline: rt, reading the files too", opening(Runner(settings), "rt"))


def main() -> None:
    with scratch_settings(data_folder(__doc__)) as settings:
        report_speed(settings)
        library = Library(settings)
        report_scores(library)
        report_chances(library)


if __name__ == "__main__":
    main()
