"""`outbreak`: how fast and how severe, from the first weeks."""

from datetime import date, timedelta
from typing import Any

import numpy as np

from mitooshi.analyses.core import Analysis, Context, Result, Table, known, long_table, stack
from mitooshi.analyses.exploring import Exploration, Metric, Runs, Span, Sweep, Varied, explorable
from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.outbreak.estimates import MEASURE_OF, Estimates, reproduction_number
from mitooshi.analyses.outbreak.first_weeks_parameters import (
    OutbreakParameters,
    resolve,
    usual_delays,
)
from mitooshi.analyses.outbreak.first_weeks_wording import answer, cautions, severity_status
from mitooshi.analyses.outbreak.selection import is_simulated
from mitooshi.datasets.sample.outbreak import TRUTH
from mitooshi.models.arrays import Floats
from mitooshi.models.outbreak.delay_fit import passed_by
from mitooshi.models.outbreak.growth import FEWEST_DAYS, Z95
from mitooshi.models.outbreak.severity import Share, point_share

_REPLAYED = 7
_REPLAY_COLUMNS = "r r_lower r_upper cfr_naive cfr cfr_lower cfr_upper"
_LEAST_REPORTED = 0.2


def compute(p: OutbreakParameters, context: Context) -> Result:
    found = p.estimates(context.data)
    figures, death = _figures(p, found)
    admission = found.admission_share(p.admission_delay)
    summary = {
        **figures,
        **_share("admission_share", admission),
        "cfr_status": severity_status(death),
        "admission_share_status": severity_status(admission),
        "cases": found.total_cases,
        "deaths": death and float(death.events),
        "admissions": admission and float(admission.events),
        "dated_by": "onset" if found.curve.by_onset else "report",
        "window_start": found.window_dates[0].item(),
        "window_end": found.curve.dates[-1].item(),
        "typed_delays": tuple(
            at for at, usual in usual_delays(found).items() if getattr(p, at) != usual
        ),
    }
    simulated = is_simulated(context.data)
    if simulated:
        truth = {"growth_rate": TRUTH.growth_rate, "r": TRUTH.r, "cfr": TRUTH.fatality}
        summary |= {f"true_{name}": value for name, value in truth.items()}
        summary["true_admission_share"] = TRUTH.admission_share
    tables = {
        "daily": _daily(p, found),
        "delays": _delays(found, simulated),
        "generation": _by_generation(p, found),
        "replay": _replay(p, context.data, found, figures),
    }
    if simulated:
        steps = len(tables["replay"]["date"])
        drawn = {name: np.full(steps, summary[name]) for name in ("true_r", "true_cfr")}
        tables["replay"] = {**tables["replay"], **drawn}
    warnings = (*cautions(p, found, death), *found.notes())
    return Result(answer(p, found, summary, death), summary, tables, warnings, found.used)


def _figures(p: OutbreakParameters, found: Estimates) -> tuple[dict[str, Any], Share | None]:
    rates = _rates(found)
    numbers = reproduction_number(rates, p.generation_mean, p.generation_sd)[0]
    death = found.share("death", *p.death_delay(found))
    names = ("growth_rate", "growth_lower", "growth_upper", "r", "r_lower", "r_upper")
    figures = dict(zip(names, map(known, (*rates, *numbers)), strict=True))
    figures["doubling_days"] = float(np.log(2) / rates[0]) if rates[0] > 1e-6 else None
    figures["halving_days"] = float(-np.log(2) / rates[0]) if rates[0] < -1e-6 else None
    return figures | _share("cfr", death), death


def _rates(found: Estimates) -> Floats:
    growth = found.growth
    return np.array([growth.rate, growth.lower, growth.upper] if growth else [np.nan] * 3)


def _share(name: str, share: Share | None) -> dict[str, float | None]:
    parts = {"_naive": "naive", "": "estimate", "_lower": "lower", "_upper": "upper"}
    return {name + end: known(getattr(share, part, np.nan)) for end, part in parts.items()}


def _daily(p: OutbreakParameters, found: Estimates) -> Table:
    curve = found.curve
    reported = np.median(curve.reported, axis=0)
    trend = np.full((3, len(curve.dates)), np.nan)
    if growth := found.growth:
        margins = np.outer([0, -Z95, Z95], growth.log_trend_sd)
        trend[:, -len(growth.log_trend) :] = np.exp(growth.log_trend + margins)
    return {
        "date": curve.dates,
        "cases": curve.counts,
        "reported_share": reported,
        "nowcast": curve.counts / np.where(reported < _LEAST_REPORTED, np.nan, reported),
        **dict(zip(("trend", "lower", "upper"), trend, strict=True)),
        "outcome_known": _outcome_known(found, found.delay_cdfs("death", *p.death_delay(found))),
    }


