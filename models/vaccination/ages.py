"""Doses, ceilings and contacts come in different age bands, so all meet in single years of age.

An array by age has `YEARS` rows, the last of which holds everyone older too.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import Flags, Floats

YEARS = 101
YOUNGEST_VACCINATED = 12

Band = tuple[int, int | None]
"""The youngest and the oldest age, the latter None if the band is open."""

WORKING_AGES: Band = (15, 64)


def bands_from(starts: Sequence[int]) -> list[Band]:
    """Bands that each run up to the next, the last being open."""
    return list(zip(starts, [*(start - 1 for start in starts[1:]), None], strict=True))


def in_band(band: Band) -> Flags:
    youngest, oldest = band
    years = np.arange(YEARS)
    return (years >= min(youngest, YEARS - 1)) & (years <= (YEARS if oldest is None else oldest))


def split(totals: Floats, bands: Sequence[Band], weights: Floats) -> Floats:
    """[band, ...] to [year, ...] in proportion to `weights`, or evenly where a band has none."""
    inside = np.array([in_band(band) for band in bands])
    shares = inside * weights
    shares = np.where(shares.any(axis=1, keepdims=True), shares, inside)
    return np.asarray((shares / shares.sum(axis=1, keepdims=True)).T @ totals)


def split_doses(doses: Floats, bands: Sequence[Band], population: Floats) -> Floats:
    """By population, with none under 12 unless the whole of their band is."""
    eligible = [
        (low, high)
        if high is not None and high < YOUNGEST_VACCINATED
        else (max(low, YOUNGEST_VACCINATED), high)
        for low, high in bands
    ]
    return split(doses, eligible, population)


def merge(by_year: Floats, starts: Sequence[int]) -> Floats:
    """[year, ...] to [band, ...]. Ages below the first band are left out."""
    return np.asarray(np.add.reduceat(by_year, list(starts), axis=0))


def share_by_band(people: Floats, population: Floats, starts: Sequence[int]) -> Floats:
    """[year, day] to the share of each band, [band, day]. An empty band has none."""
    sizes = merge(population, starts)[:, None]
    return merge(people, starts) / np.where(sizes > 0, sizes, np.inf)
