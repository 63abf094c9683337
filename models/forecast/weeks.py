"""Daily or weekly counts as the weekly panel that every forecast starts from.

No week's values depend on a later week. So a panel built once holds, at each week, just what a
panel that ended there would hold, and a backtest can share it among its origins.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats
from ..renewal import lagged
from ..renewal import recent_sum as recent_sum  # Released under this name.
from ..rt.counts import fill_days, find_backlogs, find_unreported

HORIZONS = (1, 2, 3, 4)
PSEUDO_CASES = 3.0
_LONGEST_GAP_WEEKS = 4


@dataclass(frozen=True)
class Weeks:
    """Arrays [region, week]; the last week ends on the last count.

    `reported` is the plain total, NaN if a day is missing. `cases` makes up for missing days,
    corrections and backlogs, and through a gap repeats the last known week, `stale` weeks old.
    `late_cases` is the part that fell in the week's last three days, NaN for weekly counts.
    `sites` is the number of reporting sites, or 1. `pooled` [region] marks those to learn from.
    """

    reported: Floats
    cases: Floats
    late_cases: Floats
    stale: Floats
    sites: Floats
    pooled: Flags

    @cached_property
    def level(self) -> Floats:
        """log((cases + 3)/sites), the scale on which changes are predicted."""
        return np.log((self.cases + PSEUDO_CASES) / self.sites)

    @cached_property
    def known_level(self) -> Floats:
        return np.where(self.stale == 0, self.level, np.nan)

    @cached_property
    def reporting(self) -> Floats:
        """How many pooled regions have a value [week]; at least 1, to divide by."""
        return np.asarray(np.maximum((~np.isnan(self.cases[self.pooled])).sum(axis=0), 1.0))

    def change(self, horizon: int) -> Floats:
        """What the level went on to do in `horizon` weeks. Unknown at the time, unlike the rest."""
        return lagged(self.known_level, -horizon) - self.known_level

    def noise(self, horizon: int) -> Floats:
        """√(0.04 h + 3/(cases + 3)): how a forecast's error varies with horizon and count."""
        return np.sqrt(0.04 * (horizon + self.stale) + PSEUDO_CASES / (self.cases + PSEUDO_CASES))


def to_weeks(
    cases: Floats, step_days: int = 1, sites: Floats | None = None, pooled: Flags | None = None
) -> Weeks:
    """Build the panel from `cases` [region, step], in which NaN is missing."""
    if step_days not in (1, 7):
        raise ValueError("step_days must be 1 or 7")
    if sites is not None and step_days == 1:
        raise ValueError("sites go with weekly counts only")
    if pooled is not None and not pooled.any():
        raise ValueError("at least one region must be pooled")
    cases = np.asarray(cases, dtype=np.float64)
    if step_days == 1:
        days = np.pad(cases, [(0, 0), (-cases.shape[1] % 7, 0)], constant_values=np.nan)
        days = days.reshape(len(cases), -1, 7)
        reported, completed = np.maximum(days.sum(axis=-1), 0), _completed(days)
        totals, late = completed.sum(axis=-1), completed[..., 4:].sum(axis=-1)
    else:
        reported, late = np.maximum(cases, 0), np.full(cases.shape, np.nan)
        totals = np.where(cases < 0, np.nan, cases)
    sites = np.ones(totals.shape) if sites is None else np.where(sites > 0, sites, np.nan)
    weeks = np.arange(totals.shape[1])
    latest = np.maximum.accumulate(np.where(np.isnan(totals + sites), -1, weeks), axis=1)
    stale = np.where((latest < 0) | (weeks - latest > _LONGEST_GAP_WEEKS), np.nan, weeks - latest)

    def carried(values: Floats) -> Floats:
        return np.where(np.isnan(stale), np.nan, np.take_along_axis(values, latest, axis=1))

    pooled = np.ones(len(cases), dtype=np.bool_) if pooled is None else pooled
    reported = np.where(np.isnan(sites), np.nan, reported)
    return Weeks(reported, carried(totals), late, stale, carried(sites), pooled)


def row_quantiles(values: Floats, levels: Floats) -> Floats:
    """np.nanquantile as [row, level], without its loop over rows or its warning on empty ones."""
    ordered = np.sort(np.hstack([values, np.full((len(values), 1), np.nan)]), axis=1)
    position = np.maximum((~np.isnan(values)).sum(axis=1) - 1, 0)[:, None] * levels
    rows = np.arange(len(values))[:, None]
    low, high = (ordered[rows, end(position).astype(np.int64)] for end in (np.floor, np.ceil))
    return np.asarray(low + (high - low) * (position % 1))


def _completed(days: Floats) -> Floats:
    """Fill the faulty days of [region, week, weekday] from the rest of their week."""
    by_weekday = np.moveaxis(days, 1, -1)
    fortnight = np.concatenate([np.moveaxis(lagged(by_weekday, 1), -1, 1), days], axis=-1)
    faulty = (find_backlogs(fortnight) | find_unreported(fortnight))[..., 7:] | ~(days >= 0)
    return fill_days(days, faulty)
