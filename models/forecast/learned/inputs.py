"""The network's inputs: what a week and those before it say of a region and of all regions.

They are differences of log((cases + 3)/sites), so they mean the same for any disease or country.
"""

import datetime
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Floats, Integers
from ...renewal import lagged, recent_sum
from ..holidays import CLOSURES, closure_shares
from ..peak import recent_max
from ..weeks import HORIZONS, PSEUDO_CASES, Weeks, row_quantiles

# Weeks back to the same week of each of eight earlier years.
YEAR_LAGS = np.rint(365.25 / 7 * np.arange(1, 9)).astype(np.int64)
_LAGS = (1, 2, 3, 4, 6, 8, 13)
_SEASONAL_LEADS = (-2, -1, *HORIZONS, 8)
_QUARTILES = np.array([0.25, 0.5, 0.75])


def network_inputs(
    weeks: Weeks,
    at: Integers,
    first_week_end: datetime.date | None,
    year_lags: Integers = YEAR_LAGS,
) -> Floats:
    """[week, region, input] for the weeks `at`. Whatever is unknown is 0.

    With `first_week_end`, Japan's clinic closures apply.
    """
    total_level, total_cases = _total(weeks)
    level, cases = np.vstack([weeks.level, total_level]), np.vstack([weeks.cases, total_cases])
    # Each of these describes every region, and in its last row their total.
    curves = [*_shape(level, cases, at), *_height(level, at), *_seasons(level, at, year_lags)]
    columns = [
        *(curve[:-1] for curve in curves),
        *(curve[-1] for curve in curves),
        *_share(weeks.level - total_level, at),
        *_agreement(weeks, at),
        *_history(weeks.level, at),
        *_closures(first_week_end, at),
    ]
    inputs = np.empty((len(columns), len(weeks.cases), len(at)))
    for target, column in zip(inputs, columns, strict=True):
        target[:] = column
    # An extreme week must not take the network far beyond anything that it has seen.
    inputs[np.isnan(inputs)] = 0.0
    return np.ascontiguousarray(4 * np.tanh(inputs.T / 4))


def _back(values: Floats, at: Integers, weeks: int | Integers) -> Floats:
    """The values [..., len(at)] of so many weeks earlier; NaN before the first."""
    earlier = at - weeks
    return np.where(earlier >= 0, values[..., np.maximum(earlier, 0)], np.nan)


def _recent_mean(values: Floats, weeks: int) -> Floats:
    known = recent_sum(1.0 * ~np.isnan(values), weeks)
    return np.asarray(recent_sum(values, weeks) / np.where(known > 0, known, np.nan))


def _total(weeks: Weeks) -> tuple[Floats, Floats]:
    """The level and cases [week] of all regions, chained over those known in both of two weeks."""
    cases, sites = weeks.cases[weeks.pooled], weeks.sites[weeks.pooled]
    both = ~np.isnan(cases + lagged(cases, 1))

    def level(counts: Floats, size: Floats) -> Floats:
        summed, size = (np.where(both, values, 0.0).sum(axis=0) for values in (counts, size))
        return np.asarray(np.log((summed + PSEUDO_CASES) / np.where(size > 0, size, 1.0)))

    chained = np.cumsum(level(cases, sites) - level(lagged(cases, 1), lagged(sites, 1)))
    return np.where(np.isnan(cases).all(axis=0), np.nan, chained), np.nansum(cases, axis=0)


def _shape(level: Floats, cases: Floats, at: Integers) -> Iterator[Floats]:
    """Recent growth, the count's size, and how jagged the curve has been."""
    now, counted = level[:, at], cases[:, at] + PSEUDO_CASES
    previous = now
    for lag, span in zip(_LAGS, np.diff((0, *_LAGS)), strict=True):
        earlier = _back(level, at, lag)
        yield 3 * (previous - earlier) / span
        previous = earlier
    yield np.minimum(np.log(counted), 10) / 2 - 2
    yield 3 / np.sqrt(counted)
    growth = level - lagged(level, 1)
    bend = np.abs(growth - lagged(growth, 1))
    yield np.log(_recent_mean(bend, 8)[:, at] + 0.03) + 1.5
    busy = np.where(np.isnan(bend), np.nan, np.sqrt(cases + 1))
    yield np.log(_recent_mean(bend * busy, 52)[:, at] / _recent_mean(busy, 52)[:, at] + 0.03) + 1.5


