"""Rt where some cases were infected elsewhere (Thompson et al. 2019).

Imported cases infect others, but nobody here infected them:

    R_t = i_t^local / Σ g_τ (i^local + i^imported)_(t−τ)

which is the Rt of all cases times the local share of day t's infections.
"""

import numpy as np
from scipy import special

from ..arrays import Floats
from .cori import PRIOR
from .estimate import RtEstimate, Withheld, withhold


def local_rt(of_all: RtEstimate, local: Floats, everyone: Floats) -> RtEstimate:
    """From the Rt of all cases, and the local and all cases [..., day] on which each day's rests.

    Each figure moves as that of a gamma posterior does when its count falls from all to local.
    For Cori's method that is exact, and for the others it adds the noise of the smaller count.
    """
    few, many = (PRIOR.shape + np.maximum(n, 0) for n in (np.minimum(local, everyone), everyone))
    lower, upper = (
        bound * special.gammaincinv(few, level) / special.gammaincinv(many, level)
        for bound, level in ((of_all.lower, 0.025), (of_all.upper, 0.975))
    )
    reasons = {why: of_all.withheld == why for why in Withheld if why}
    reasons[Withheld.MISSING_DAYS] |= np.isnan(few)
    return withhold(of_all.rt * few / many, lower, upper, reasons)
