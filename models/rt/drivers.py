"""Rt regressed on mobility, temperature and a variant's share. This is correlation, not cause."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Floats
from ..renewal import convolve
from .projection import Band

Form = Literal["multiplicative", "additive"]
LEAST_DAYS = 56
_BLOCK_DAYS = (21, 84)
_LEAST_R = 0.01


@dataclass(frozen=True)
class Drivers:
    """Daily series that start on Rt's first day. NaN is missing, and None leaves a term out.

    `immunity` is the factor by which immunity lowers R, from 1 (none) towards 0.
    """

    mobility: Floats
    temperature: Floats | None = None
    delta_share: Floats | None = None
    immunity: Floats | None = None


@dataclass(frozen=True)
class DriverFit:
    """The `coefficients` [term] of the `terms` that varied, the intercept first.

    They are per unit of each driver, on log R if `form` is multiplicative and on R if additive.
    `fitted` [day] has the interval of the regression line, not of a single day. `r_squared` is
    that of log Rt in both forms. `draws` [draw, term] and `residuals` [day] serve projection.
    """

    form: Form
    terms: tuple[str, ...]
    coefficients: Band
    fitted: Band
    r_squared: float
    days_used: int
    draws: Floats
    residuals: Floats


def fit_drivers(
    rt: Floats, drivers: Drivers, form: Form, rng: np.random.Generator, *, draws: int = 400
) -> DriverFit | None:
    """Least squares on the days where `rt` [day] and every driver are known.

        multiplicative:  R = immunity × exp(b₀ + b₁ mobility + b₂ temperature + b₃ Delta)
        additive:        R = immunity × (b₀ + b₁ mobility + b₂ temperature + b₃ Delta)

    Mobility and temperature enter as centred 7-day means. Residuals are autocorrelated, so the
    intervals come from resampling them in blocks of 3 to 12 weeks (Künsch 1989). None with under
    `LEAST_DAYS` days, or if the drivers cannot be told apart.
    """
    columns, immunity = driver_columns(drivers, len(rt))
    response = np.where((rt > 0) & (immunity > 0), rt, np.nan) / np.maximum(immunity, 1e-12)
    response = np.log(response) if form == "multiplicative" else response
    used = ~np.isnan(response + sum(columns.values()))
    if used.sum() < LEAST_DAYS:
        return None
    terms = tuple(n for n, x in columns.items() if n == "intercept" or np.ptp(x[used]) > 1e-6)
    design = np.stack([columns[name] for name in terms], axis=1)
    if np.linalg.matrix_rank(design[used], rtol=1e-8) < len(terms):
        return None
    solver = np.linalg.pinv(design[used])
    estimate = solver @ response[used]
    residuals = response - design @ estimate
    block = int(np.clip(used.sum() // 7, *_BLOCK_DAYS))
    # The fit absorbs about one block's worth of the residuals for each term.
    inflation = max(1 - len(terms) * block / used.sum(), 0.25) ** -0.5
    resampled = resample_blocks(residuals[used], draws, int(used.sum()), block, rng)
    drawn = estimate + inflation * resampled @ solver.T
    fitted = to_rt(design @ estimate, immunity, form)
    log_rt = np.log(rt[used])
    return DriverFit(
        form=form,
        terms=terms,
        coefficients=band_around(estimate, drawn),
        fitted=band_around(fitted, to_rt(drawn @ design.T, immunity, form)),
        r_squared=float(
            1 - np.mean((log_rt - np.log(fitted[used])) ** 2) / max(log_rt.var(), 1e-12)
        ),
        days_used=int(used.sum()),
        draws=drawn,
        residuals=residuals,
    )


def driver_columns(drivers: Drivers, days: int) -> tuple[dict[str, Floats], Floats]:
    """The regression's columns and the immunity factor, from their first `days` alone."""
    columns = {"intercept": np.ones(days), "mobility": week_mean(to_length(drivers.mobility, days))}
    if drivers.temperature is not None:
        columns["temperature"] = week_mean(to_length(drivers.temperature, days))
    if drivers.delta_share is not None:
        columns["delta_share"] = to_length(drivers.delta_share, days)
    return columns, np.ones(days) if drivers.immunity is None else to_length(drivers.immunity, days)


def to_rt(linear: Floats, immunity: Floats, form: Form) -> Floats:
    rt = np.exp(np.minimum(linear, 5.0)) if form == "multiplicative" else linear
    return np.maximum(immunity * rt, _LEAST_R)


def to_length(series: Floats, days: int) -> Floats:
    """Cut, or padded with NaN."""
    return np.concatenate([series[:days], np.full(max(days - len(series), 0), np.nan)])


def week_mean(series: Floats) -> Floats:
    """The mean of the known days within three of each; NaN if there is none."""
    total, count = (
        convolve(x, np.ones(7), lead=3) for x in (np.nan_to_num(series), 1.0 * ~np.isnan(series))
    )
    return total / np.where(count > 0, count, np.nan)


def resample_blocks(
    series: Floats, draws: int, days: int, block_days: int, rng: np.random.Generator
) -> Floats:
    """[draw, day], joined from blocks that start at random and wrap around the end."""
    starts = rng.integers(len(series), size=(draws, -(-days // block_days), 1))
    return series[(starts + np.arange(block_days)).reshape(draws, -1)[:, :days] % len(series)]


def band_around(centre: Floats, draws: Floats) -> Band:
    """With the middle 95% of `draws` [draw, ...]."""
    lower, upper = np.quantile(draws, [0.025, 0.975], axis=0)
    return Band(centre, np.minimum(lower, centre), np.maximum(upper, centre))
