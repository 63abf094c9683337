"""Weekly sentinel files joined into one series for each disease."""

import hashlib
from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.diseases import DISEASES, NETWORKS, in_usual_order
from mitooshi.datasets.parsing.formats.sentinel import LAYOUT, curve_keys
from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.parsing.sites import infer_sites
from mitooshi.datasets.regions import NATION, PREFECTURES
from mitooshi.datasets.sources import Origin, Source
from mitooshi.datasets.table import CurveTable
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Floats, Integers

Diseases = dict[str, CaseCounts]


class Editions:
    """`values` [disease, count or rate, region, week], each from the latest file that has it.

    A file with no date of issue, such as a compiled table, gives way to every file with one.
    On a tie the earlier of `readings` wins. `files` [disease, region, week] says which it was.
    """

    def __init__(self, readings: Sequence[Reading]) -> None:
        self.readings = sorted(readings, key=_issued, reverse=True)[::-1]
        tables = [reading.table for reading in self.readings]
        self.diseases = in_usual_order({name for t in tables for name in t.labels("series")})
        held = dict.fromkeys(name for table in tables for name in table.labels("region"))
        known = [name for name in (NATION, *PREFECTURES) if name in held]
        self.regions = tuple(dict.fromkeys([*known, *held]))
        first, last = min(t.dates[0] for t in tables), max(t.dates[-1] for t in tables)
        self.dates = np.arange(first, last + 1, 7)
        shape = (len(self.diseases), 2, len(self.regions), len(self.dates))
        enforce("values", int(np.prod(shape)))
        self.keys = curve_keys(self.diseases, self.regions)
        row_of = {key: row for row, key in enumerate(self.keys)}
        values = np.full((len(self.keys), len(self.dates)), np.nan)
        files = np.full(values.shape, -1)
        for number, table in enumerate(tables):
            rows = np.array([row_of[key] for key in table.keys])
            cells = rows[:, None], np.searchsorted(self.dates, table.dates)
            given = ~np.isnan(table.values)
            values[cells] = np.where(given, table.values, values[cells])
            files[cells] = np.where(given, number, files[cells])
        self.values: Floats = values.reshape(shape)
        self.files: Integers = files.reshape(shape)[:, 0]

    def table(self) -> CurveTable:
        values = self.values.reshape(len(self.keys), -1)
        edition = self.readings[-1].table.stated_edition
        hidden = np.zeros(values.shape, dtype=bool)
        return CurveTable(LAYOUT, self.keys, self.dates, 7, values, hidden, stated_edition=edition)

    def sites(self) -> Floats:
        """[disease, region, week]."""
        sites = np.empty(self.files.shape)
        total = 0 if self.regions == (NATION, *PREFECTURES) else None
        for network in (*NETWORKS, *((name,) for name in self.diseases if name not in DISEASES)):
            if rows := [row for row, name in enumerate(self.diseases) if name in network]:
                sites[rows] = infer_sites(self.values[rows, 0], self.values[rows, 1], total)
        return sites


def by_disease(readings: Sequence[Reading], origin: Origin, notes: Sequence[Message]) -> Diseases:
    editions = Editions(readings)
    found = {}
    for row, (name, sites) in enumerate(zip(editions.diseases, editions.sites(), strict=True)):
        reported = ~np.isnan(sites)
        regions, weeks = np.flatnonzero(reported.any(axis=1)), np.flatnonzero(reported.any(axis=0))
        kept = regions, slice(weeks[0], weeks[-1] + 1)
        dates, counts, sites = editions.dates[kept[1]], editions.values[row, 0][kept], sites[kept]
        for array in (dates, counts, sites):
            array.setflags(write=False)
        used = (editions.readings[at].source for at in np.unique(editions.files[row][reported]))
        absent = dates[np.isnan(counts).all(axis=0)].tolist()
        gaps = (
            [message("data.note.weeks_absent", count=len(absent), date=absent[0])] if absent else []
        )
        found[name] = CaseCounts(
            dates=dates,
            regions=tuple(editions.regions[at] for at in regions),
            counts=counts,
            step_days=7,
            series=name,
            dated_by="report",
            edition=dates[-1].item(),
            origin=origin,
            sources=tuple(used),
            notes=(*notes, *gaps),
            sites=sites,
        )
    return found


def as_one(files: Iterable[Reading]) -> Reading:
    """Files that were sent together. Its checksum is that of theirs, in the order of issue."""
    readings: list[Reading] = []
    for reading in files:
        readings.append(reading)
        if len(readings) > 1:
            enforce("values", sum(held.table.values.size for held in readings))
            for held in (readings[0], reading):
                if held.table.layout != LAYOUT:
                    raise problem("sentinel.together").in_file(held.source.name)
    if len(readings) == 1:
        return readings[0]
    editions = Editions(readings)
    sources = [reading.source for reading in editions.readings]
    sha256 = hashlib.sha256("".join(source.sha256 for source in sources).encode()).hexdigest()
    name = f"{sources[0].name} … {sources[-1].name} ({len(sources)})"
    return Reading(editions.table(), Source(name, "", "upload", sha256))


def _issued(reading: Reading) -> tuple[date, date]:
    return reading.table.stated_edition or date.min, reading.table.day(-1)
