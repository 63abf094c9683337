"""Whether a week's rate differs from the one before by more than chance."""

import numpy as np
from scipy import special

from ..arrays import Floats

_LEAST_RATIO = 1.1
_CHANCE = 0.025


def direction(counts: Floats, sites: Floats) -> Floats:
    """1, −1 or 0 from two weeks [..., 2]; NaN if either is missing.

    With equal rates, the later count is binomial given the sum, at its share of the sites. A
    change must pass that exact test and be of at least a tenth, since large counts pass any test.
    """
    known = np.asarray(~np.isnan(counts + sites).any(axis=-1))
    before, now = np.moveaxis(np.where(known[..., None], counts, 0), -1, 0)
    share = np.where(known, sites[..., 1] / sites.sum(axis=-1), 0.5)

    def exceeds(count: Floats, other: Floats, its_share: Floats) -> Floats:
        unlikely = special.betainc(np.maximum(count, 1), other + 1, its_share) < _CHANCE
        large = count * (1 - its_share) > _LEAST_RATIO * other * its_share
        return np.asarray(unlikely & large, dtype=np.float64)

    return np.where(known, exceeds(now, before, share) - exceeds(before, now, 1 - share), np.nan)
