"""`blend` beside `regression`: scores in Japan and the US, how often chances came true, and speed.

The folder needs the daily COVID-19 cases and the weekly sentinel reports since 2012.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd

from benchmarks import rt_support as support
from benchmarks.running import scratch_settings
from benchmarks.timing import clock, report, report_baseline
from mitooshi.analyses.rt.peak_record import PeakRecord
from mitooshi.analyses.rt.training_panels import training_panels
from mitooshi.analyses.sentinel.this_week import THIS_WEEK
from mitooshi.datasets.cases import CaseCounts
from mitooshi.models.arrays import Flags, Floats
from mitooshi.models.forecast.backtest import Backtest, backtest_forecasts
from mitooshi.models.forecast.ensemble import BASELINE, DEFAULT, LEARNED, Model, forecast_cases
from mitooshi.models.forecast.learned.training import train_networks
from mitooshi.models.forecast.record import track_record
from mitooshi.models.forecast.scores import is_covered, weighted_interval_score
from mitooshi.models.sentinel.alerts import ALERT_LEVELS, count_boundary, reaches, under_warning
from mitooshi.models.sentinel.chance import calibrated_chance, chance_of_reaching
from mitooshi.runtime.runner import Runner

MODELS: tuple[Model, ...] = get_args(Model)
ORIGINS = np.arange("2024-01-07", "2025-12-01", 7, dtype="datetime64[D]")
IN_2025 = np.datetime64("2025-01-01") <= ORIGINS
PERIODS = {"2024": ~IN_2025, "2025": IN_2025, "both": np.ones(len(ORIGINS), dtype=bool)}
TARGETS = {"influenza": (0.60, 0.66), "covid-19": (0.68, 0.68), "rsv": (0.77, 0.83)}
_BANDS = np.array([0, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 1.001])


def backtest(
    counts: CaseCounts, model: Model, since: int = 2012, row: int | None = None
) -> Backtest:
    """From `ORIGINS`, with the data since that year, of all regions or of one alone."""
    assert counts.sites is not None
    kept = counts.dates >= np.datetime64(date(since, 1, 2))
    rows = np.s_[:] if row is None else np.s_[row : row + 1]
    return backtest_forecasts(
        counts.counts[rows, kept],
        np.searchsorted(counts.dates[kept], ORIGINS),
        step_days=7,
        start_date=counts.dates[kept][0].item(),
        sites=counts.sites[rows, kept],
        pooled=counts.tree.is_leaf[rows],
        model=model,
    )


def scores(test: Backtest, short: Backtest, origins: Flags) -> Floats:
    """Relative WIS against the baseline of `short`, and the coverage of the 50% and 95% ranges."""
    own, kept = test.scores[DEFAULT], np.ix_(origins, test.pooled)
    ratio = np.nansum(own.wis[kept]) / np.nansum(short.scores[BASELINE].wis[kept])
    return np.array([ratio, np.nanmean(own.in_50[kept]), np.nanmean(own.in_95[kept])])


def alert_chances(counts: CaseCounts, test: Backtest, origins: Flags) -> Iterator[Floats]:
    """For each level, what was stated and what happened, wherever it did not already stand."""
    assert counts.sites is not None
    levels, rates = ALERT_LEVELS[counts.series], counts.counts / counts.sites
    at = np.searchsorted(counts.dates, ORIGINS)
    for level in filter(None, (levels.warning, levels.advisory)):
        is_open = ~(under_warning(rates, levels) | reaches(rates, level))[:, at].T
        is_open &= test.pooled & origins[:, None] & ~np.isnan(test.observed).any(axis=-1)
        boundary = count_boundary(level, counts.sites[:, at].T)
        stated = chance_of_reaching(test.quantiles[is_open], boundary[is_open])
        if LEARNED in test.scores:
            stated = calibrated_chance(stated, influenza=counts.series == "influenza")
        yield np.array([stated, reaches(test.observed[is_open], level).any(axis=-1)])


def as_districts(counts: CaseCounts) -> CaseCounts:
    """Simulated: each prefecture thinned to ten sites, which has a district's counting noise."""
    assert counts.sites is not None
    sites = np.minimum(counts.sites, 10)
    whole = np.nan_to_num(counts.counts).astype(np.int64)
    kept = np.random.default_rng(0).binomial(whole, np.nan_to_num(sites / counts.sites))
    return replace(counts, counts=np.where(np.isnan(counts.counts), np.nan, kept), sites=sites)


