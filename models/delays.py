"""Delay distributions, and the one way of turning them into whole days.

Every `*_pmf` in this package is indexed by its lag in days, lag 0 first. A serial interval
therefore starts with a zero.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .arrays import Floats

NEGLIGIBLE_TAIL = 1e-4
LONGEST_LAG = 365


@dataclass(frozen=True)
class Weibull:
    """F(x) = 1 − exp(−(x/scale)^shape)."""

    shape: float
    scale: float

    @classmethod
    def from_moments(cls, mean: float, sd: float) -> Self:
        def inverse_variation(shape: float) -> float:
            unit = cls(shape, 1.0)
            return unit.mean / unit.sd

        shape = _solve_increasing(inverse_variation, mean / sd, 0.05, 1000.0)
        return cls(shape, mean / math.gamma(1 + 1 / shape))

    @property
    def mean(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)

    @property
    def sd(self) -> float:
        return math.sqrt(self.scale**2 * math.gamma(1 + 2 / self.shape) - self.mean**2)

    def cdf(self, days: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):  # An infinite hazard gives the right answer, 1.
            return -np.expm1(-((_not_negative(days) / self.scale) ** self.shape))


@dataclass(frozen=True)
class Gamma:
    """The gamma distribution with mean shape × scale."""

    shape: float
    scale: float

    @classmethod
    def from_moments(cls, mean: float, sd: float) -> Self:
        return cls((mean / sd) ** 2, sd**2 / mean)

    @property
    def mean(self) -> float:
        return self.shape * self.scale

    @property
    def sd(self) -> float:
        return math.sqrt(self.shape) * self.scale

    def cdf(self, days: ArrayLike) -> Floats:
        return np.asarray(special.gammainc(self.shape, _not_negative(days) / self.scale))


@dataclass(frozen=True)
class LogNormal:
    """The distribution whose logarithm is normal with mean `meanlog` and sd `sdlog`."""

    meanlog: float
    sdlog: float

    @classmethod
    def from_moments(cls, mean: float, sd: float) -> Self:
        log_variance = math.log1p((sd / mean) ** 2)
        return cls(math.log(mean) - log_variance / 2, math.sqrt(log_variance))

    @property
    def mean(self) -> float:
        return math.exp(self.meanlog + self.sdlog**2 / 2)

    @property
    def sd(self) -> float:
        return self.mean * math.sqrt(math.expm1(self.sdlog**2))

    def cdf(self, days: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):  # log 0 = −∞ gives the right answer, 0.
            score = (np.log(_not_negative(days)) - self.meanlog) / self.sdlog
        return np.asarray(special.ndtr(score))


Distribution = Weibull | Gamma | LogNormal


def discretise(
    distribution: Distribution,
    *,
    offset: float = 0.0,
    first_lag: int = 0,
    last_lag: int | None = None,
) -> Floats:
    """p_t ∝ F(t + offset) − F(t + offset − 1) for first_lag ≤ t ≤ last_lag, lag 0 first.

    An offset of 0 rounds a delay up and adds half a day to its mean, 0.5 rounds it to the
    nearest day, and 1 rounds it down. Lags before `first_lag` get zero. Without `last_lag`, the
    pmf ends where all but `NEGLIGIBLE_TAIL` has passed, and after a year at the latest.
    """
    lags = np.arange((LONGEST_LAG if last_lag is None else last_lag) + 1)
    passed = distribution.cdf(lags + offset)
    pmf = np.where(lags >= first_lag, passed - distribution.cdf(lags + offset - 1), 0.0)
    if last_lag is None:
        pmf = pmf[: max(int(np.searchsorted(passed, 1 - NEGLIGIBLE_TAIL)), first_lag) + 1]
    return np.asarray(pmf / pmf.sum())


def discretise_keeping_mean(distribution: Distribution, *, first_lag: int = 0) -> Floats:
    """`discretise`, with the offset at which the pmf has the distribution's own mean."""

    def shifted_back(days: float) -> Floats:
        return discretise(distribution, offset=-days, first_lag=first_lag)

    # Dropping the lags before the first lengthens the rest, so the offset can pass 0.5.
    days = _solve_increasing(lambda days: mean_lag(shifted_back(days)), distribution.mean, -1, 1)
    return shifted_back(days)


