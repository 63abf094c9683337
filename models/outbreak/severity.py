"""A share of cases, over those whose outcome would be known by now (Nishiura et al. 2009)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Floats


@dataclass(frozen=True)
class Share:
    """`estimate` is NaN before the first event, and where the events outnumber the cases that
    could have had one. The 95% interval holds either way."""

    events: float
    cases: float
    resolved: float
    estimate: float
    lower: float
    upper: float

    @property
    def naive(self) -> float:
        return self.events / self.cases if self.cases else np.nan


def point_share(events: float, resolved: Floats) -> Floats:
    """Events over resolved cases, at most 1. NaN if chance cannot explain an excess of events."""
    possible = (events > 0) & (events - 2 * np.sqrt(events) <= resolved) & (resolved > 0)
    return np.where(possible, events / np.maximum(resolved, max(events, 1e-9)), np.nan)


def adjusted_share(events: float, cases: float, resolved: Floats) -> Share:
    """`resolved` [draw] is Σ cases × F(days since), for each equally likely delay distribution F.

    The interval is Jeffreys's for a binomial share, averaged over the draws.
    """
    middle = np.median(resolved)
    estimate = float(point_share(events, np.asarray(middle)))
    if events and np.isnan(estimate):
        # The delay is wrong, or cases were missed. Only the share with no correction is safe.
        least = _quantiles(events, np.array([cases]))[0] if events <= cases else 0.0
        return Share(events, cases, float(middle), estimate, least, 1.0)
    lower, upper = _quantiles(events, resolved)
    upper = 1.0 if events >= middle else upper
    return Share(events, cases, float(middle), estimate, lower if events else 0.0, upper)


def _quantiles(events: float, resolved: Floats) -> list[float]:
    # With no event, Jeffreys's upper limit is too low, so it is Clopper and Pearson's.
    first = events + 0.5 if events else 1.0
    second = np.maximum(resolved - events, 0) + (0.5 if events else 1e-9)
    levels = np.array([0.025, 0.975])
    low, high = (special.betaincinv(first, at, levels) for at in (second.max(), second.min()))
    for _ in range(16 if len(second) > 1 else 0):
        middle = np.sqrt(low * high)
        under = special.betainc(first, second[:, None], middle).mean(axis=0) < levels
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    return list(map(float, high))
