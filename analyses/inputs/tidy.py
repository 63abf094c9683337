"""A data set's counts as one tidy table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mitooshi.datasets.ages import UNKNOWN
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.table import ALL
from mitooshi.models.arrays import Floats

UNASSIGNED = " (unassigned)"


@dataclass(frozen=True)
class _Curve:
    region: str
    age: str
    cases: Floats
    sites: Floats
    is_total: bool
    bare_rates: Floats | None = None


def count_columns(
    counts: CaseCounts, regions: Sequence[str] = (), start: date = date.min
) -> dict[str, NDArray[Any]]:
    """These regions, or all, from `start`. Rows that are not `is_total` add up to their total."""
    curves = list(_curves(counts, regions))
    seen = counts.dates >= np.datetime64(start)
    cases = np.array([curve.cases[seen] for curve in curves]).ravel()
    sites = np.array([curve.sites[seen] for curve in curves]).ravel()
    rates = cases / np.where(sites > 0, sites, np.nan)
    for curve, its_rates in zip(curves, rates.reshape(len(curves), -1), strict=True):
        if curve.bare_rates is not None:
            np.fmax(its_rates, curve.bare_rates[seen], out=its_rates)

    def each(values: Sequence[object], kind: type = object) -> NDArray[Any]:
        # As objects, since a million copies of the longest name would take far more room.
        return np.repeat(np.array(values, dtype=kind), seen.sum())

    return {
        "date": np.tile(counts.dates[seen], len(curves)),
        "region": each([curve.region for curve in curves]),
        "series": each([counts.series] * len(curves)),
        "age": each([curve.age for curve in curves]),
        "cases": cases,
        "sites": sites,
        "rate": rates,
        "is_total": each([curve.is_total for curve in curves], bool),
    }


def curves_in(counts: CaseCounts, regions: Sequence[str] = ()) -> int:
    """How many rows `count_columns` gives for each date."""
    return sum(1 for _ in _curves(counts, regions))


def _curves(counts: CaseCounts, regions: Sequence[str]) -> Iterator[_Curve]:
    rows = counts.rows(regions) if regions else range(len(counts.regions))
    row_of = {counts.regions[row]: row for row in rows}
    parts: dict[str, list[int]] = {}
    for part, whole in counts.tree.parents.items():
        if part in row_of and whole in row_of:
            parts.setdefault(whole, []).append(row_of[part])
    sites = np.full(counts.counts.shape, np.nan) if counts.sites is None else counts.sites
    for region, row in row_of.items():
        bands, is_total = _bands(counts, row), region in parts
        bare = None if counts.bare_rates is None else counts.bare_rates[row]
        yield _Curve(region, ALL, counts.counts[row], sites[row], is_total or bool(bands), bare)
        yield from (_Curve(region, age, it, sites[row], is_total) for age, it in bands.items())
    for whole, inside in parts.items():
        rest = counts.counts[row_of[whole]] - np.nansum(counts.counts[inside], axis=0)
        if _is_something(rest):
            yield _Curve(whole + UNASSIGNED, ALL, rest, np.full(rest.shape, np.nan), False)


def _bands(counts: CaseCounts, row: int) -> dict[str, Floats]:
    """With those of no stated age, who would otherwise be in no part."""
    held = () if counts.by_age is None else zip(counts.ages, counts.by_age[row], strict=True)
    bands = {age: cases for age, cases in held if not np.isnan(cases).all()}
    stated = [cases for age, cases in bands.items() if age != UNKNOWN]
    if bands and _is_something(rest := counts.counts[row] - np.nansum(stated, axis=0)):
        bands[UNKNOWN] = np.where(np.isnan(rest), bands.get(UNKNOWN, np.nan), rest)
    return bands


def _is_something(rest: Floats) -> bool:
    """More than the rounding of a sum of fractions."""
    return bool((np.abs(rest) > 1e-6).any())
