"""What is known at each week that bears on the next four: the regressions' columns."""

import datetime

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import ONE_DAY, Floats
from ..renewal import lagged, recent_sum
from .weeks import PSEUDO_CASES, Weeks

_YEAR = 52
# A change among this many cases a week is taken at half its face value.
_HALF_TRUSTED_CASES = 20.0


class Predictors:
    """Named columns [region, week], each from that week and earlier ones.

    Most pass through tanh, so that an extreme week cannot give an extreme forecast. Whatever is
    unknown is 0. `first_week_end` is the first week's last day, if the calendar is known.
    """

    def __init__(self, weeks: Weeks, first_week_end: datetime.date | None) -> None:
        self._shape = weeks.cases.shape
        cases = np.where(weeks.stale == 0, weeks.cases, np.nan)
        growth = _growth(cases, lagged(cases, 1), weeks.sites, lagged(weeks.sites, 1))
        self._overall = _overall_growth(cases[weeks.pooled], weeks.sites[weeks.pooled])
        self._new_year = _new_year_share(first_week_end, self._shape[1])
        known = weeks.known_level
        mean = recent_sum(known, 26) / np.maximum(recent_sum(1.0 * ~np.isnan(known), 26), 1)
        height = _bounded(weeks.level - mean)
        typical_growth = np.tanh(growth[weeks.pooled].sum(axis=0) / weeks.reporting)
        self._columns = {
            "growth": _bounded(growth),
            "growth_before": _bounded(lagged(growth, 1)),
            "overall_growth": _bounded(self._overall),
            "late_growth": _bounded(_growth(weeks.late_cases, lagged(weeks.late_cases, 1))),
            "height": height,
            # Growth from a height runs out sooner than growth from a trough.
            "growth_by_height": typical_growth * height,
            "above_quartile": _bounded(np.maximum(weeks.level - _upper_quartile(known), 0)),
            "new_year": self._new_year[1:-4],
            "new_year_before": self._new_year[:-5],
            "last_year_growth": _bounded(lagged(self._overall, _YEAR)),
        }

    def matrix(self, names: tuple[str, ...], horizon: int) -> Floats:
        """The named columns as [week, region, column]."""
        last_year = lagged(recent_sum(self._overall, horizon), _YEAR - horizon)
        last_year[:_YEAR] = 0.0
        columns = self._columns | {
            "new_year_ahead": self._new_year[1 + horizon :][: self._shape[1]],
            "last_year_change": _bounded(last_year),
        }
        # Regions lie next to each other in memory, since NumPy's loops are slow over a short axis.
        found = np.empty((self._shape[1], len(names), self._shape[0]))
        for at, name in enumerate(names):
            found[:, at] = np.broadcast_to(columns[name], self._shape).T
        return found.transpose(0, 2, 1)


def _bounded(values: Floats) -> Floats:
    return np.tanh(np.nan_to_num(values))


def _growth(
    now: Floats, before: Floats, sites: Floats | float = 1.0, sites_before: Floats | float = 1.0
) -> Floats:
    """The weekly change of log((cases + 3)/sites), shrunk where counts are small."""
    change = np.log((now + PSEUDO_CASES) / (before + PSEUDO_CASES) * sites_before / sites)
    size = (now + before) / 2
    return np.nan_to_num(change * size / (size + _HALF_TRUSTED_CASES))


def _overall_growth(cases: Floats, sites: Floats) -> Floats:
    """Growth [week] of the sum of those regions that reported in both weeks."""
    both = ~np.isnan(cases + lagged(cases, 1))
    now, before, sites_now, sites_before = (
        np.where(both, values, 0.0).sum(axis=0)
        for values in (cases, lagged(cases, 1), sites, lagged(sites, 1))
    )
    return _growth(now, before, sites_now + 1e-9, sites_before + 1e-9)


def _upper_quartile(level: Floats) -> Floats:
    """Of each region's last three years. Ranks sort several times faster than the values."""
    span, weeks = 3 * _YEAR, np.arange(level.shape[1])
    padded = np.pad(level, ((0, 0), (span - 1, 0)), constant_values=np.nan)
    order = np.argsort(padded, axis=1)
    windows = sliding_window_view(np.argsort(order, axis=1).astype(np.int32), span, axis=1)
    position = 0.75 * np.maximum(recent_sum(1.0 * ~np.isnan(level), span) - 1, 0)
    ends = np.stack([np.floor(position), np.ceil(position)], axis=1).astype(np.int64)
    ranks = np.stack([np.sort(own)[weeks, at] for own, at in zip(windows, ends, strict=True)], 1)
    low, high = (np.take_along_axis(np.sort(padded, axis=1), rank, axis=1) for rank in ranks)
    return np.asarray(low + (high - low) * (position % 1))


def _new_year_share(first_week_end: datetime.date | None, weeks: int) -> Floats:
    """The share of 29 December to 3 January, when clinics close, that falls in each week.

    It runs from the week before the first to the fourth after the last.
    """
    if first_week_end is None:
        return np.zeros(weeks + 5)
    days = np.datetime64(first_week_end) + np.arange(-13, 7 * (weeks + 3) + 1) + 3 * ONE_DAY
    since_29_december = (days - days.astype("datetime64[Y]")).astype(np.int64)
    return np.asarray((since_29_december < 6).reshape(-1, 7).sum(axis=1) / 6)
