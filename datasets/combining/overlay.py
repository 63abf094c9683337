"""Tables laid over one another, each winning where it has a value."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

import numpy as np

from mitooshi.datasets.combining.calendar import is_undated
from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.table import CurveTable, Key
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Flags, Integers

LINE_LIST = "line_list"
_NOTES_OF_A_KIND = 3
_REVISED_STEPS = 7
_LONGEST_LULL = 6  # days


@dataclass(frozen=True)
class Disagreement:
    """Where a table differs from those below it. `other` is the number of one of those."""

    other: int
    count: int
    first: date
    is_revision: bool
    """Otherwise most of the dates that they share differ, as if they counted different things."""


class Overlay:
    """The tables must be in step, unless all are to go on a daily calendar."""

    def __init__(self, tables: Sequence[CurveTable], step_days: int) -> None:
        self._tables, self._step = tables, step_days
        shapes = dict.fromkeys(table.keys for table in tables)
        self._keys = tuple(dict.fromkeys(key for keys in shapes for key in keys))
        row_of = {key: row for row, key in enumerate(self._keys)}
        self._rows = cache(lambda keys: np.array([row_of[key] for key in keys]))
        first, last = min(t.dates[0] for t in tables), max(t.dates[-1] for t in tables)
        enforce("years", int((last - first).astype(int)) / 365.25)
        self._dates = np.arange(first, last + 1, step_days)
        enforce("values", len(self._keys) * len(self._dates))
        self._values = np.full((len(self._keys), len(self._dates)), np.nan)
        self._hidden = np.zeros(self._values.shape, dtype=bool)
        self._owner = np.zeros(self._values.shape, dtype=np.int16)
        self._laid: list[CurveTable] = []

    def disagreement(self, number: int) -> Disagreement | None:
        table = self._tables[number]
        cells = self._cells(table)
        apart = np.abs(self._values[cells] - table.values)
        if not (differs := apart > 0).any():
            return None
        steps, shared = differs.any(axis=0), (apart >= 0).any(axis=0).sum()
        return Disagreement(
            int(self._owner[cells][differs][0]),
            int(differs.sum()),
            table.day(int(steps.argmax())),
            bool(steps.sum() <= max(_REVISED_STEPS, shared / 2)),
        )

    def lay(self, number: int, *, with_gaps: bool = False) -> None:
        """`with_gaps` lets what this table lacks blank what is below it."""
        table = self._tables[number]
        cells, given = self._cells(table), has_value(table) | with_gaps
        if table.layout == LINE_LIST:
            self._clear_relisted(table)
        self._values[cells] = np.where(given, table.values, self._values[cells])
        self._hidden[cells] = np.where(given, table.suppressed, self._hidden[cells])
        self._owner[cells] = np.where(given, number, self._owner[cells])
        self._laid.append(table)

    def table(self, *, absent_is_zero: bool = False) -> CurveTable:
        laid = self._laid
        dated = [table for table in laid if not is_undated(table)] or laid
        are_lists = all(table.layout == LINE_LIST for table in dated)
        notes = self._fill_zeros() if are_lists or absent_is_zero else []
        stated = any(table.stated_edition for table in laid)
        defined = (t.severe_definition for t in laid[::-1] if t.severe_definition != "unstated")
        layouts = (t.layout for t in dated[::-1] if are_lists or t.layout != LINE_LIST)
        return replace(
            laid[-1],
            layout=next(layouts),
            keys=self._keys,
            dates=self._dates,
            step_days=self._step,
            values=self._values,
            suppressed=self._hidden,
            notes=(*_recent_notes(laid), *notes),
            severe_definition=next(defined, "unstated"),
            stated_edition=max(table.edition for table in laid) if stated else None,
        )

    def _cells(self, table: CurveTable) -> tuple[Integers, Integers]:
        return self._rows(table.keys)[:, None], np.searchsorted(self._dates, table.dates)

    def _clear_relisted(self, table: CurveTable) -> None:
        """A list has no row for an age without cases, so a corrected case would count twice."""
        listed = set(map(_population, table.keys))
        below = {_population(key) for other in self._laid for key in other.keys}
        if listed & below:
            cells = self._flows_of(table)[:, None], self._cells(table)[1]
            self._values[cells] = np.where(np.isnan(self._values[cells]), np.nan, 0)

    def _flows_of(self, table: CurveTable) -> Integers:
        flows = {name for name in table.measures if MEASURES[name].nature == "flow"}
        return np.flatnonzero([key.measure in flows for key in self._keys])

    def _fill_zeros(self) -> list[Message]:
        """Where no row means no case, that holds between the files and for their other regions."""
        covered = np.zeros(len(self._dates), dtype=bool)
        stated = np.zeros(self._values.shape, dtype=bool)
        for table in self._laid:
            rows, times = self._cells(table)
            covered[times] = stated[rows, times] = True
        fillable = np.zeros(self._values.shape, dtype=bool)
        for table in self._laid:
            fillable[self._flows_of(table)[:, None], self._cells(table)[1]] = True
        fillable[:, ~covered] = fillable.any(axis=1, keepdims=True)
        self._values[fillable & ~stated & np.isnan(self._values)] = 0
        lull = self._dates[~covered].tolist()
        if len(lull) * self._step <= _LONGEST_LULL:
            return []
        return [message("data.note.between_files", count=len(lull), date=lull[0])]


def has_value(table: CurveTable) -> Flags:
    return np.asarray(~np.isnan(table.values) | table.suppressed)


def _population(key: Key) -> tuple[str, str]:
    return key.region, key.series


def _recent_notes(tables: Sequence[CurveTable]) -> list[Message]:
    """Every week's file has the same kinds of note, so only the newest of each are kept."""
    last = max(table.day(-1) for table in tables)
    kept: list[Message] = []
    seen: Counter[str] = Counter()
    for note in [note for table in tables for note in table.notes][::-1]:
        day = note.values.get("date")
        mended = note.key == "data.note.partial" and isinstance(day, date) and day <= last
        if not mended and seen[note.key] < _NOTES_OF_A_KIND and note not in kept:
            seen[note.key] += 1
            kept.append(note)
    return kept[::-1]
