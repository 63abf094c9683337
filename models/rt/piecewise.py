"""The quasi-Poisson fit of an R that is constant within intervals, to delayed counts."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import linalg

from ..arrays import Floats
from ..renewal import convolve
from .reporting import overdispersion

# A loose random walk on log R. Without it, intervals shorter than the delay cannot be told apart.
_DAILY_VARIANCE = 0.15**2
_IMPORTS_PER_DAY = 0.05
_ITERATIONS = 12


def fit_piecewise_r(
    counts: Floats,
    known: Floats,
    factors: Floats,
    pressure: Floats,
    delay_pmf: Floats,
    window: int,
    step_days: int,
) -> tuple[Floats, Floats]:
    """R and the sd of log R by day, where E y_t = known_t factor_t Σ f_τ (R pressure)_(t−τ).

    Intervals of `window` days end on the last day. The fit is Fisher scoring, first as Poisson
    and then with the overdispersion that this leaves. `step_days` says how many days shared one
    original count, and so one error.
    """
    padding = -len(counts) % window
    seen = np.pad(np.where(np.isnan(counts), 0.0, known * factors), (padding, 0))
    # The share known is itself uncertain, by about half of what is still unknown.
    known = np.pad(known, (padding, 0))
    doubt = (0.5 * (1 - known)) ** 2
    observed, pressure = (np.pad(np.nan_to_num(x), (padding, 0)) for x in (counts, pressure))
    # Row k holds interval k's onsets at R = 1, from its first day on.
    spans = convolve(np.pad(pressure.reshape(-1, window), [(0, 0), (0, len(delay_pmf))]), delay_pmf)
    log_r, alpha = np.zeros(len(spans)), np.zeros(len(seen))
    for iteration in range(2 * _ITERATIONS):
        mean = convolve(np.repeat(np.exp(log_r), window) * pressure, delay_pmf) + _IMPORTS_PER_DAY
        if iteration == _ITERATIONS:
            alpha = _overdispersion(observed, seen * mean, padding, step_days)
        # Weekdays are weighted alike, so that an error in their factors cancels over a week.
        precision = 1 / (mean * (1 + (alpha + doubt) * known * mean))
        slopes = spans * np.exp(log_r)[:, None]
        score = (slopes * _by_span((observed - seen * mean) * precision, spans, window)).sum(axis=1)
        factor, pull = _penalised_information(slopes, seen * precision, log_r, window)
        log_r += np.clip(linalg.cho_solve_banded((factor, True), score - pull), -0.7, 0.7)
    sd = np.sqrt(_inverse_diagonal(factor))
    return np.repeat(np.exp(log_r), window)[padding:], np.repeat(sd, window)[padding:]


def _overdispersion(observed: Floats, expected: Floats, padding: int, step_days: int) -> Floats:
    actual, fitted = (x[padding:].reshape(-1, step_days).sum(axis=1) for x in (observed, expected))
    alpha = overdispersion(actual, fitted, step_days) * step_days
    return np.pad(np.repeat(alpha, step_days), (padding, 0))


def _by_span(daily: Floats, spans: Floats, window: int) -> Floats:
    """A daily series, laid out like `spans`."""
    length = spans.shape[1]
    return sliding_window_view(np.pad(daily, (0, length)), length)[::window][: len(spans)]


def _penalised_information(
    slopes: Floats, weight: Floats, log_r: Floats, window: int
) -> tuple[Floats, Floats]:
    """The banded Cholesky factor of the information, and the prior's pull on log R."""
    intervals, length = slopes.shape
    weighted = slopes * _by_span(weight, slopes, window)
    bands = np.zeros((-(-length // window), intervals))
    for apart in range(min(len(bands), intervals)):
        rows, days = intervals - apart, apart * window
        bands[apart, :rows] = (weighted[:rows, days:] * slopes[apart:, : length - days]).sum(axis=1)
    stiffness = 1 / (_DAILY_VARIANCE * window)
    bands[0, 1:] += stiffness
    bands[0, :-1] += stiffness
    bands[1, :-1] -= stiffness
    # A faint pull towards R = 1 keeps a series with no cases solvable.
    bands[0] += 0.01
    pull = 0.01 * log_r - stiffness * np.diff(np.pad(log_r, 1, mode="edge"), 2)
    return np.asarray(linalg.cholesky_banded(bands, lower=True), dtype=np.float64), pull


def _inverse_diagonal(factor: Floats) -> Floats:
    """The diagonal of (LLᵀ)⁻¹ from banded L, by Takahashi's recursion, in linear time."""
    width, size = factor.shape
    diagonal, corner = np.empty(size), np.zeros((width, width))
    for i in reversed(range(size)):
        below = factor[1:, i] / factor[0, i]
        corner[1:, 1:] = corner[:-1, :-1].copy()
        corner[0, 1:] = corner[1:, 0] = -corner[1:, 1:] @ below
        diagonal[i] = corner[0, 0] = factor[0, i] ** -2 - below @ corner[1:, 0]
    return diagonal
