"""Weekly files joined into one table, each figure from the file that has the best claim to it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from mitooshi.datasets.parsing.formats.week_places import DIVISIONS, division_of
from mitooshi.datasets.parsing.formats.week_table import SITES
from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.parsing.weekly_join import overlaid
from mitooshi.datasets.regions import region_label
from mitooshi.datasets.sources import Source
from mitooshi.datasets.table import ALL, CurveTable
from mitooshi.locales import Message, message

_COPY = re.compile(r"[(（](\d{1,4})[)）](?:\.\w+)+$")
_MOST_NOTES = 4


@dataclass(frozen=True)
class Editions:
    """`files` [curve, week] says which of `sources` gave each figure of `table`, or -1."""

    table: CurveTable
    files: NDArray[np.int32]
    sources: tuple[Source, ...]


def join_editions(readings: Sequence[Reading], measures: Collection[str] | None = None) -> Editions:
    """A prefecture's own sentinel figures win, so that its districts add up. Then the later issue
    does: a file with no date of issue, such as a compiled table, gives way to every file with one.
    Then a later download of the same name, and on a tie the earlier of `readings`.
    """
    tables = {id(reading.table.keys): reading.table for reading in readings}
    local = {identity: _locality(table) for identity, table in tables.items()}

    def claim(reading: Reading) -> tuple[bool, bool, date, date, int, int]:
        table = reading.table
        own, detail = local[id(table.keys)]
        issued, filled = table.stated_edition or date.min, bool((table.values > 0).any())
        return filled, own, issued, table.day(-1), detail, copy_number(reading.source.name)

    claims = list(map(claim, readings))
    order = sorted(range(len(readings)), key=lambda at: (claims[at], -at))
    sources = tuple(readings[at].source for at in order)
    overlay = overlaid([readings[at].table for at in order], measures)
    kept, notes = _one_division(overlay.table)
    for earlier, later in overlay.revisions:
        if claims[order[earlier]][:-1] == claims[order[later]][:-1] and len(notes) < _MOST_NOTES:
            names = {"used": sources[later].name, "other": sources[earlier].name}
            notes.append(message("data.note.weeks_differ", **names))
    table = replace(overlay.table, notes=(*overlay.table.notes, *notes))
    if len(kept) == len(table.keys):
        return Editions(table, overlay.origins, sources)
    return Editions(table.with_curves(kept), overlay.origins[kept], sources)


def copy_number(name: str) -> int:
    """A browser saves a second download of `a.csv` as `a (1).csv`."""
    return int(found[1]) if (found := _COPY.search(name)) else 0


def _locality(table: CurveTable) -> tuple[bool, int]:
    """Whether it is a prefecture's own sentinel table, and how much is thought of its breakdown."""
    divisions = {division_of(stratum)[0] for stratum in {key.stratum for key in table.keys}}
    ranks = [len(DIVISIONS) - at for at, name in enumerate(DIVISIONS) if name in divisions]
    aged = any(key.age != ALL for key in table.keys)
    return any(key.measure == SITES for key in table.keys), 2 * max(ranks, default=0) + aged


def _one_division(table: CurveTable) -> tuple[list[int], list[Message]]:
    """The curves to keep. Tokyo's 南多摩 is both a district and a far larger medical area."""
    strata = sorted(
        (stratum for stratum in table.labels("stratum") if division_of(stratum)[0] in DIVISIONS),
        key=lambda stratum: DIVISIONS.index(division_of(stratum)[0]),
    )
    chosen: dict[str, str] = {}
    left_out, notes = set(), []
    for stratum in strata:
        division, whole = division_of(stratum)
        if (used := chosen.setdefault(whole, division)) != division:
            left_out.add(stratum)
            other, kept = (message(f"data.division.{name}") for name in (division, used))
            place = region_label(whole)
            notes.append(message("data.note.one_division", place=place, used=kept, other=other))
    kept_rows = np.flatnonzero([key.stratum not in left_out for key in table.keys])
    return kept_rows.tolist(), notes
