"""Convolution and the renewal equation, E i_t = R_t Σ g_τ i_(t−τ) (Fraser 2007).

Days run along the last axis, and any axes before it are regions, scenarios or trials.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .arrays import Floats

_BLOCK_DAYS = 32


def convolve(series: Floats, kernel: Floats, *, lead: int = 0) -> Floats:
    """y_t = Σ_τ kernel_τ x_(t+lead−τ), as long as `series`, which is zero beyond its ends.

    With no `lead` this delays the series by a pmf. A NaN spoils only the days that it reaches.
    """
    missing = np.isnan(series)
    if not missing.any():
        return _banded_product(series, kernel, lead)
    reached = _banded_product(missing.astype(np.float64), np.abs(kernel), lead) > 0
    return np.where(reached, np.nan, _banded_product(np.where(missing, 0.0, series), kernel, lead))


def trailing_sum(series: Floats, days: int) -> Floats:
    """The sum of each day and the `days` − 1 before it; NaN where any is missing or absent."""
    total = convolve(series, np.ones(days))
    total[..., : days - 1] = np.nan
    return total


def lagged(series: Floats, days: int, fill: float = np.nan) -> Floats:
    """x_(t−days), with `fill` beyond the ends. Negative `days` look ahead."""
    length = series.shape[-1]
    kept = max(length - abs(days), 0)
    moved = np.full(series.shape, fill, dtype=np.float64)
    if days >= 0:
        moved[..., length - kept :] = series[..., :kept]
    else:
        moved[..., :kept] = series[..., length - kept :]
    return moved


def renewal_step(infections: Floats, serial_interval_pmf: Floats) -> Floats:
    """Σ g_τ i_(t−τ) for the day t after the last: its expected infections at R = 1."""
    lags = min(infections.shape[-1], len(serial_interval_pmf) - 1)
    return infections[..., infections.shape[-1] - lags :] @ serial_interval_pmf[lags:0:-1]


def renew(
    history: Floats,
    rt: Floats,
    serial_interval_pmf: Floats,
    draw: Callable[[Floats], Floats] | None = None,
) -> Floats:
    """Infections on the days after `history`, one for each day of `rt`.

    `draw` turns a day's expected infections into its actual ones; without it they are equal.
    """
    past = history.shape[-1]
    leading = np.broadcast_shapes(history.shape[:-1], rt.shape[:-1])
    infections = np.empty((*leading, past + rt.shape[-1]))
    infections[..., :past] = history
    for day in range(past, infections.shape[-1]):
        expected = rt[..., day - past] * renewal_step(infections[..., :day], serial_interval_pmf)
        infections[..., day] = expected if draw is None else draw(expected)
    return infections[..., past:]


def growth_to_r(growth_rate: Floats | float, serial_interval_pmf: Floats) -> Floats:
    """R = 1/Σ g_τ e^(−rτ) for a daily growth rate r (Wallinga and Lipsitch 2007)."""
    lags = np.arange(len(serial_interval_pmf))
    exponents = np.minimum(-np.multiply.outer(growth_rate, lags), 700.0)  # e^700 still fits.
    return np.asarray(1 / (np.exp(exponents) @ serial_interval_pmf))


def _banded_product(series: Floats, kernel: Floats, lead: int) -> Floats:
    """Convolve by one matrix product over blocks of days.

    That is several times faster than a loop over lags, and unlike an FFT it keeps zeros exact.
    """
    days, reach = series.shape[-1], len(kernel) - 1
    if series.size == 0:
        return np.zeros(series.shape)
    block = days if days <= 4 * _BLOCK_DAYS else _BLOCK_DAYS
    band = _band(np.asarray(kernel, dtype=np.float64).tobytes(), block)
    rows = series.reshape(-1, days)
    start = reach - lead
    if block == days:
        return (rows @ band[start : start + days]).reshape(series.shape)
    blocks = -(-days // block)
    padded = np.zeros((len(rows), blocks * block + reach))
    padded[:, start : start + days] = rows
    row_stride, day_stride = padded.strides
    windows = np.ndarray(
        (len(rows), blocks, block + reach),
        buffer=padded,
        strides=(row_stride, block * day_stride, day_stride),
    )
    product = windows.reshape(-1, block + reach) @ band
    return np.asarray(product.reshape(len(rows), -1)[:, :days].reshape(series.shape))


@lru_cache(maxsize=32)
def _band(kernel: bytes, block: int) -> Floats:
    """The Toeplitz matrix from a block of days, and those that reach it, to the block."""
    return sliding_window_view(np.pad(np.frombuffer(kernel), block - 1), block)[::-1].copy()


def recent_sum(values: Floats, weeks: int) -> Floats:
    """The sum over the last `weeks`, or as many as there are, with NaN as nothing."""
    total = np.nancumsum(values, axis=-1)
    return total - lagged(total, weeks, fill=0.0)
