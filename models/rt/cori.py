"""Rt over sliding windows, as EpiEstim estimates it (Cori et al. 2013)."""

import numpy as np
from scipy import special

from ..arrays import Floats
from ..delays import Gamma, epiestim_serial_interval_pmf
from ..renewal import convolve, trailing_sum
from .counts import daily_from_totals, spread_corrections
from .estimate import (
    MINIMUM_CASES,
    RtEstimate,
    Withheld,
    is_jump,
    outbreak_age,
    quiet_days,
    withhold,
)

PRIOR = Gamma.from_moments(5.0, 5.0)
# The share of a window's infectors that may lie outside the data, and so about the bias allowed.
_UNSEEN_SHARE = 0.05


def cori_rt(
    cases: Floats, si_mean: float, si_sd: float, window: int = 7, step_days: int = 1
) -> RtEstimate:
    """The posterior R_t ~ Gamma(a + Σ c_s, rate 1/b + Σ Λ_s), Λ_s = Σ g_τ c_(s−τ).

    The sums run over the `window` days that end on t, and no later count affects day t. NaN is a
    missing day. A negative count, which EpiEstim refuses, is spread over the days before it, for
    the estimates from its own day on. Backlogs stand as they are.

    Totals of `step_days` are first shared among their days. The window then grows to whole
    steps, and there is one estimate for each step, dated by its last day.
    """
    cases = np.asarray(cases, dtype=np.float64)
    pmf = _serial_interval_pmf(si_mean, si_sd, cases.shape[-1] * step_days)
    window = -(-window // step_days) * step_days
    estimate = _estimate(np.maximum(cases, 0), pmf, window, step_days)
    for row in np.argwhere((cases < 0).any(axis=-1)):
        _apply_corrections(estimate, cases, tuple(row), pmf, window, step_days)
    return estimate


def _apply_corrections(
    estimate: RtEstimate,
    cases: Floats,
    row: tuple[int, ...],
    pmf: Floats,
    window: int,
    step_days: int,
) -> None:
    """Redo one series from each negative count to the next, as it was known at the time."""
    known = cases[row].copy()
    steps: list[int] = np.flatnonzero(known < 0).tolist()
    memory = (len(pmf) + window + 14) // step_days + 2
    for step, end in zip(steps, [*steps[1:], len(known)], strict=True):
        known[:end] = spread_corrections(known[:end], known[:end] < 0, step_days)
        start = max(step - memory, 0)
        redone = _estimate(known[start:end], pmf, window, step_days)
        for name, values in vars(redone).items():
            getattr(estimate, name)[row][step:end] = values[step - start :]


def _serial_interval_pmf(mean: float, sd: float, days: int) -> Floats:
    """Cut where the rest is below rounding error, so that EpiEstim's digits are kept."""
    delay = Gamma.from_moments(max(mean - 1, 1e-9), sd)
    reach = delay.scale * float(special.gammainccinv(delay.shape, 1e-13))
    return epiestim_serial_interval_pmf(mean, sd, min(int(reach) + 3, days))


def _estimate(counts: Floats, pmf: Floats, window: int, step_days: int) -> RtEstimate:
    cases = counts if step_days == 1 else daily_from_totals(counts, step_days)
    missing_share = convolve(np.isnan(cases).astype(np.float64), pmf)
    infectors = convolve(np.nan_to_num(cases), pmf) / np.maximum(1 - missing_share, 1e-9)
    total = trailing_sum(cases, window)
    shape, rate = PRIOR.shape + total, 1 / PRIOR.scale + trailing_sum(infectors, window)
    age = np.clip(outbreak_age(cases, quiet_days(pmf)), 0, len(pmf) - 1).astype(np.int64)
    earlier_share = trailing_sum(1 - np.cumsum(pmf)[age], window) / window
    reasons = {
        Withheld.TOO_FEW: total < MINIMUM_CASES - 1e-9,
        Withheld.TOO_EARLY: ~(earlier_share <= _UNSEEN_SHARE),
        Withheld.MISSING_DAYS: np.isnan(total)
        | (trailing_sum(missing_share, window) > _UNSEEN_SHARE * window),
        Withheld.JUMP: is_jump(shape / rate, trailing_sum(cases, 7)),
    }
    last = np.s_[..., step_days - 1 :: step_days]
    shape, rate = shape[last], rate[last]
    lower, upper = (special.gammaincinv(shape, level) / rate for level in (0.025, 0.975))
    return withhold(shape / rate, lower, upper, {why: days[last] for why, days in reasons.items()})
