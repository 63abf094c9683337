"""Laying daily and weekly values on other days. A week is dated by its last day."""

from datetime import date

import numpy as np

from mitooshi.datasets.table import Dates
from mitooshi.models.arrays import ONE_DAY, Floats

FRESH_DAYS = 14
"""An older count no longer says how things stand."""
_LONGEST_GAP_DAYS = 56


def days_until(last_day: date, number: int) -> Dates:
    return np.datetime64(last_day) + np.arange(1 - number, 1)


def days_covered(ends: Dates, step_days: int) -> Dates:
    """Every day of these regular steps: seven for each weekly one."""
    if not ends.size:
        return ends
    return np.arange(ends[0] - (step_days - 1) * ONE_DAY, ends[-1] + ONE_DAY)


def on_dates(held: Dates, values: Floats, dates: Dates) -> Floats:
    """`values` [..., held] on other dates, NaN where it has none."""
    if not held.size:
        return np.full((*values.shape[:-1], *dates.shape), np.nan)
    at = np.minimum(np.searchsorted(held, dates), len(held) - 1)
    return np.where(held[at] == dates, values[..., at], np.nan)


def spread_over(ends: Dates, counts: Floats, step_days: int, dates: Dates) -> Floats:
    """Counts for each of `dates`, a week's being spread over its days. NaN beyond the counts."""
    index = np.searchsorted(ends, dates)
    daily = np.append(counts / step_days, np.nan)[index]
    return np.where(dates > ends[0] - step_days * ONE_DAY, daily, np.nan) if ends.size else daily


def bridged(daily: Floats) -> Floats:
    """Straight lines across gaps, and zero before the first count."""
    known = np.flatnonzero(~np.isnan(daily))
    return np.asarray(np.interp(np.arange(len(daily)), known, daily[known], left=0))


def stock_on(held: Dates, values: Floats, dates: Dates) -> Floats | None:
    """On `dates`, with gaps bridged and the last count held; None if it does not span them."""
    known = ~np.isnan(values)
    inside = held[known & (held >= dates[0] - FRESH_DAYS * ONE_DAY)]
    gaps = np.diff(np.concatenate([dates[:1], inside, dates[-1:]])).astype(int)
    if not inside.size or max(gaps[0], gaps[-1]) > FRESH_DAYS or gaps.max() > _LONGEST_GAP_DAYS:
        return None
    return np.asarray(np.interp(dates.astype(int), held[known].astype(int), values[known]))
