"""R against the immune share, where everyone mixes alike and where ages mix as in Osaka."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..beds.matrix import OSAKA_NEXT_GENERATION
from .immunity import oldest_first, relative_eigenvalue


@dataclass(frozen=True)
class HerdCurve:
    """Each is by immune share. `r_oldest_first` takes the immune from the oldest ages."""

    immune: Floats
    r0: Floats
    r_even: Floats
    r_oldest_first: Floats


def herd_curve(r0: float, sizes: Floats, before: tuple[float, float] | None = None) -> HerdCurve:
    """`before` is an earlier R₀ and the immune share up to which it held, which has two points."""
    immune = np.arange(101) / 100
    basic = np.full(len(immune), r0)
    if before:
        earlier_r0, at = before
        first = immune[immune < at]
        immune = np.concatenate([first, [at, at], immune[immune > at]])
        basic = np.where(np.arange(len(immune)) <= len(first), earlier_r0, r0)
    by_age = relative_eigenvalue(1 - oldest_first(immune, sizes), OSAKA_NEXT_GENERATION)
    return HerdCurve(immune, basic, (1 - immune) * basic, by_age * basic)


def r_if_only_old_immune(r0: float) -> float:
    """R when everyone of 60 and over is immune, and nobody else."""
    return float(r0 * relative_eigenvalue(np.array([1.0, 1, 1, 0]), OSAKA_NEXT_GENERATION))
