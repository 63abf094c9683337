"""How many people a place has, by year of age."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import NATION
from mitooshi.models.arrays import Floats
from mitooshi.models.vaccination import japan
from mitooshi.models.vaccination.ages import split


@dataclass(frozen=True)
class Population:
    total: float
    by_age: Floats
    records: tuple[Records, ...]
    """The file that gave the ages. With none, they are Japan's."""


def population_of(
    census: Records | None, place: tuple[str, ...], typed: float | None
) -> Population | None:
    """A typed number comes first, then a file's, and for Japan the stored census."""
    if census:
        total, profile = _counted(census, place)
    else:
        profile = japan.population_by_age()
        total = float(profile.sum()) if place == (NATION,) else 0.0
    if not (total := typed or total) > 0:
        return None
    return Population(total, profile * total / profile.sum(), (census,) if census else ())


# The library gives the same `Records` until a file changes, and a slider asks again and again.
@lru_cache(maxsize=64)
def _counted(census: Records, place: tuple[str, ...]) -> tuple[float, Floats]:
    """The total and the mix of ages. Wide bands follow Japan's profile."""
    profile = japan.population_by_age()
    if bands := census.by_band("population", place):
        counts = np.nan_to_num([curve[-1] for curve in bands.values()])
        profile = split(counts, list(bands), profile)
    return float(census.curve("population", place)[-1]), profile
