"""Unusually high weekly counts, by the improved Farrington method (Noufaily et al. 2013).

log μ = a season's level + β × week is fitted to earlier years by quasi-Poisson regression, and
fitted again with past outbreaks down-weighted. The limit is a negative binomial's 99th percentile.
"""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
from scipy import special

from ..arrays import Flags, Floats, Integers

YEARS = 5
LEAST_CASES, LEAST_CASES_WEEKS = 5, 4
_HALF_WINDOW, _PERIODS, _RECENT_WEEKS = 3, 10, 26
_OUTBREAK_RESIDUAL, _LEVEL = 2.58, 0.99
_TREND_YEARS = 3
_MOST_ITERATIONS, _TOLERANCE = 25, 1e-8
_TINY = np.finfo(float).eps


@dataclass(frozen=True)
class Limits:
    """By series. With no year to compare with, `expected` and `threshold` are NaN."""

    expected: Floats
    threshold: Floats
    signal: Flags
    """Over the threshold, with at least five cases in the last four weeks."""
    years: Integers
    """How many earlier years had counts around this week."""


@dataclass(frozen=True)
class _Fit:
    """`mean` and `leverage` are [series, week]. `now` is the mean in the week being judged."""

    mean: Floats
    leverage: Floats
    now: Floats
    dispersion: Floats
    converged: Flags


def farrington(
    counts: Floats, last_day: date, left_out: Flags | None = None, years: int = YEARS
) -> Limits:
    """Judge the last week of `counts` [series, week], which ends on `last_day`. NaN is missing.

    Weeks marked in `left_out` are no part of the baseline.
    """
    same_weeks = [_weeks_back(last_day, back) for back in range(years + 1)]
    ago = np.arange(same_weeks[-1] + _HALF_WINDOW, _RECENT_WEEKS, -1)
    held = np.where(left_out if left_out is not None else False, np.nan, counts)
    past = np.pad(held, ((0, 0), (max(ago[0] + 1 - held.shape[1], 0), 0)), constant_values=np.nan)
    past = np.where((past := past[:, -1 - ago]) < 0, np.nan, past)
    windows = np.abs(ago - np.array(same_weeks[1:])[:, None]) <= _HALF_WINDOW
    compared = (~np.isnan(past) @ windows.T).sum(axis=1)
    seasons = np.eye(_PERIODS)[_seasons(same_weeks)[ago]]

    expected, dispersion = np.where(compared > 0, 0.0, np.nan), np.ones(len(counts))
    pending = (compared > 0) & (np.nansum(past, axis=1) > 0)
    for with_trend in (True, False):
        rows = np.flatnonzero(pending & ((compared >= _TREND_YEARS) | (not with_trend)))
        fit = _reweighted(past[rows], -1.0 * ago * with_trend, seasons)
        # A trend is not followed beyond anything that has been seen.
        kept = fit.converged & (fit.now <= np.nanmax(past[rows], axis=1)) | (not with_trend)
        expected[rows[kept]], dispersion[rows[kept]] = fit.now[kept], fit.dispersion[kept]
        pending[rows[kept]] = False
    threshold = _percentile(expected, dispersion)
    enough = np.nansum(counts[:, -LEAST_CASES_WEEKS:], axis=1) >= LEAST_CASES
    return Limits(expected, threshold, enough & (counts[:, -1] > threshold), compared)


def _weeks_back(day: date, years: int) -> int:
    """To the week that ends nearest to the same date."""
    then = date(day.year - years, day.month, 1) + timedelta(day.day - 1)
    return round((day - then).days / 7)


def _seasons(same_weeks: list[int]) -> Integers:
    """By weeks ago: 0 in the window around this time of year, and 1 to 9 between windows."""
    season = np.zeros(same_weeks[-1] + _HALF_WINDOW + 1, dtype=np.int64)
    for later, earlier in pairwise(same_weeks):
        between = np.arange(earlier - _HALF_WINDOW - 1, later + _HALF_WINDOW, -1)
        for number, weeks in enumerate(np.array_split(between, _PERIODS - 1), start=1):
            season[weeks] = number
    return season


