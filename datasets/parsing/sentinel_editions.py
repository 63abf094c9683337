"""Weekly files joined into one table, each figure from the file that has the best claim to it."""

import hashlib
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from mitooshi.datasets.parsing.formats.sentinel import LAYOUT
from mitooshi.datasets.parsing.formats.week_places import DIVISIONS, division_of
from mitooshi.datasets.parsing.formats.week_table import SITES
from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.parsing.weekly_join import overlaid
from mitooshi.datasets.regions import region_label
from mitooshi.datasets.sources import Source
from mitooshi.datasets.table import ALL, CurveTable
from mitooshi.locales import Message, message

_COPY = re.compile(r"[(（](\d{1,4})[)）]\.\w+$")  # as a browser names a second download


class Editions:
    """`table` joins `readings`, and `files` [curve, week] says which of them gave each figure.

    A prefecture's own sentinel figures win, so that its districts add up. Then the later issue
    does: a file with no date of issue, such as a compiled table, gives way to every file with one.
    Then a later download of the same name, and on a tie the earlier of `readings`.
    """

    def __init__(
        self, readings: Sequence[Reading], measures: Collection[str] | None = None
    ) -> None:
        tables = {id(reading.table.keys): reading.table for reading in readings}
        local = {identity: _locality(table) for identity, table in tables.items()}

        def claim(reading: Reading) -> tuple[bool, bool, date, date, int, int]:
            table, copy = reading.table, _COPY.search(reading.source.name)
            own, detail = local[id(table.keys)]
            issued, filled = table.stated_edition or date.min, bool((table.values > 0).any())
            return filled, own, issued, table.day(-1), detail, int(copy[1]) if copy else 0

        ranked = sorted(((claim(r), r) for r in readings), key=lambda pair: pair[0], reverse=True)
        claims, self.readings = [c for c, _ in ranked[::-1]], [r for _, r in ranked[::-1]]
        overlay = overlaid([reading.table for reading in self.readings], measures)
        kept, self.notes = _one_division(overlay.table)
        # Only where nothing in the files says which is the newer.
        rivals = [(a, b) for a, b in overlay.revisions if claims[a][:-1] == claims[b][:-1]]
        self.notes += self._conflicts(rivals[-3:])
        whole = len(kept) == len(overlay.table.keys)
        self.table = overlay.table if whole else overlay.table.with_curves(kept)
        self.files = overlay.origins if whole else overlay.origins[kept]

    def _conflicts(self, rivals: list[tuple[int, int]]) -> Iterator[Message]:
        for pair in rivals:
            other, used = (self.readings[at].source.name for at in pair)
            yield message("data.note.weeks_differ", used=used, other=other)


def as_one(files: Iterable[Reading]) -> Reading:
    """Files that were sent together. Its checksum is that of theirs, in the order of issue."""
    readings: list[Reading] = []
    size = 0
    for reading in files:
        readings.append(reading)
        size += reading.table.values.size
        if len(readings) > 1:
            enforce("values", size)
            for held in (readings[0], reading):
                if held.table.layout != LAYOUT:
                    raise problem("sentinel.together").in_file(held.source.name)
    if len(readings) == 1:
        return readings[0]
    editions = Editions(readings)
    sources = [reading.source for reading in editions.readings]
    sha256 = hashlib.sha256("".join(source.sha256 for source in sources).encode()).hexdigest()
    by_week = sorted(editions.readings, key=lambda reading: reading.table.day(-1))
    name = f"{by_week[0].source.name} … {by_week[-1].source.name} ({len(sources)})"
    table = replace(editions.table, notes=(*editions.table.notes, *editions.notes))
    return Reading(table, Source(name, "", "upload", sha256))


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
