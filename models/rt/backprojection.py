"""Infections by day from delayed counts: expectation-maximisation with smoothing (Becker 1991)."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..delays import lag_quantile
from ..renewal import convolve

# Below this share reported, the counts say less about a day than the smoothing does.
LEAST_REPORTED_SHARE = 1 / 3
_TINY = 1e-100
_TREND_DAYS = 5
_TREND_DAMPING = 0.9
_FASTEST_GROWTH = 0.4
_TREND_PRIOR_CASES = 10.0


@dataclass(frozen=True)
class BackProjection:
    """`infections` and their `reported_share` run [..., day] from `lead_days` before the first
    count. `expected` [..., step] is the fit to the counts, missing ones included."""

    infections: Floats
    reported_share: Floats
    expected: Floats
    lead_days: int


def back_project(
    counts: Floats,
    delay_pmf: Floats,
    *,
    smoothing: int = 32,
    iterations: int = 20,
    step_days: int = 1,
    factors: Floats | None = None,
    lead_days: int = 30,
) -> BackProjection:
    """Fit E y_t = w_t Σ f_d λ_(t−d), summed over each step, to counts [..., step] ≥ 0.

    Each iteration multiplies λ_s by the mean of y/E y over the counts that day s feeds, then
    smooths it with binomial weights of even order `smoothing`. A NaN count feeds nothing.
    `factors` are w [..., step], such as weekday effects or the share known so far.
    """
    if smoothing < 0 or smoothing % 2:
        raise ValueError("smoothing must be even and not negative")
    weights = np.ones(counts.shape[-1]) if factors is None else factors
    seen = np.where(np.isnan(counts), 0.0, weights)
    observed = np.where(seen > 0, counts, 0.0)

    def delayed(infections: Floats) -> Floats:
        daily = convolve(infections, delay_pmf)[..., lead_days:]
        if step_days == 1:
            return daily
        return np.asarray(daily.reshape(*counts.shape, step_days) @ np.ones(step_days))

    def credited(by_step: Floats) -> Floats:
        daily = np.zeros((*counts.shape[:-1], lead_days + counts.shape[-1] * step_days))
        daily[..., lead_days:] = by_step if step_days == 1 else np.repeat(by_step, step_days, -1)
        return convolve(daily, delay_pmf[::-1], lead=len(delay_pmf) - 1)

    share = credited(seen)
    unseen = share < 1e-12
    inverse_share = 1 / np.where(unseen, np.inf, share)
    smoother = _Smoother(smoothing, share.shape[-1], lag_quantile(delay_pmf, LEAST_REPORTED_SHARE))
    level = observed.sum(-1, keepdims=True) / np.maximum(seen.sum(-1, keepdims=True), _TINY)
    infections = np.broadcast_to(level / step_days, share.shape)
    for _ in range(iterations):
        gain = credited(observed / (delayed(infections) + _TINY)) * inverse_share + unseen
        infections = smoother(infections * gain)
    return BackProjection(infections, share, weights * delayed(infections), lead_days)


class _Smoother:
    """Binomial smoothing that carries the latest trend through the right edge.

    A plain average flattens the edge, which pulls the last fortnight's Rt towards 1: a false
    fall in a growing epidemic. So the `blind_days`, of which little has been reported, and the
    days beyond them continue the growth of the days before.
    """

    def __init__(self, order: int, days: int, blind_days: int) -> None:
        self.half = order // 2
        self.kernel = np.array([math.comb(order, i) / 2**order for i in range(order + 1)])
        self.days = days
        self.known = max(days - blind_days, 1)
        self.reach = np.cumsum(_TREND_DAMPING ** np.arange(1, days + self.half - self.known + 1))
        self.coverage = convolve(np.ones(days + self.half), self.kernel, lead=self.half)[:days]

    def __call__(self, infections: Floats) -> Floats:
        smooth = convolve(self._extended(infections), self.kernel, lead=self.half)
        return smooth[..., : self.days] / self.coverage

    def _extended(self, infections: Floats) -> Floats:
        known = infections[..., : self.known]
        last = known[..., -1:]
        before = known[..., max(self.known - 1 - _TREND_DAYS, 0), None]
        growth = np.log((last + _TREND_PRIOR_CASES) / (before + _TREND_PRIOR_CASES)) / _TREND_DAYS
        change = np.clip(growth, -_FASTEST_GROWTH, _FASTEST_GROWTH) * self.reach
        return np.concatenate([known, last * np.exp(change)], axis=-1)
