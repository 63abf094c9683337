"""A programme carried forward: coverage, immunity and transmission under each set of ceilings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.arrays import Floats
from models.beds.matrix import AGE_STARTS, OSAKA_NEXT_GENERATION
from models.delays import Weibull
from models.vaccination.ages import bands_from, merge, share_by_band, split
from models.vaccination.immunity import immune_share, relative_perron_root
from models.vaccination.rollout import roll_out

GROUP_STARTS = (12, 15, 30, 45, 65)


@dataclass(frozen=True)
class Outlook:
    """Each is [scenario, ...], and covers the recorded days and then those of the rollout."""

    vaccinated: Floats
    """People by rollout group, [scenario, group, day]."""
    coverage: Floats
    """By the ages of the next-generation matrix, [scenario, age, day]."""
    immune: Floats
    relative: Floats


def look_ahead(
    vaccinated: Floats,
    population: Floats,
    ceilings: Sequence[Sequence[float]],
    doses_per_day: float,
    days: int,
    effectiveness: float,
    build_up: Weibull,
) -> Outlook:
    """`vaccinated` is [year of age, day] and `ceilings` is [scenario, group]."""
    by_group, coverage = rolled_out(vaccinated, population, np.array(ceilings), doses_per_day, days)
    immune = immune_share(coverage, effectiveness, build_up)
    relative = relative_perron_root(1 - immune.swapaxes(1, 2), OSAKA_NEXT_GENERATION)
    return Outlook(by_group, coverage, immune, relative)


def rolled_out(
    vaccinated: Floats,
    population: Floats,
    ceilings: Floats,
    doses_per_day: Floats | float,
    days: int,
) -> tuple[Floats, Floats]:
    """An `Outlook`'s `vaccinated` and `coverage`."""
    sizes, so_far = merge(population, GROUP_STARTS), merge(vaccinated, GROUP_STARTS)
    added = roll_out(sizes, ceilings * sizes - so_far[:, -1], doses_per_day, days)
    # Within a group, doses go to those who have had none, so that no age can pass 100%.
    waiting = population - vaccinated[:, -1]
    by_year = split(np.eye(len(GROUP_STARTS)), bands_from(GROUP_STARTS), waiting)
    gained = share_by_band(by_year, population, AGE_STARTS) @ added
    coverage = _continued(share_by_band(vaccinated, population, AGE_STARTS), gained)
    return _continued(so_far, added), coverage


def _continued(past: Floats, added: Floats) -> Floats:
    shared = np.broadcast_to(past, (len(added), *past.shape))
    return np.concatenate([shared, past[:, -1:] + added], axis=-1)
