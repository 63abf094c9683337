"""Totals that stand among their parts in a column of ages, sexes or other groups."""

from dataclasses import replace
from functools import partial

import numpy as np

from mitooshi.datasets.ages import UNKNOWN, age_bounds
from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.parsing.reading.coded import renumbered
from mitooshi.datasets.parsing.reading.labels import RowLabels
from mitooshi.datasets.parsing.reading.plan import Plan
from mitooshi.datasets.region_tree import RegionTree
from mitooshi.datasets.table import ALL, CurveTable
from mitooshi.datasets.totals import is_repeat, total_among
from mitooshi.models.arrays import Flags, Floats, Integers


def without_double_counting(
    plan: Plan, labels: RowLabels, times: Integers, numbers: Floats
) -> Flags:
    """By row, whether to add it. Where a group's total has a row, its parts' rows are not."""
    kept = np.ones(len(times), dtype=bool)
    for label, column in zip(plan.labels, labels.columns, strict=True):
        if label.dimension not in ("group", "area") or not plan.values:
            continue
        names, length = [name or "" for name in column.values], int(times.max()) + 1
        weights = np.where(kept & np.isfinite(numbers), numbers, 0)
        curves = np.bincount(column.codes * length + times, weights, len(names) * length)
        tree = RegionTree(names, partial(np.array, curves.reshape(-1, length), np.float64))
        others = (other.codes for other in labels.columns if other is not column)
        slots = renumbered(times, *others)[0]
        stated = kept & ~np.isnan(numbers)
        for whole in dict.fromkeys(tree.parents.values()):
            totalled = np.isin(slots, slots[stated & (column.codes == names.index(whole))])
            within = np.array([whole in tree.ancestors(name) for name in names])
            kept &= ~(totalled & within[column.codes])
        kept &= ~np.array(list(map(is_repeat, names)))[column.codes] | (len(names) == 1)
    return kept


def with_totals_named(table: CurveTable) -> CurveTable:
    """An age or a stratum that is the sum of the others becomes ALL, whatever it is called."""
    counted = (name for name in table.measures if name in MEASURES and MEASURES[name].is_count)
    rows = table.rows(next(counted, ""))
    for dimension in ("age", "stratum"):
        names = table.labels(dimension)
        if ALL in names or len(names) < 2 or not rows:
            continue
        curves = np.zeros((len(names), len(table.dates)))
        codes = [names.index(getattr(table.keys[row], dimension)) for row in rows]
        np.add.at(curves, codes, np.nan_to_num(table.values[rows]))
        total = total_among(names, curves)
        if total and total != UNKNOWN and not _is_one_band(total, names):
            keys = (
                key._replace(**{dimension: ALL}) if getattr(key, dimension) == total else key
                for key in table.keys
            )
            table = replace(table, keys=tuple(keys))
    return table


def _is_one_band(age: str, ages: tuple[str, ...]) -> bool:
    """Whether it leaves out some other band, as 0-99 does not."""
    if (own := age_bounds(age)) is None:
        return False
    starts = [bounds[0] for bounds in map(age_bounds, ages) if bounds]
    return min(starts) < own[0] or (own[1] is not None and max(starts) > own[1])
