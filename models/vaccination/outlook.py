"""A programme carried forward: coverage, immunity and transmission under each set of ceilings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..beds.matrix import AGE_STARTS, OSAKA_NEXT_GENERATION
from ..delays import Weibull
from .ages import bands_from, merge, share_by_band, split
from .immunity import immune_share, relative_perron_root
from .rollout import roll_out

GROUP_STARTS = (12, 15, 30, 45, 65)


@dataclass(frozen=True)
class ImmunityOutlook:
    """Each is [scenario, ...], and covers the recorded days and then those of the rollout."""

    vaccinated: Floats
    """People by rollout group, [scenario, group, day]."""
    coverage: Floats
    """By the ages of the next-generation matrix, [scenario, age, day]."""
    immune: Floats

    def relative(self, days: int | slice = slice(None)) -> Floats:
        """Transmission as a share of what it would be with no vaccination, [scenario, day]."""
        return relative_perron_root(1 - self.immune.swapaxes(1, 2)[:, days], OSAKA_NEXT_GENERATION)


def look_ahead(
    vaccinated: Floats,
    population: Floats,
    ceilings: Floats,
    doses_per_day: Floats,
    days: int,
    effectiveness: Floats,
    build_up: Sequence[Weibull],
) -> ImmunityOutlook:
    """`vaccinated` is [year of age, day], `ceilings` [scenario, group] and the rest [scenario]."""
    sizes, so_far = merge(population, GROUP_STARTS), merge(vaccinated, GROUP_STARTS)
    added = roll_out(sizes, ceilings * sizes - so_far[:, -1], doses_per_day, days)
    # Within a group, doses go to those who have had none, so that no age can pass 100%.
    waiting = population - vaccinated[:, -1]
    by_year = split(np.eye(len(GROUP_STARTS)), bands_from(GROUP_STARTS), waiting)
    gained = share_by_band(by_year, population, AGE_STARTS) @ added
    coverage = _continued(share_by_band(vaccinated, population, AGE_STARTS), gained)
    built_up = np.empty_like(coverage)
    for curve in set(build_up):
        alike = np.array([other == curve for other in build_up])
        built_up[alike] = immune_share(coverage[alike], 1, curve)
    immune = effectiveness[:, None, None] * built_up
    return ImmunityOutlook(_continued(so_far, added), coverage, immune)


def _continued(past: Floats, added: Floats) -> Floats:
    shared = np.broadcast_to(past, (len(added), *past.shape))
    return np.concatenate([shared, past[:, -1:] + added], axis=-1)
