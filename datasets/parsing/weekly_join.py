"""Tables of single weeks or days, laid over one another on one calendar."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.table import CurveTable, Key
from mitooshi.models.arrays import ONE_DAY, Integers


@dataclass(frozen=True)
class Overlay:
    """`origins` [curve, time] is the number of the table that gave each value, or -1.

    `revisions` has each table that changed a value, after the one that had given it.
    """

    table: CurveTable
    origins: NDArray[np.int32]
    revisions: list[tuple[int, int]]


def overlaid(tables: Sequence[CurveTable], measures: Collection[str] | None = None) -> Overlay:
    """Each value comes from the last table that has it. All share a step and a weekday."""
    last = tables[-1]
    if len(tables) == 1 and measures is None:
        return Overlay(last, np.where(np.isnan(last.values), -1, 0).astype(np.int32), [])
    keys, rows_of = _numbered(tables, measures)
    start, end = min(t.dates[0] for t in tables), max(t.dates[-1] for t in tables)
    dates = np.arange(start, end + ONE_DAY, last.step_days * ONE_DAY)
    enforce("years", len(dates) * last.step_days / 366)
    enforce("values", len(keys) * len(dates))
    # By time first, so that one week's file fills one stretch of memory.
    values = np.full((len(dates), len(keys)), np.nan)
    origins = np.full(values.shape, -1, np.int32)
    revisions = []
    for number, table in enumerate(tables):
        taken, rows = rows_of[id(table.keys)]
        first = int(np.searchsorted(dates, table.dates[0]))
        cells = np.s_[first : first + len(table.dates), rows]
        new, old, given_by = table.values[taken].T, values[cells], origins[cells]
        revised = given_by[np.abs(new - old) > 0]
        revisions += [(earlier, number) for earlier in np.unique(revised).tolist()]
        values[cells] = np.where(np.isnan(new), old, new)
        origins[cells] = np.where(np.isnan(new), given_by, number)
    notes = [note for table in tables for note in table.notes]
    joined = replace(
        last,
        keys=keys,
        dates=dates,
        values=values.T,
        suppressed=np.zeros(values.T.shape, dtype=bool),
        notes=tuple({repr(note): note for note in notes}.values()),
        stated_edition=max(filter(None, (t.stated_edition for t in tables)), default=None),
    )
    return Overlay(joined, origins.T, revisions)


def _numbered(
    tables: Sequence[CurveTable], measures: Collection[str] | None
) -> tuple[tuple[Key, ...], dict[int, tuple[Integers, Integers]]]:
    """All the keys. Then, for each table's tuple of them, which are wanted and where they go.

    Years of files share a few such tuples, so each is looked through once.
    """
    numbers: dict[Key, int] = {}
    rows_of = {}
    for identity, keys in {id(table.keys): table.keys for table in tables}.items():
        taken = [at for at, key in enumerate(keys) if measures is None or key.measure in measures]
        rows = [numbers.setdefault(keys[at], len(numbers)) for at in taken]
        rows_of[identity] = np.array(taken, dtype=int), np.array(rows, dtype=int)
    return tuple(numbers), rows_of
