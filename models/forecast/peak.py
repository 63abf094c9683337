"""What "the peak" means: the highest week within three months either side of a forecast."""

import numpy as np
from scipy import ndimage

from ..arrays import Flags, Floats
from ..renewal import lagged
from .weeks import HORIZONS, Weeks

PEAK_TIMES = ("passed", "within_four_weeks", "later")
PEAK_WEEKS = 13
_LEAST_CASES = 20
_LEAST_WEEKS = 12
_LEAST_RISE = 3.0


def recent_max(values: Floats, weeks: int) -> Floats:
    """The highest of the last `weeks` along the last axis; NaN if none of them is known."""
    known = np.where(np.isnan(values), -np.inf, values)
    highest = ndimage.maximum_filter1d(
        known, weeks, mode="constant", cval=-np.inf, origin=(weeks - 1) // 2
    )
    return np.where(np.isinf(highest), np.nan, highest)


def peak_outcomes(weeks: Weeks) -> Floats:
    """When the peak came [region, week], as an index of `PEAK_TIMES`; NaN until that is known.

    A tie goes to the earlier week. One later week may be missing.
    """
    rates, soon = weeks.reported / weeks.sites, len(HORIZONS)
    highest = [
        recent_max(rates, PEAK_WEEKS),
        lagged(recent_max(rates, soon), -soon),
        lagged(recent_max(rates, PEAK_WEEKS - soon), -PEAK_WEEKS),
    ]
    missing = np.cumsum(np.isnan(rates), axis=1, dtype=np.float64)
    known = (lagged(missing, -PEAK_WEEKS) - missing <= 1) & ~np.isnan(rates)
    return np.where(known, np.nan_to_num(highest).argmax(axis=0), np.nan)


def is_in_wave(weeks: Weeks) -> Flags:
    """Whether there is a wave [region, week] whose peak is worth asking about.

    The week has 20 cases or more, at least a quarter of the highest rate of the last 13 weeks,
    and that is three times the lowest of the last year. There are 12 weeks of data.
    """
    level = weeks.known_level
    highest, lowest = recent_max(level, PEAK_WEEKS), -recent_max(-level, 52)
    is_wave = highest - lowest >= np.log(_LEAST_RISE)
    is_wave &= np.cumsum(~np.isnan(level), axis=1) >= _LEAST_WEEKS
    return np.asarray(is_wave & (weeks.cases >= _LEAST_CASES) & (level >= highest - np.log(4)))
