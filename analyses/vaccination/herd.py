"""The herd-immunity threshold, where everyone mixes alike and where ages mix as in Osaka."""

import numpy as np

from analyses.core import Table
from analyses.vaccination.immunity_parameters import ImmunityParameters
from models.arrays import Floats
from models.beds.matrix import OSAKA_NEXT_GENERATION
from models.vaccination.immunity import herd_threshold, oldest_first, relative_eigenvalue


def herd_table(p: ImmunityParameters, sizes: Floats) -> Table:
    """R against the immune share of everyone. A variant's arrival has a row on either side."""
    immune = np.arange(101) / 100
    r0 = np.full(len(immune), p.r0)
    if p.variant:
        before, after = immune[immune < p.variant_at], immune[immune > p.variant_at]
        immune = np.concatenate([before, [p.variant_at] * 2, after])
        r0 = np.where(np.arange(len(immune)) <= len(before), p.earlier_r0, p.r0)
    by_age = relative_eigenvalue(1 - oldest_first(immune, sizes), OSAKA_NEXT_GENERATION)
    return {"immune": immune, "r0": r0, "r_even": (1 - immune) * r0, "r_oldest_first": by_age * r0}


def herd_summary(p: ImmunityParameters) -> dict[str, float | None]:
    threshold = herd_threshold(p.r0)
    only_old = relative_eigenvalue(np.array([1.0, 1, 1, 0]), OSAKA_NEXT_GENERATION)
    remaining = 1 - p.variant_at
    return {
        "herd_threshold": threshold,
        "coverage_needed": threshold / p.ve if p.ve else None,
        "r_if_only_old_immune": float(p.r0 * only_old),
        "earlier_herd_threshold": herd_threshold(p.earlier_r0) if p.variant else None,
        "r_before_variant": remaining * p.earlier_r0 if p.variant else None,
        "r_after_variant": remaining * p.r0 if p.variant else None,
    }
