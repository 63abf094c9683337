"""Noticing a region that comes back under another name, and so would be counted twice."""

from collections.abc import Iterator

import numpy as np

from mitooshi.datasets.table import CurveTable, Key
from mitooshi.models.arrays import Integers

# Fewer or smaller counts than these may agree by chance.
_FEWEST_VALUES, _FEWEST_CASES = 3, 20


def renamed_region(old: CurveTable, new: CurveTable) -> tuple[str, str] | None:
    """A region of each that the other lacks, with the same counts on the dates that they share."""
    _, then, now = np.intersect1d(old.dates, new.dates, return_indices=True)
    gone = dict(_telling_curves(old, then, new))
    twins = ((gone[it], region) for it, region in _telling_curves(new, now, old) if it in gone)
    return next(twins, None)


def _telling_curves(
    table: CurveTable, times: Integers, other: CurveTable
) -> Iterator[tuple[tuple[Key, bytes], str]]:
    shared = set(other.labels("region"))
    for row, key in enumerate(table.keys):
        if key.region not in shared:
            values = np.nan_to_num(table.values[row, times])
            if values.sum() >= _FEWEST_CASES and len(np.unique(values)) >= _FEWEST_VALUES:
                yield (key._replace(region=""), values.tobytes()), key.region
