"""Rt and cases under a chosen path of mobility, by a fitted regression."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Integers
from ..pathogens import Delays
from ..renewal import lagged
from .drivers import (
    DriverFit,
    Drivers,
    band_around,
    driver_columns,
    resample_blocks,
    to_length,
    to_rt,
    week_mean,
)
from .projection import Band, launch_from


@dataclass(frozen=True)
class DriverScenario:
    """`rt` [day] from the first provisional day, `bridge_days` before the day after the last
    count, and the expected reports `cases` [day] and `mobility` [day] after that count."""

    rt: Band
    cases: Band
    mobility: Floats
    bridge_days: int


def steady_mobility_change(points_per_week: float, days: int) -> Floats:
    """A path [day] of change from the last week's mobility: flat at 0, else rising or falling."""
    return np.asarray(points_per_week * np.arange(1.0, days + 1) / 7)


def repeated_mobility_change(mobility: Floats, start: int, days: int) -> Floats:
    """A path [day] that repeats how mobility moved after day `start`, as in a past rebound."""
    moved = _carried(to_length(week_mean(mobility)[start:], days + 1))
    return np.asarray(moved[1:] - moved[0])


def project_drivers(
    fit: DriverFit,
    drivers: Drivers,
    mobility_change: Floats,
    cases: Floats,
    delays: Delays,
    rng: np.random.Generator,
    *,
    step_days: int = 1,
    provisional_rt: Floats | None = None,
) -> DriverScenario:
    """Run the renewal equation on the regression's Rt, one day for each of `mobility_change`.

    `cases` [step] start on the drivers' first day. Mobility and temperature are read only as far
    as `cases`; temperature then changes as it did a year before, or stays level. Delta's share
    and immunity are read as far as they are given, then stay level.

    The path follows `provisional_rt` [day], from the first provisional day, for as long as that
    is known. Its last gap from the regression holds up to the last count, and then fades as
    residuals have in the past. The bands add past runs of them to the coefficients' error.
    """
    known, days = len(cases) * step_days, len(mobility_change)
    launch = launch_from(cases, delays, days=days, step_days=step_days)
    future = _extended(drivers, known, mobility_change)
    columns, immunity = driver_columns(future, known + days)
    projected = np.s_[known - launch.bridge_days :]
    design = np.stack([columns[name][projected] for name in fit.terms])
    ahead, centre = np.arange(known + days)[projected], fit.coefficients.centre @ design
    measured = np.zeros(0) if provisional_rt is None else provisional_rt[: launch.bridge_days]
    measured = measured[np.logical_and.accumulate(measured > 0)]
    response = measured / np.maximum(immunity[projected][: len(measured)], 1e-12)
    gaps = (np.log(response) if fit.form == "multiplicative" else response) - centre[
        : len(measured)
    ]
    fading, surprises = _residual_paths(fit, ahead, gaps, launch.bridge_days, rng)
    linear = np.vstack([centre, fit.draws @ design + surprises]) + fading
    rt = to_rt(linear, immunity[projected], fit.form)
    reports = launch.reports(rt)
    return DriverScenario(
        rt=band_around(rt[0], rt[1:]),
        cases=band_around(reports[0], reports[1:]),
        mobility=future.mobility[known:],
        bridge_days=launch.bridge_days,
    )


def _residual_paths(
    fit: DriverFit, days: Integers, gaps: Floats, bridge_days: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """What is left of the last residual on these days, and draws of what may be added to it.

    `gaps` are the provisional residuals of the first few.
    """
    seen = np.flatnonzero(~np.isnan(fit.residuals))
    residuals = fit.residuals[seen]
    weekly = np.nansum(fit.residuals * lagged(fit.residuals, 7)) / (residuals @ residuals + 1e-12)
    leads = np.maximum(days - seen[-1], 0)
    persistence = np.clip(weekly, 0.0, 1.0)
    kept = persistence ** (leads / 7)
    last, settled = (gaps[-1], days[0] - 1) if gaps.size else (residuals[-1], seen[-1])
    fading = last * persistence ** (np.maximum(days - settled - bridge_days, 0) / 7)
    fading[: len(gaps)] = gaps
    length = int(leads[-1]) + 1
    runs = resample_blocks(residuals, len(fit.draws), length, length, rng)
    return fading, runs[:, leads] - kept * runs[:, :1]


def _extended(drivers: Drivers, known: int, mobility_change: Floats) -> Drivers:
    total = known + len(mobility_change)

    def continued(series: Floats, change: Floats) -> Floats:
        past = to_length(series, known)
        last_week = past[~np.isnan(past)][-7:].mean()
        unknown_end = np.cumsum(~np.isnan(past[::-1]))[::-1] == 0
        return np.concatenate(
            [_carried(np.where(unknown_end, last_week, past)), last_week + change]
        )

    def level(series: Floats | None) -> Floats | None:
        return None if series is None else _carried(to_length(series, total))

    temperature = drivers.temperature
    if temperature is not None:
        last_year = lagged(to_length(week_mean(temperature[:known]), total), 365)
        seasonal = _carried(last_year[max(known - 4, 0) :])
        seasonal = np.nan_to_num(seasonal[-len(mobility_change) :] - seasonal[0])
        temperature = continued(temperature, seasonal)
    return Drivers(
        continued(drivers.mobility, mobility_change),
        temperature,
        level(drivers.delta_share),
        level(drivers.immunity),
    )


def _carried(series: Floats) -> Floats:
    """Each missing day at the last known value."""
    return series[np.maximum.accumulate(np.where(np.isnan(series), 0, np.arange(len(series))))]
