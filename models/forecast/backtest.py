"""Repeating the forecast from past weeks, and scoring it against what was then reported."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Integers
from ..pathogens import Delays
from ..renewal import lagged
from .baseline import no_change_quantiles
from .ensemble import BASELINE, DEFAULT, Calendar, Forecaster, Model
from .extensions import extend_rt
from .peak import peak_outcomes
from .scores import is_covered, weighted_interval_score
from .weeks import HORIZONS


@dataclass(frozen=True)
class Scores:
    """One member's results [origin, region, horizon], NaN where there is no outcome or forecast.

    `log_wis` is WIS after log(1 + x). `in_50` and `in_95` are 1 where that interval held.
    """

    wis: Floats
    log_wis: Floats
    in_50: Floats
    in_95: Floats


@dataclass(frozen=True)
class Backtest:
    """The default's `quantiles` [origin, region, horizon, level] and every member's `scores`.

    `observed` and `target_steps` are each forecast week's total [origin, region, horizon] and the
    index of its last count [origin, horizon]. `trend` [origin, region] is the sign of the origin
    week's change, so it was known when the forecast was made. `peak` [origin, region, time] holds
    the chances of `PEAK_TIMES`, and `peak_outcome` [origin, region] the index of what came true.
    """

    origins: Integers
    target_steps: Integers
    quantiles: Floats
    observed: Floats
    trend: Floats
    pooled: Flags
    scores: dict[str, Scores]
    peak: Floats
    peak_outcome: Floats


def backtest_forecasts(
    cases: Floats,
    origins: Sequence[int] | Integers,
    *,
    step_days: int = 1,
    start_date: datetime.date | None = None,
    sites: Floats | None = None,
    pooled: Flags | None = None,
    delays: Delays | None = None,
    progress: Callable[[int, int], None] | None = None,
    model: Model = "regression",
    calendar: Calendar = "auto",
    japanese_sentinel: bool | None = None,
) -> Backtest:
    """From each origin, give exactly `forecast_cases(cases[:, : origin + 1], …)`, and score it.

    `origins` are indices of `cases`, all on one weekday. With `delays`, the members of
    `extend_rt` are scored too. `progress(done, total)` is called after each origin, and may
    raise to cancel.
    """
    steps, per_week = np.asarray(origins, dtype=np.int64), 7 // step_days
    if len(steps) == 0 or steps.min() < 0 or steps.max() >= cases.shape[1]:
        raise ValueError("there must be an origin, and every origin must be within the series")
    if np.ptp(steps % per_week):
        raise ValueError("origins must fall on one weekday")
    end = cases.shape[1] - (cases.shape[1] - 1 - steps[0]) % per_week
    forecaster = Forecaster(
        cases[:, :end], step_days, start_date, sites, pooled, model, calendar, japanese_sentinel
    )
    forecaster.prepare((steps // per_week).tolist())
    weeks = forecaster.weeks
    reported = weeks.reported / weeks.sites
    outcomes = np.stack([lagged(reported, -horizon).T for horizon in HORIZONS], axis=-1)
    quantiles, peaks, results = [], [], []
    for done, (step, week) in enumerate(zip(steps, steps // per_week, strict=True), 1):
        forecast = forecaster.at(week)
        members = {DEFAULT: forecast.quantiles, **forecast.members}
        if delays is not None:
            members |= _extensions(cases, sites, step, delays, step_days)
        logged = {name: np.log1p(values) for name, values in members.items()}
        logged[BASELINE] = no_change_quantiles(np.log1p(forecaster.history(week)))
        quantiles.append(forecast.quantiles)
        peaks.append(forecast.peak)
        results.append(
            {name: _score(members[name], logged[name], outcomes[week]) for name in members}
        )
        if progress is not None:
            progress(done, len(steps))
    return Backtest(
        origins=steps,
        target_steps=steps[:, None] + per_week * np.array(HORIZONS),
        quantiles=np.stack(quantiles),
        observed=outcomes[steps // per_week],
        trend=np.sign(reported - lagged(reported, 1)).T[steps // per_week],
        pooled=weeks.pooled,
        scores={name: Scores(*np.stack([r[name] for r in results], axis=1)) for name in results[0]},
        peak=np.stack(peaks),
        peak_outcome=peak_outcomes(weeks).T[steps // per_week],
    )


def _extensions(
    cases: Floats, sites: Floats | None, step: int, delays: Delays, step_days: int
) -> dict[str, Floats]:
    known = np.s_[:, : step + 1]
    extended = extend_rt(
        cases[known], delays, step_days=step_days, sites=None if sites is None else sites[known]
    )
    return {name: extension.quantiles for name, extension in extended.items()}


def _score(quantiles: Floats, logged: Floats, observed: Floats) -> Floats:
    """The fields of `Scores`, in order, on the first axis."""
    wis = weighted_interval_score(quantiles, observed)
    covered = [is_covered(quantiles, observed, probability) for probability in (0.5, 0.95)]
    fields = np.stack([wis, weighted_interval_score(logged, np.log1p(observed)), *covered])
    return np.where(np.isnan(wis), np.nan, fields)
