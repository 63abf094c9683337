"""Rt from one week's cases over the week before: the "simple method" (Nishiura et al. 2010)."""

import numpy as np
from scipy import special

from ..arrays import Floats
from ..renewal import lagged, trailing_sum
from .estimate import MINIMUM_CASES, RtEstimate, Withheld, is_jump, outbreak_age, withhold


def ratio_rt(cases: Floats, si_mean: float, step_days: int = 1) -> RtEstimate:
    """R_t = (cases in the 7 days to t / cases in the 7 before)^(si_mean/7).

    `step_days` is 1 for daily counts and 7 for weekly. No later count affects day t. NaN is a
    missing day; negative counts and backlogs are summed as they stand. The interval is Clopper
    and Pearson's for the later week's share of both, so it allows for Poisson noise only.
    """
    if step_days not in (1, 7):
        raise ValueError("step_days must be 1 or 7")
    cases = np.asarray(cases, dtype=np.float64)
    steps = 7 // step_days
    week = trailing_sum(cases, steps)
    before = lagged(week, steps)
    # Weeks of under one case are withheld below; the floor only keeps the arithmetic quiet.
    later, earlier = np.maximum(week, 1), np.maximum(before, 1)
    low = special.betaincinv(later, earlier + 1, 0.025)
    high = special.betaincinv(later + 1, earlier, 0.975)
    rt, lower, upper = (
        odds ** (si_mean / 7) for odds in (later / earlier, low / (1 - low), high / (1 - high))
    )
    # An outbreak's first week may be a partial one, which a weekly total does not show.
    first_age = 13 if step_days == 1 else 1 + (np.arange(cases.shape[-1]) > 1)
    reasons = {
        Withheld.TOO_FEW: week < MINIMUM_CASES,
        Withheld.TOO_EARLY: outbreak_age(cases, steps) < first_age,
        Withheld.MISSING_DAYS: np.isnan(week + before),
        Withheld.JUMP: is_jump(rt, week, steps),
    }
    reasons[Withheld.TOO_FEW] |= (before < MINIMUM_CASES) & ~reasons[Withheld.TOO_EARLY]
    return withhold(rt, lower, upper, reasons)