def epiestim_serial_interval_pmf(mean: float, sd: float, last_lag: int) -> Floats:
    """EpiEstim's `discr_si` (Cori et al. 2013), lag 0 first and not normalised.

    The interval is one day plus a gamma delay, and each value is shared between the two nearest
    days. That is the second difference of H(x) = ∫₀ˣ F = x F(x) − (mean − 1) F₊(x), where F₊ has
    a shape greater by one.
    """
    if mean <= 1:
        raise ValueError("the mean serial interval must be over one day")
    delay = Gamma.from_moments(mean - 1, sd)
    days = np.arange(-2.0, last_lag + 1)
    integral = days * delay.cdf(days) - delay.mean * Gamma(delay.shape + 1, delay.scale).cdf(days)
    return np.maximum(np.diff(integral, 2), 0.0)


def censored_cdf(
    mean: ArrayLike, sd: ArrayLike, last_lag: int, family: Literal["gamma", "lognormal"] = "gamma"
) -> Floats:
    """P(two events' dates differ by at most t), as [..., t], for many means and sds at once.

    The first event falls at any time of its day, so this is H(t + 1) − H(t), with
    H(x) = ∫₀ˣ F = x F(x) − mean F₊(x) and F₊ the length-biased F. It keeps the mean exactly.
    """
    means = np.asarray(mean, dtype=np.float64)[..., None]
    variation = (np.asarray(sd)[..., None] / means) ** 2
    days = np.arange(1.0, last_lag + 2)
    if family == "gamma":
        shape, scaled = 1 / variation, days / (means * variation)
        passed = special.gammainc(shape, scaled)
        biased = passed - np.exp(shape * np.log(scaled) - scaled - special.gammaln(shape + 1))
    else:
        sdlog = np.sqrt(np.log1p(variation))
        score = np.log(days / means) / sdlog + sdlog / 2
        passed, biased = special.ndtr(score), special.ndtr(score - sdlog)
    cdf = np.diff(days * passed - means * biased, prepend=0.0)
    return np.asarray(np.maximum.accumulate(np.clip(cdf, 0, 1), axis=-1))


def gamma_pmfs(mean: ArrayLike, sd: ArrayLike, *, first_lag: int = 0) -> Floats:
    """`first_lag` days plus a censored gamma delay, as [run, lag], or one row if all are alike.

    Each row ends at its own negligible tail, so it does not depend on the rows beside it.
    """
    means, sds = np.broadcast_arrays(np.atleast_1d(mean) - first_lag, sd)
    if (means == means[0]).all() and (sds == sds[0]).all():
        means, sds = means[:1], sds[:1]
    reach = means + 12 * np.maximum(sds, sds**2 / means)
    cdf = censored_cdf(means, sds, min(math.ceil(reach.max()) + 1, LONGEST_LAG))
    pmf = np.diff(cdf, prepend=0.0)
    pmf[cdf - pmf > 1 - NEGLIGIBLE_TAIL / 10] = 0
    pmf = pmf[:, : np.flatnonzero(pmf.any(axis=0))[-1] + 1]
    return np.hstack([np.zeros((len(pmf), first_lag)), pmf / pmf.sum(axis=1, keepdims=True)])


def mean_lag(pmf: Floats) -> float:
    """Σ t p_t, in days."""
    return float(np.arange(len(pmf)) @ pmf)


def lag_quantile(pmf: Floats, share: float) -> int:
    """The first lag by which this share of the delays has passed."""
    return min(int(np.searchsorted(np.cumsum(pmf), share)), len(pmf) - 1)


def _not_negative(days: ArrayLike) -> Floats:
    return np.maximum(np.asarray(days, dtype=np.float64), 0.0)


def _solve_increasing(
    function: Callable[[float], float], target: float, low: float, high: float
) -> float:
    """Bisection, because importing scipy.optimize would slow every start."""
    for _ in range(44):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) < target else (low, middle)
    return (low + high) / 2
