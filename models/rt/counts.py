"""Faults of reporting in a series of counts: backlogs, negative corrections, weekly totals."""

import numpy as np

from ..arrays import Flags, Floats
from ..renewal import lagged, recent_sum

# A correction is shared among enough earlier days to change none by more than this.
_LARGEST_CHANGE = 0.1
_LEAST_SOUND_DAYS = 4


def find_backlogs(cases: Floats) -> Flags:
    """Days [..., day] with over 2.5 times the cases of any other within a week, beyond chance.

    The same weekday before or after is among those compared, so a weekly cycle never counts,
    however strong. For daily counts only.
    """
    highest = np.full(cases.shape, 0.0)
    for days in range(1, 8):
        highest = np.fmax(highest, np.fmax(lagged(cases, days), lagged(cases, -days)))
    comparable = ~np.isnan(lagged(cases, 7)) | ~np.isnan(lagged(cases, -7))
    return np.asarray(comparable & (cases > 2.5 * highest + 5 * np.sqrt(highest) + 10))


def find_shortfalls(cases: Floats, backlogs: Flags) -> Flags:
    """The days whose cases a backlog holds: in the six before it, under half of a week earlier."""
    before = np.any([lagged(backlogs.astype(float), -days) == 1 for days in range(1, 7)], axis=0)
    return np.asarray(before & (cases < lagged(cases, 7) / 2))


def find_unreported(cases: Floats) -> Flags:
    """Zeros that end a daily series, for under a week, where a week before had 20 cases or more.

    Such days are a holiday or a placeholder, and taking them at their word gives a false fall.
    """
    ending = np.cumsum((cases > 0)[..., ::-1], axis=-1)[..., ::-1] == 0
    brief = ending.sum(axis=-1, keepdims=True) < 7
    return np.asarray(ending & brief & (cases == 0) & (lagged(cases, 7) >= 20))


def fill_days(days: Floats, faulty: Flags) -> Floats:
    """Fill the faulty days of [region, week, weekday] from the rest of their week, or with NaN."""
    sound = np.where(faulty, 0.0, days)
    # The weekly cycle, from the whole weeks among the last four; flat if there is none.
    whole = np.where(faulty.any(axis=-1, keepdims=True), 0.0, sound)
    cycle = np.moveaxis(recent_sum(np.moveaxis(whole, 1, -1), 4), -1, 1) + 2.0
    size = sound.sum(axis=-1) / np.maximum((cycle * ~faulty).sum(axis=-1), 1.0)
    size[(~faulty).sum(axis=-1) < _LEAST_SOUND_DAYS] = np.nan
    return np.where(faulty, size[..., None] * cycle, days)


def spread_corrections(cases: Floats, days: Flags, step_days: int = 1) -> Floats:
    """Give each of `days` an ordinary count, and move the difference to the days before it.

    Totals are kept, unless a negative count is larger than everything before it.
    """
    spread = np.array(cases, dtype=np.float64)
    for *row, day in np.argwhere(days):
        _spread_last(spread[(*row, slice(day + 1))], max(7 // step_days, 1))
    return spread


def daily_from_totals(totals: Floats, step_days: int) -> Floats:
    """Share each total among its days, at the rate of growth since the total before.

    This is exact for exponential growth. Only the first total, which borrows the second's
    growth, depends on anything later than itself.
    """
    level = np.log(np.maximum(totals, 0) + 0.5)
    growth = np.nan_to_num(level - lagged(level, 1)) / step_days
    if totals.shape[-1] > 1:
        growth[..., 0] = growth[..., 1]
    shares = np.exp(growth[..., None] * np.arange(step_days))
    daily = totals[..., None] * shares / shares.sum(axis=-1, keepdims=True)
    return np.asarray(daily.reshape(*totals.shape[:-1], totals.shape[-1] * step_days))


def _spread_last(series: Floats, steps_per_week: int) -> None:
    """Spread the last count of one series, in place."""
    before = series[:-1]
    week = before[-steps_per_week:]
    usual = float(np.median(week[week > 0])) if (week > 0).any() else 0.0
    excess, series[-1] = series[-1] - usual, usual
    if excess > 0:
        # Days that fell short are the likeliest owners of a backlog.
        shortfall = np.where(week < usual / 2, usual - week, 0.0)
        repaid = min(excess, shortfall.sum())
        week += shortfall * (repaid / shortfall.sum() if repaid else 0.0)
        excess -= repaid
    totals = np.nancumsum(series[::-1])
    span = max(int(np.searchsorted(totals, abs(excess) / _LARGEST_CHANGE)) + 1, steps_per_week)
    owners = series[-span:]
    if (total := np.nansum(owners)) > 0:
        owners *= max(1 + excess / total, 0.0)
    else:
        series[-1] = max(excess, 0.0)
