"""Rt of a variant alone, and of the rest."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Flags, Floats
from .cori import cori_rt
from .estimate import MINIMUM_CASES, Z_95, RtEstimate, Withheld, withhold

# Screening periods this far apart bear on different days' Rt, so one rerun probes them all.
_PROBES = 6


@dataclass(frozen=True)
class VariantRt:
    """Rt [step] by the date of the counts, and the `share` [step] by which they were split."""

    variant: RtEstimate
    rest: RtEstimate
    share: Floats


def variant_rt(
    cases: Floats,
    days: Floats,
    tested: Floats,
    positive: Floats,
    si_mean: float,
    si_sd: float,
    *,
    step_days: int = 1,
) -> VariantRt:
    """Split `cases` [step] by the screened share, and run `cori_rt` on each part.

    `days` [period], ascending, are the middles of the screening periods, where day 0 is the first
    day that `cases` covers. The share is interpolated between them on the logit scale, and is
    missing beyond them. The intervals add the sampling error of the share to Cori's.
    """
    screened = (tested > 0) & ~np.isnan(positive)
    days, hits, misses = days[screened], positive[screened], (tested - positive)[screened]
    middles = np.arange(len(cases), dtype=np.float64) * step_days + (step_days - 1) / 2
    logit = np.log((hits + 0.5) / (misses + 0.5))
    sd = np.sqrt(1 / (hits + 0.5) + 1 / (misses + 0.5))
    # The last row nudges no period.
    nudged = logit + sd * (np.arange(len(days)) % _PROBES == np.arange(_PROBES + 1)[:, None])
    logits = np.stack([_between(middles, days, row) for row in nudged])
    shares = special.expit(logits)

    def part(share: Floats, found: Floats) -> RtEstimate:
        runs = cori_rt(cases * share, si_mean, si_sd, step_days=step_days)
        # A window and its infectors span about two weeks.
        total = np.cumsum(found)
        recent = _between(middles, days, total) - np.nan_to_num(_between(middles - 14, days, total))
        return _with_sampling_error(runs, recent < MINIMUM_CASES)

    return VariantRt(part(shares, hits), part(1 - shares, misses), shares[-1])


def _between(at: Floats, days: Floats, values: Floats) -> Floats:
    if len(days) == 0:
        return np.full(len(at), np.nan)
    return np.asarray(np.interp(at, days, values, left=np.nan, right=np.nan))


def _with_sampling_error(runs: RtEstimate, few_screened: Flags) -> RtEstimate:
    rt = runs.rt[-1]
    sampling = Z_95**2 * (np.log(runs.rt[:-1] / rt) ** 2).sum(axis=0)
    below, above = (
        np.exp(np.sqrt(np.log(end[-1] / rt) ** 2 + sampling)) for end in (runs.lower, runs.upper)
    )
    reasons: dict[Withheld, Flags] = {
        why: runs.withheld[-1] == why for why in Withheld if why != Withheld.NO
    }
    # A nudge can tip a borderline day under the threshold, and leave it with no interval.
    reasons[Withheld.TOO_FEW] |= ~np.isnan(rt) & (few_screened | np.isnan(sampling))
    return withhold(rt, rt / below, rt * above, reasons)