def _reweighted(past: Floats, time: Floats, seasons: Floats) -> _Fit:
    known, counts = ~np.isnan(past), np.nan_to_num(past)
    first = _quasi_poisson(counts, known.astype(float), time, seasons)
    anscombe = 1.5 * (np.cbrt(counts) ** 2 * first.mean ** (-1 / 6) - np.sqrt(first.mean))
    spread = np.sqrt(first.dispersion[:, None] * np.maximum(1 - first.leverage, _TINY))
    residual = anscombe / spread
    weights = known / np.where(residual > _OUTBREAK_RESIDUAL, residual, 1.0) ** 2
    weights *= known.sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
    second = _quasi_poisson(counts, weights, time, seasons)
    return _Fit(second.mean, second.leverage, second.now, second.dispersion, first.converged)


def _quasi_poisson(counts: Floats, weights: Floats, time: Floats, seasons: Floats) -> _Fit:
    """Iteratively reweighted least squares. Centring within seasons solves each step exactly."""
    mean, leverage = counts + 0.1, np.zeros(counts.shape)
    now, deviance = np.zeros(len(counts)), np.full(len(counts), np.inf)
    active = np.arange(len(counts))
    saturated = (weights * (special.xlogy(counts, counts) - counts)).sum(axis=1)
    for _ in range(_MOST_ITERATIONS):
        y, prior, mu = counts[active], weights[active], mean[active]
        w, z = prior * mu, np.log(mu) + y / mu - 1
        total = np.maximum(w @ seasons, 1e-300)
        mid_time, mid_z = (w * time) @ seasons / total, (w * z) @ seasons / total
        centred = time - mid_time @ seasons.T
        squares = np.maximum((w * centred**2).sum(axis=1, keepdims=True), 1e-300)
        slope = (w * centred * z).sum(axis=1, keepdims=True) / squares
        log_mean = np.clip(mid_z @ seasons.T + slope * centred, np.log(_TINY), 300)
        mean[active] = mu = np.exp(log_mean)
        now[active] = np.exp(np.minimum(mid_z - slope * mid_time, 300))[:, 0]
        leverage[active] = w * ((1 / total) @ seasons.T + centred**2 / squares)
        latest = 2 * (saturated[active] - (prior * (y * log_mean - mu)).sum(axis=1))
        moving = np.abs(latest - deviance[active]) >= _TOLERANCE * (np.abs(latest) + 0.1)
        deviance[active] = latest
        if not (active := active[moving]).size:
            break
    fitted = ((weights @ seasons) > 0).sum(axis=1) + time.any()
    freedom = np.maximum((weights > 0).sum(axis=1) - fitted, 1)
    pearson = (weights * (counts - mean) ** 2 / mean).sum(axis=1) / freedom
    converged = ~np.isin(np.arange(len(counts)), active)
    return _Fit(mean, leverage, now, np.maximum(pearson, 1), converged)


def _percentile(mean: Floats, dispersion: Floats) -> Floats:
    """Of a negative binomial with variance = dispersion × mean, by bisection over whole counts."""
    mu = np.maximum(np.nan_to_num(mean), _TINY)
    size = mu / np.maximum(dispersion - 1, _TINY)
    # By Cantelli's inequality, it is within ten standard deviations.
    low, high = np.full(len(mu), -1.0), np.ceil(mu + 10 * np.sqrt(dispersion * mu))
    while (high - low > 1).any():
        middle = np.ceil((low + high) / 2)
        spread = special.betainc(size, middle + 1, 1 / dispersion)
        reached = np.where(dispersion > 1, spread, special.pdtr(middle, mu)) >= _LEVEL
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return np.where(np.isnan(mean), np.nan, np.abs(high))  # Never −0.
