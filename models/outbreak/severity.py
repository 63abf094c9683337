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

    The interval is the binomial profile likelihood's, as in R's cfr, averaged over the draws.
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
    """The shares at which the signed likelihood root, as a chance, passes 2.5% and 97.5%."""
    others = np.maximum(np.round(resolved) - events, 0)[:, None]
    best = events / np.maximum(events + others, 1e-9)

    def log_likelihood(share: Floats) -> Floats:
        return np.asarray(special.xlogy(events, share) + special.xlog1py(others, -share))

    peak, levels = log_likelihood(best), np.array([0.025, 0.975])
    low, high = np.full(2, 1e-10), np.ones(2)
    for _ in range(26):
        middle = np.sqrt(low * high)
        drop = np.maximum(peak - log_likelihood(middle), 0)
        # With no event the root is too bold, and the chance of none is known exactly.
        root = np.sign(middle - best) * np.sqrt(2 * drop)
        under = (special.ndtr(root) if events else -np.expm1(-drop)).mean(axis=0) < levels
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    return list(map(float, high))
