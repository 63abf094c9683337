"""How counts scatter around the epidemic: weekday factors, overdispersion and truncation."""

import numpy as np

from ..arrays import Floats
from ..delays import Distribution
from ..renewal import convolve

_WEEKS_EACH_SIDE = 8
# As many cases as this, spread evenly, are added to each weekday: small counts show no cycle.
_PRIOR_CASES = 10.0


def weekday_factors(cases: Floats) -> Floats:
    """Each day's usual share of its week, times 7, from the same weekday within eight weeks.

    The factors are local because reporting habits change over the years. NaN is a missing day.
    """
    seen = ~np.isnan(cases)
    counts = np.where(seen, cases, 0.0)
    week = np.ones(7)
    level = convolve(counts, week, lead=3) / np.maximum(convolve(seen * 1.0, week, lead=3), 1)
    # A week cut short by either end would mistake growth for a weekday effect.
    seen[..., :3] = seen[..., -3:] = False
    # Every week counts about equally once it has a few hundred cases, or a peak would rule.
    weight = seen / (1 + level / 50)
    comb = np.zeros(14 * _WEEKS_EACH_SIDE + 1)
    comb[::7] = np.bartlett(2 * _WEEKS_EACH_SIDE + 3)[1:-1]
    actual, even = (convolve(x * weight, comb, lead=len(comb) // 2) for x in (counts, level))
    return (actual + _PRIOR_CASES) / (even + _PRIOR_CASES)


def overdispersion(counts: Floats, expected: Floats, step_days: int) -> Floats:
    """α ≥ 0 in the variance μ + αμ², matched to the Pearson residuals of the weeks around."""
    # A back-projection absorbs some of the noise, and more of it when counts are weekly.
    steps, fitted_share = (28, 0.2) if step_days == 1 else (8, 0.6)
    seen = ~np.isnan(counts) & (expected > 0.5)
    pearson = (counts - expected) ** 2 / np.maximum(expected, 0.5) / (1 - fitted_share)
    weight = seen / (1 + expected / 50)
    taper = np.bartlett(2 * steps + 3)[1:-1]
    excess = convolve(np.where(seen, pearson - 1, 0.0) * weight, taper, lead=steps)
    size = convolve(expected * weight, taper, lead=steps)
    return np.asarray(np.maximum(excess, 0) / np.maximum(size, 1))


def known_share(steps: int, delay: Distribution, edition_lag: int, step_days: int = 1) -> Floats:
    """F(T − t + 1): the share of each step's events that an edition ending on day T holds.

    `edition_lag` is the days from the series' last day to T. An edition includes what was
    entered during its last day, hence the 1: Tokyo's held 6% of that day's onsets, not none.
    """
    daily = delay.cdf(np.arange(steps * step_days, 0, -1) + edition_lag)
    return np.asarray(daily.reshape(steps, step_days).mean(axis=-1))


def correct_truncation(
    counts: Floats, delay: Distribution, edition_lag: int, step_days: int = 1
) -> Floats:
    """c′/F: what counts [..., step] will grow to. NaN where under 5% can be known yet.

    `edition_lag` runs to the last day of the file's edition, never to the day of a replay: a
    later edition is complete already, and correcting it again would multiply it many times.
    """
    share = known_share(counts.shape[-1], delay, edition_lag, step_days)
    return counts / np.where(share < 0.05, np.nan, share)
