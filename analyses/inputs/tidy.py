"""A data set's counts as one tidy table."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mitooshi.datasets.ages import UNKNOWN
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.table import ALL
from mitooshi.models.arrays import Floats


def count_columns(counts: CaseCounts) -> Iterator[dict[str, NDArray[Any]]]:
    """All ages, then each band. Rows that are not `is_total` add up to the true total."""
    is_total, counts = ~counts.tree.is_leaf, _with_unassigned(counts)
    is_total = np.pad(is_total, (0, len(counts.regions) - len(is_total)))
    regions, by_age = np.array(counts.regions)[:, None], counts.by_age
    sites = np.full(counts.counts.shape, np.nan) if counts.sites is None else counts.sites
    bands = {} if by_age is None else dict(zip(counts.ages, by_age.swapaxes(0, 1), strict=True))
    if bands:  # Those of no stated age would otherwise be in no part.
        stated = np.nansum([bands[age] for age in bands if age != UNKNOWN], axis=0)
        if ((rest := counts.counts - stated) > 0).any():
            bands[UNKNOWN] = rest
    for age, cases in {ALL: counts.counts, **bands}.items():
        columns = {
            "date": counts.dates,
            "region": regions,
            "series": np.array(counts.series),
            "age": np.array(age),
            "cases": cases,
            "sites": sites,
            "rate": cases / np.where(sites > 0, sites, np.nan),
            "is_total": is_total[:, None] | (age == ALL and bool(bands)),
        }
        yield dict(zip(columns, map(np.ravel, np.broadcast_arrays(*columns.values())), strict=True))


def _with_unassigned(counts: CaseCounts) -> CaseCounts:
    """With one more region for each total that its parts fall short of, holding the rest."""
    parents = np.array([counts.tree.parents.get(name, "") for name in counts.regions])

    def rest(values: Floats, total: str) -> Floats:
        return np.asarray(
            values[counts.regions.index(total)] - np.nansum(values[parents == total], axis=0)
        )

    totals = [
        name
        for name in dict.fromkeys(parents.tolist())
        if name and (abs(rest(counts.counts, name)) > 0).any()
    ]

    def extended(values: Floats) -> Floats:
        return np.stack([*values, *(rest(values, total) for total in totals)])

    return replace(
        counts,
        regions=(*counts.regions, *(f"{total} (unassigned)" for total in totals)),
        counts=extended(counts.counts),
        sites=None if counts.sites is None else extended(counts.sites),
        by_age=None if counts.by_age is None else extended(counts.by_age),
    )
