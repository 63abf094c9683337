"""How many people there are of each age."""

from functools import lru_cache

import numpy as np

from analyses.vaccination.stored import stored_population
from datasets.records import Records
from models.arrays import Floats
from models.vaccination.ages import split


# The library gives the same `Records` until a file changes, and a slider asks again and again.
@lru_cache(maxsize=64)
def census_population(census: Records, regions: tuple[str, ...]) -> Floats:
    """By year of age. Wide bands follow Japan's profile, and unknown ages the known ones."""
    total = float(census.curve("population", regions)[-1])
    counts = {band: curve[-1] for band, curve in census.by_band("population", regions).items()}
    known = stored_population()
    if counts:
        known = split(np.nan_to_num(list(counts.values())), list(counts), known)
    people: Floats = known * total / known.sum()
    people.setflags(write=False)
    return people


def like_japan(people: float) -> Floats:
    """So many people, with Japan's mix of ages."""
    profile = stored_population()
    return np.asarray(people * profile / profile.sum())
