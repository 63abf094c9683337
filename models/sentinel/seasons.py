"""Cutting weekly rates into seasons."""

import numpy as np

from ..arrays import Floats, Integers

INFLUENZA_FIRST_WEEK = 36
_SMOOTHED_WEEKS = 7


def usual_low(rates: Floats, weeks: Integers) -> int:
    """The week number around which rates are usually lowest; 1 until every week has been seen."""
    known = ~np.isnan(rates) & (weeks <= 52)
    seen = np.bincount(weeks[known] - 1, minlength=52)
    if (seen == 0).sum() > 2:
        return 1
    # Square roots keep one great epidemic from deciding alone.
    total = np.bincount(weeks[known] - 1, np.sqrt(np.maximum(rates[known], 0)), minlength=52)
    around = (np.arange(52)[:, None] + np.arange(_SMOOTHED_WEEKS) - _SMOOTHED_WEEKS // 2) % 52
    return int(np.argmin(total[around].sum(axis=1) / seen[around].sum(axis=1))) + 1
