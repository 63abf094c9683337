"""Alert levels of many districts, and of the region that they make up."""

import numpy as np

from ..arrays import Floats, Integers
from .alerts import Levels, reaches, under_warning

UNKNOWN, NONE, ADVISORY, WARNING = -1, 0, 1, 2


def level_codes(rates: Floats, levels: Levels | None) -> Integers:
    """The level in each week [..., week]; UNKNOWN with no report, or with no levels."""
    if levels is None:
        return np.full(rates.shape, UNKNOWN)
    advisory = reaches(rates, levels.advisory or np.inf)
    codes = np.where(under_warning(rates, levels), WARNING, advisory * ADVISORY)
    return np.where(np.isnan(rates), UNKNOWN, codes)


def carried(codes: Integers) -> Integers:
    """A week with no report keeps the level before it."""
    latest = np.maximum.accumulate((codes != UNKNOWN) * np.arange(codes.shape[-1]), axis=-1)
    return np.take_along_axis(codes, latest, axis=-1)


def level_by_share(codes: Integers, weights: Floats, share: float) -> Integers:
    """The highest level at which districts hold more than a share of the weight, by week.

    `codes` is [district, week] and `weights` [district]. A share of 0 asks for any one district.
    """
    standing = carried(codes)
    held = [weights @ (standing >= level) > share * weights.sum() for level in (ADVISORY, WARNING)]
    return np.where((codes == UNKNOWN).all(axis=0), UNKNOWN, np.sum(held, axis=0))


def first_crossing(codes: Integers, level: int) -> int | None:
    """The first of these weeks at a level, if the week before it is known to have been below."""
    reached = np.flatnonzero(codes >= level)
    first = int(reached[0]) if reached.size else 0
    return first if first and codes[first - 1] != UNKNOWN else None
