"""One series of one kind of data, with where it came from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, partial

import numpy as np

from mitooshi.datasets.ages import age_bounds, overlapping
from mitooshi.datasets.measures import MEASURES, OF_THE_PLACE
from mitooshi.datasets.region_tree import RegionTree
from mitooshi.datasets.regions import (
    NATION,
    PREFECTURES,
    SUM,
    canonical_region,
    default_region,
    region_label,
    regions_named,
)
from mitooshi.datasets.remarks import with_remarks
from mitooshi.datasets.sources import Origin, Source
from mitooshi.datasets.table import ALL, CurveTable, Dates, Key, SevereDefinition
from mitooshi.errors import InputError, MissingDataError
from mitooshi.locales import Message, message
from mitooshi.models.arrays import ONE_DAY, Floats

HIDDEN_COUNT = 2.5
"""What to assume for a count that the ministry hides, as it does those of one to four."""
_INDEXES = ("notes", "measures", "regions", "ages", "_rows", "_trees")


@dataclass(frozen=True, eq=False)
class Records:
    """Curves on regular `dates`, NaN where missing. A week has its last day's date."""

    table: CurveTable
    origin: Origin
    sources: tuple[Source, ...]
    stands_for: tuple[str, ...] = ()
    """The place that a file of one region is taken to be about, whatever it calls it."""
    uncut: "Records | None" = None
    sums: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The regions that make up a place which the file itself lacks."""

    @property
    def hindsight(self) -> "Records":
        """The whole file, including what `until` cut off."""
        return self.uncut or self

    def until(self, day: date, stands_for: tuple[str, ...] = ()) -> "Records":
        """The steps that had ended by that day. There may be none."""
        whole = replace(self, stands_for=stands_for) if stands_for else self
        steps = int(np.searchsorted(self.dates, np.datetime64(day), side="right"))
        if steps == len(self.dates):
            return whole
        cut = replace(whole, table=self.table.with_times(slice(steps)), uncut=whole.hindsight)
        # Every request cuts, and indexing a large file again would cost more than its model.
        vars(cut).update({name: getattr(self, name) for name in _INDEXES})
        return cut

    def with_sums(self, sums: Mapping[str, tuple[str, ...]]) -> "Records":
        known = replace(self, sums=sums)
        vars(known).update({name: getattr(self, name) for name in _INDEXES})
        return known

    def ends_before(self, day: date) -> bool:
        """Whether the file lacks a step that had ended by that day."""
        return bool(self.hindsight.dates[-1] + self.step_days * ONE_DAY <= np.datetime64(day))

    @property
    def dates(self) -> Dates:
        return self.table.dates

    @property
    def step_days(self) -> int:
        return self.table.step_days

    @property
    def edition(self) -> date:
        return self.hindsight.table.edition

    @property
    def severe_definition(self) -> SevereDefinition:
        return self.table.severe_definition

    @property
    def series(self) -> str:
        return self.table.keys[0].series

    @cached_property
    def notes(self) -> tuple[Message, ...]:
        return with_remarks(self.table).notes

    @cached_property
    def measures(self) -> tuple[str, ...]:
        return self.table.measures

    @cached_property
    def regions(self) -> tuple[str, ...]:
        return self.regions_with(*self.measures)

    @cached_property
    def ages(self) -> tuple[str, ...]:
        """The bands, youngest first and `unknown` last; empty if there are none."""
        bands = (age for age in self.table.labels("age") if age != ALL)
        return tuple(sorted(bands, key=lambda age: (age_bounds(age) or (math.inf,))[0]))

    @cached_property
    def strata(self) -> tuple[str, ...]:
        return self.table.labels("stratum")

    def regions_with(self, *measures: str) -> tuple[str, ...]:
        """Japan is among them where all the prefectures can be added up."""
        held = tuple(dict.fromkeys(region for name, region in self._rows if name in measures))
        if not set(held) >= set(PREFECTURES):
            return held
        summable = all(MEASURES[name].is_count for name in measures)
        known = (NATION, *PREFECTURES) if summable or NATION in held else PREFECTURES
        return (*known, *(region for region in held if region not in known))

    def tree(self, measure: str) -> RegionTree:
        return self._trees[measure]

    def covers(self, regions: Sequence[str], *measures: str) -> bool:
        try:
            return all(self._parts(measure, regions) for measure in measures)
        except InputError:
            return False

    def curve(
        self,
        measure: str,
        regions: Sequence[str] = (),
        *,
        age: str = ALL,
        stratum: str = ALL,
        suppressed: float = math.nan,
    ) -> Floats:
        """The sum over regions, by default of the default region; NaN wherever a part is missing.

        `suppressed` is what to assume for each count that the publisher hid.
        """
        parts = [
            self._breakdown(self._rows[measure, region], age, stratum)
            for region in self._parts(measure, regions)
        ]
        if sum(map(len, parts)) > 1 and not MEASURES[measure].is_count:
            label = message(f"data.measure.{measure}")
            raise InputError(message("data.missing.not_summable", measure=label), "region")
        if measure in OF_THE_PLACE:
            return np.asarray(sum(self._once(measure, rows) for rows in parts))
        rows = [row for part in parts for row in part]
        values = np.where(self.table.suppressed[rows], suppressed, self.table.values[rows])
        total: Floats = values.sum(axis=0)
        return total

    def _once(self, measure: str, rows: list[int]) -> Floats:
        """The same sites see every age. Beds are added up only where each age has its own."""
        values = self.table.values[rows]
        most: Floats = np.fmax.reduce(values)
        return most if measure == "sites" or not (values < most).any() else values.sum(axis=0)

    def mean(self, measure: str, regions: Sequence[str]) -> Floats:
        """The plain mean over regions, for a level that cannot be summed."""
        parts = self._parts(measure, regions)
        return np.asarray(np.mean([self.curve(measure, [part]) for part in parts], axis=0))

    def by_age(
        self, measure: str, regions: Sequence[str] = (), *, suppressed: float = math.nan
    ) -> dict[str, Floats]:
        """A curve for each band that any of these regions has."""
        parts = self._parts(measure, regions)
        held = {
            part: {self.table.keys[row].age for row in self._rows[measure, part]} for part in parts
        }
        if any(ages == {ALL} for ages in held.values()):
            raise MissingDataError(message("data.missing.breakdown", name=", ".join(self.ages)))
        return {
            age: self.curve(measure, having, age=age, suppressed=suppressed)
            for age in self.ages
            if (having := [part for part in parts if age in held[part]])
        }

    def by_band(
        self, measure: str, regions: Sequence[str], *, suppressed: float = math.nan
    ) -> dict[tuple[int, int | None], Floats]:
        """The curves of known age under their `age_bounds`; none if the measure has no ages."""
        try:
            curves = self.by_age(measure, regions, suppressed=suppressed)
        except MissingDataError:
            return {}
        return {band: curve for age, curve in curves.items() if (band := age_bounds(age))}

    @cached_property
    def _rows(self) -> dict[tuple[str, str], list[int]]:
        rows: dict[tuple[str, str], list[int]] = {}
        for row, key in enumerate(self.table.keys):
            rows.setdefault((key.measure, key.region), []).append(row)
        return rows

    @cached_property
    def _trees(self) -> dict[str, RegionTree]:
        def counts(measure: str, regions: list[str]) -> Floats:
            return np.array([self.curve(measure, [region]) for region in regions])

        trees = {}
        for measure in self.measures:
            held = [region for name, region in self._rows if name == measure]
            summable = MEASURES[measure].is_count
            trees[measure] = RegionTree(held, partial(counts, measure, held) if summable else None)
        return trees

    def _parts(self, measure: str, regions: Sequence[str]) -> tuple[str, ...]:
        if measure not in self._trees:
            label = message(f"data.measure.{measure}")
            raise MissingDataError(message("data.missing.kind", what=label), "dataset")
        refuse_real_regions(regions, self.origin)
        tree = self._trees[measure]
        if not regions or tuple(regions) == self.stands_for:
            return (default_region(tree.regions),)
        if self.sums:
            regions = [part for name in regions for part in self.sums.get(name) or (name,)]
        elif SUM in regions and self.origin != "upload":
            # The sum of a user's regions is not that of whichever ones a public file has.
            return regions_named(SUM, tree.regions)
        return tree.resolve(regions)

    def _breakdown(self, rows: list[int], age: str, stratum: str) -> list[int]:
        """The stated total where there is one, else its parts."""
        keys = self.table.keys
        for dimension, wanted in ("stratum", stratum), ("age", age):
            exact = [row for row in rows if getattr(keys[row], dimension) == wanted]
            if not exact and wanted != ALL:
                raise MissingDataError(message("data.missing.breakdown", name=wanted), dimension)
            rows = exact or rows
        _refuse_overlap([keys[row] for row in rows])
        return rows


def refuse_real_regions(regions: Sequence[str], origin: Origin) -> None:
    """The sample never stands in for a real place."""
    for name in filter(None, map(canonical_region, regions if origin == "sample" else ())):
        cause = message("data.region.not_in_sample", region=region_label(name))
        raise MissingDataError(cause, "region")


def _refuse_overlap(keys: list[Key]) -> None:
    if len(keys) > 1 and (bands := overlapping(key.age for key in keys)):
        raise InputError(message("data.problem.overlap", bands=list(bands)), "file")