def _outcome_known(found: Estimates, cdfs: Floats) -> Floats:
    """Of each day's cases, those who would have died by now if they were going to."""
    since = (np.datetime64(found.seen.day) - found.curve.dates).astype(np.float64)
    return np.asarray(np.maximum(found.curve.counts, 0) * passed_by(np.median(cdfs, axis=0), since))


def _delays(found: Estimates, simulated: bool) -> Table:
    def row(name: str) -> Table:
        fit = found.delay(name)
        told = fit if fit and fit.is_settled else None
        return long_table(
            delay=name,
            mean=told.mean if told else np.nan,
            lower=fit.lower if fit and fit.pairs else np.nan,
            upper=told.upper if told else np.nan,
            n=fit.pairs if fit else 0,
            sd=told.sd if told else np.nan,
            plain_mean=fit.plain_mean if fit else np.nan,
            true_mean=getattr(TRUTH, name).mean if simulated else np.nan,
        )

    return stack(*map(row, MEASURE_OF))


def _by_generation(p: OutbreakParameters, found: Estimates) -> Table:
    """R for other means of the generation time, with its sd as set."""
    means = np.unique(np.clip(p.generation_mean * np.linspace(0.4, 2, 17), 1.5, 30).round(6))
    r, lower, upper = reproduction_number(_rates(found), means, p.generation_sd).T
    return {"generation_mean": means, "r": r, "lower": lower, "upper": upper}


def _replay(p: OutbreakParameters, data: Snapshot, found: Estimates, now: dict[str, Any]) -> Table:
    """The estimates of some earlier days. These lie on a fixed lattice, so that they are cached."""
    first: date = found.seen.cases.dates[0].item()
    span = (data.day - first).days
    offsets = range(FEWEST_DAYS - 1, span, 4 if span <= 42 else 7)[-_REPLAYED:]
    if p.death_delay(found) == found.usual_delay("death"):
        p = p.replace(death_delay_mean=None, death_delay_sd=None)  # Each day fits its own.
    days = [first + timedelta(offset) for offset in offsets]
    rows = [*(_figures(p, p.estimates(data.select(day=day)))[0] for day in days), now]
    columns = {
        name: np.array([row[name] for row in rows], float) for name in _REPLAY_COLUMNS.split()
    }
    return {"date": np.array([*days, data.day], dtype="datetime64[D]"), **columns}


def _plausible(p: OutbreakParameters) -> dict[str, Span | tuple[object, ...]]:
    spans = {name: Span.times(getattr(p, name), 0.6, 1.5) for name in _NUMBERS}
    return {**spans, "window": (14, 21, 28)}


def _sweep(p: OutbreakParameters, context: Context) -> Sweep:
    found = p.estimates(context.data)
    followed = found.followed("death")

    def sweep(varied: Varied) -> Runs:
        r = reproduction_number(_rates(found), varied["generation_mean"], varied["generation_sd"])
        delays = list(zip(varied["death_delay_mean"], varied["death_delay_sd"], strict=True))
        cdfs = {delay: found.delay_cdfs("death", *delay) for delay in set(delays)}
        cfr = np.full(len(varied), np.nan)
        if followed and followed.cases and not followed.has_unplaced:
            resolved = {delay: np.median(followed.resolved(its)) for delay, its in cdfs.items()}
            cfr = point_share(followed.events, np.array([resolved[delay] for delay in delays]))

        def curves() -> dict[str, Floats]:
            each = {delay: _outcome_known(found, its) for delay, its in cdfs.items()}
            return {"outcome_known": np.array([each[delay] for delay in delays])}

        return Runs({"r": r[:, 0], "cfr": cfr}, curves)

    return sweep


_NUMBERS = ("generation_mean", "generation_sd", "death_delay_mean", "death_delay_sd")

OUTBREAK = explorable(
    Analysis(
        id="outbreak",
        kind="estimate",
        parameters=OutbreakParameters,
        compute=compute,
        citation="first_weeks",
        resolve=resolve,
        reads=("cases",),
    ),
    Exploration(
        outcomes=(Metric("r", "ratio", capacity=1.0), Metric("cfr", "share")),
        other_figures=(Metric("doubling_days", "ratio"), Metric("admission_share", "share")),
        numbers=_NUMBERS,
        plausible=_plausible,
        sweep=_sweep,
        axis="date",
        tables=("daily", "generation", "replay"),
    ),
)