def show_bands(name: str, stated: Floats, came: Floats) -> None:
    band = np.digitize(stated, _BANDS) - 1
    cells = (
        f"{stated[inside].mean():.0%}→{came[inside].mean():.0%} ({inside.sum()})"
        for inside in (band == at for at in np.unique(band))
    )
    print(f"{name:40} Brier {np.mean((stated - came) ** 2):.4f} ", "  ".join(cells))


def report_sentinel(diseases: dict[str, CaseCounts], periods: dict[str, Flags]) -> None:
    print("Relative WIS, 50% and 95% coverage, by period:", ", ".join(periods))
    long: dict[tuple[str, Model], Backtest] = {}
    for name, counts in diseases.items():
        if counts.period[0] > ORIGINS[0].item():
            continue
        for model in MODELS:
            long[name, model], short = (backtest(counts, model, year) for year in (2012, 2023))
            for at, (year, test) in enumerate(((2012, long[name, model]), (2023, short))):
                cells = (
                    "{:.3f} {:.0%} {:.0%}".format(*scores(test, short, origins))
                    for origins in periods.values()
                )
                target = TARGETS[name][at] if name in TARGETS and model == "blend" else ""
                print(f"{name:28}{model:11}from {year}  ", " | ".join(cells), target)
    report_chances(diseases, long, periods)


def report_chances(
    diseases: dict[str, CaseCounts],
    tests: dict[tuple[str, Model], Backtest],
    periods: dict[str, Flags],
) -> None:
    print("\nChances: stated→came true (cases). Target: within ten points from 100 cases.")
    flu, districts = diseases["influenza"], as_districts(diseases["influenza"])
    for model in MODELS:
        groups = {
            "influenza": [(flu, tests["influenza", model])],
            "influenza from 2023": [(flu, backtest(flu, model, 2023))],
            "simulated districts": [(districts, backtest(districts, model))],
            "every disease": [(diseases[name], tests[name, model]) for name in ALERT_LEVELS],
        }
        for name, group in groups.items():
            for period, origins in periods.items():
                found = [part for each in group for part in alert_chances(*each, origins)]
                show_bands(f"{model}, {name}, {period}", *np.hstack(found))
    blends = {name: test for (name, model), test in tests.items() if model == "blend"}
    for name, chosen in (("influenza", [blends["influenza"]]), ("every disease", blends.values())):
        for period, origins in periods.items():
            record = peak_record(list(chosen), origins)
            show_bands(f"peak passed, {name}, {period}", record.stated[:, 0], record.came[:, 0])
            show_bands(
                f"peak by week 4, {name}, {period}", *(1 - v[:, 2] for v in vars(record).values())
            )


def peak_record(tests: list[Backtest], origins: Flags) -> PeakRecord:
    stated, came = (
        np.concatenate([getattr(test, name)[np.ix_(origins, test.pooled)] for test in tests])
        for name in ("peak", "peak_outcome")
    )
    known = ~np.isnan(stated[..., 0] + came)
    return PeakRecord(stated[known], 1.0 * (came[known, None] == np.arange(3)))


def report_alone(counts: CaseCounts, periods: dict[str, Flags]) -> None:
    rows = np.flatnonzero(counts.tree.is_leaf).tolist()
    for model in MODELS:
        tests = [backtest(counts, model, 2023, row) for row in rows]
        means = (
            np.mean([scores(test, test, origins)[0] for test in tests])
            for origins in periods.values()
        )
        print(f"RSV, each prefecture alone, {model}:", " | ".join(f"{x:.3f}" for x in means))