def _height(level: Floats, at: Integers) -> Iterator[Floats]:
    """Where the week stands against its own wave and earlier ones, and how much has passed."""
    now = level[:, at]
    yield now - _recent_mean(level, 26)[:, at]
    yield now - recent_max(level, 13)[:, at]
    yield (now + recent_max(-level, 26)[:, at]) / 2
    yield (recent_max(level, 52) + recent_max(-level, 52))[:, at] / 2 - 1
    # The last three months are left out, so that a record wave stands above the rest.
    yearly = recent_max(level, 52)
    peaks = np.stack([_back(yearly, at, 13 + 52 * year) for year in range(5)], axis=-1)
    usual, highest = _quantiles(peaks, np.array([0.5, 1.0]))
    yield (now - peaks[..., 0]) / 2
    yield (now - usual) / 2
    yield np.exp(np.minimum(now - highest, 1))
    passed = np.log(np.maximum(recent_sum(np.exp(level), 26), 1e-9))[:, at]
    yield passed - now - 2
    yield np.exp(np.minimum(passed - usual - 2, 1))


def _seasons(level: Floats, at: Integers, year_lags: Integers) -> Iterator[Floats]:
    """What followed this week in earlier years, how alike they were, and how this one compares."""
    now = level[:, at]

    def years(lead: int) -> Floats:
        return _back(level, at[:, None], year_lags - lead)

    then = years(0)
    for lead in _SEASONAL_LEADS:
        change = years(lead) - then
        low, median, high = _quantiles(change, _QUARTILES)
        yield 2 * median / np.sqrt(abs(lead))
        if lead in (-2, 1, 4):
            yield 2 * change[..., 0] / np.sqrt(abs(lead))
        if lead == 4:
            yield high - low
    yield (now - _quantiles(then, _QUARTILES)[1]) / 2


def _quantiles(values: Floats, levels: Floats) -> Floats:
    """[level, ...] over the last axis."""
    found = row_quantiles(values.reshape(-1, values.shape[-1]), levels)
    return found.T.reshape(len(levels), *values.shape[:-1])


def _share(share: Floats, at: Integers) -> Iterator[Floats]:
    """The region's share of the total against its usual share."""
    for span in (4, 13, 104):
        yield 2 * (share - _recent_mean(share, span))[:, at]


def _agreement(weeks: Weeks, at: Integers) -> Iterator[Floats]:
    """How the regions' growth is spread, which the total hides behind its largest ones."""
    level = weeks.level[weeks.pooled]
    for lag in (1, 3):
        low, median, high = _quantiles((level[:, at] - _back(level, at, lag)).T, _QUARTILES)
        yield 3 * median / lag
        yield 3 * (high - low) / np.sqrt(lag)
    yield np.log(np.minimum(weeks.reporting[at], 47)) / 2 - 1


def _history(level: Floats, at: Integers) -> Iterator[Floats]:
    """How much of the other inputs is known."""
    known = np.cumsum(~np.isnan(level), axis=1)[:, at]
    for span in (4, 14, 52):
        yield 1 - np.minimum(known / span, 1)
    yield (known > 54).astype(float)
    yield np.asarray(np.minimum(known / 52, 8) / 4)


def _closures(first_week_end: datetime.date | None, at: Integers) -> Floats:
    """Each closure's share of the weeks from two before to four ahead, as [input, week]."""
    span = 3 + len(HORIZONS)
    if first_week_end is None:
        return np.zeros((len(CLOSURES) * span + 1, len(at)))
    shares = closure_shares(first_week_end - datetime.timedelta(weeks=2), int(at.max()) + span)
    around = sliding_window_view(shares, span, axis=1)[:, at].transpose(0, 2, 1)
    return np.vstack([2 * around.reshape(-1, len(at)), np.ones(len(at))])