def report_daily(path: Path) -> None:
    table = support.read_daily(path)
    for model in MODELS:
        test = backtest_forecasts(
            support.by_region(table),
            support.sundays(table, "2021-01-03", "2023-04-09"),
            start_date=table.index[0].date(),
            pooled=np.asarray(table.columns != "ALL"),
            model=model,
            calendar="japan",
        )
        record = track_record(test)
        columns = (record.relative_wis, record.relative_log_wis, record.coverage_95)
        print(
            f"Daily COVID-19, {model}, WIS | log | 95%:",
            " | ".join(str(c.round(3)) for c in columns),
        )


def us_race(folder: Path, model: Model) -> pd.DataFrame:
    """The hub's scores beside ours, each forecast made from that week's edition alone."""
    final = pd.read_csv(folder / "final.csv", index_col="date", parse_dates=True)
    editions = pd.read_csv(folder / "editions.csv.gz", parse_dates=["reference_date", "date"])
    rows = []
    for day, edition in editions.groupby("reference_date"):
        counts = edition.drop(columns="reference_date").set_index("date").asfreq("7D")
        quantiles = forecast_cases(support.by_region(counts), step_days=7, model=model).quantiles
        weeks = pd.date_range(counts.index[-1], periods=5, freq="7D")[1:]
        observed = support.by_region(final.reindex(weeks)[counts.columns])
        index = pd.MultiIndex.from_product([[day], counts.columns, [1, 2, 3, 4]])
        wis, held = (
            weighted_interval_score(quantiles, observed),
            is_covered(quantiles, observed, 0.95),
        )
        rows.append(pd.DataFrame({"ours": wis.ravel(), "in_95": held.ravel()}, index))
    hub = pd.read_csv(folder / "hub_wis.csv.gz", parse_dates=["reference_date"])
    return hub.join(pd.concat(rows), on=["reference_date", "region", "horizon"])


def report_us(folder: Path) -> None:
    for model in MODELS:
        race = us_race(folder, model)
        day = race["reference_date"].dt
        parts = {"2023–24": day.date < date(2024, 8, 1), "2024–25": day.date > date(2024, 8, 1)}
        for name, kept in (parts | {"2025 alone": day.year == 2025}).items():
            ours, baseline = race[kept], race["FluSight-baseline"][kept]
            cells = (
                f"{who} {ours[who].sum() / baseline[ours[who].notna()].sum():.3f}"
                for who in ("ours", "FluSight-ensemble", "UMass-flusion", "PSI-PROF")
            )
            print(f"US {name}, {model}:", ", ".join(cells), f"95% {ours['in_95'].mean():.0%}")


def report_speed(runner: Runner, *, retrain: bool) -> None:
    counts = runner.data.diseases["influenza"]
    report_baseline()
    for model in MODELS:
        once = partial(
            forecast_cases,
            counts.counts,
            step_days=7,
            start_date=counts.period[0],
            sites=counts.sites,
            pooled=counts.tree.is_leaf,
            model=model,
        )
        size = "{} regions × {} weeks".format(*counts.counts.shape)
        report(f"{model}: a forecast, {size}", min(clock(once) for _ in range(5)), 200)
        request = runner.prepare(THIS_WEEK, {"model": model})
        report(f"{model}: this-week", clock(partial(runner.run, request)), 2000)
        report(f"{model}: a 100-week backtest", clock(partial(backtest, counts, model)), 10_000)
    if retrain:
        networks = train_networks(training_panels(runner.data), np.random.default_rng(0))
        report("Retraining", clock(lambda: list(networks)), 600_000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--flusight", type=Path, help="the US hub's editions, counts and scores")
    parser.add_argument("--retrain", action="store_true", help="time the training too")
    given = parser.parse_args()
    with scratch_settings(given.data.resolve()) as settings:
        runner = Runner(settings)
        report_speed(runner, retrain=given.retrain)
        report_sentinel(runner.data.diseases, PERIODS)
        report_alone(runner.data.diseases["rsv"], PERIODS)
    report_daily(given.data / support.DAILY_FILE)
    if given.flusight:
        report_us(given.flusight)


if __name__ == "__main__":
    main()
