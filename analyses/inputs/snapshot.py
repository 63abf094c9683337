"""All that an analysis may know of one data set and place on one day."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from mitooshi.analyses.inputs.cases import Cases, Place
from mitooshi.analyses.inputs.census import Census
from mitooshi.analyses.inputs.population import Population, population_of
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.diseases import DISCONTINUED
from mitooshi.datasets.library import Library
from mitooshi.datasets.measures import measures_of
from mitooshi.datasets.outlines import Outline, stored_outlines
from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import WHOLE, canonical_region
from mitooshi.datasets.sample.districts import sample_districts
from mitooshi.datasets.table import UNNAMED
from mitooshi.errors import MissingDataError
from mitooshi.locales import message
from mitooshi.models.arrays import Floats

EVERY_REGION = ("all",)


@dataclass(frozen=True)
class Selection:
    """The resolved parameters that choose data. Unlike a link's, none of them is left open."""

    dataset: tuple[str, ...] = ()
    series: str | None = None
    """None is the data set's first."""
    place: Place = ()
    day: date = date.max
    dated_by: Literal["report", "onset"] = "report"


@dataclass(frozen=True)
class Snapshot(Selection):
    """Everything that it gives is cut at `day`. What happened later is only in `hindsight`.

    Nothing is read until it is asked for.
    """

    _library: Library = field(kw_only=True, repr=False)

    @classmethod
    def of(cls, library: Library) -> Self:
        return cls(_library=library)

    def select(self, *, day: date = date.max, **changes: Any) -> Self:
        """Another `dataset`, `series`, `place` or `dated_by`, or an earlier `day`."""
        return replace(self, day=min(day, self.day), **changes)

    @cached_property
    def hindsight(self) -> Self:
        """The same with the later days, to be shown beside a result and never to feed it."""
        return replace(self, day=date.max)

    @property
    def version(self) -> str:
        """Changes whenever a file in view does, so a cache of a fit must include it."""
        return self._library.fingerprint(self.dataset)

    @property
    def has_own_files(self) -> bool:
        """Whether a command or a Python call gave files of its own."""
        return self._library.has_own_files

    @property
    def all_series(self) -> tuple[str, ...]:
        return self._library.case_series(self.dataset)

    @cached_property
    def counts(self) -> CaseCounts:
        """The chosen series as read, by region, age and time."""
        return self._library.cases(self.dataset, self.series, self.dated_by).until(self.day)

    @cached_property
    def cases(self) -> Cases:
        """One row, for the place."""
        return Cases.of(self._counted, self.place)

    @cached_property
    def panel(self) -> Cases:
        """A row for every region, and one more if the place is a sum of them."""
        return Cases.of(self._counted, () if self.place == EVERY_REGION else self.place, every=True)

    @property
    def _counted(self) -> CaseCounts:
        if self.counts.has_rates_alone:
            raise MissingDataError(message("data.missing.sites"), "dataset")
        return self.counts

    @cached_property
    def diseases(self) -> dict[str, CaseCounts]:
        """Every disease of the weekly sentinel reports."""
        return self._current(self._library.sentinel(self.dataset))

    @cached_property
    def districts(self) -> dict[str, CaseCounts]:
        """As `diseases`. Only the sample differs: its released regions are here split further."""
        is_sample = next(iter(self.diseases.values())).origin == "sample"
        return self._current(sample_districts()) if is_sample else self.diseases

    def by_region(self, measure: str, regions: Sequence[str]) -> tuple[Floats, Records] | None:
        """A fact that has no date, such as `population`, if one file has it for all of these."""
        for records in self.hindsight.select(place=tuple(regions[:1])).find(measure):
            if set(regions) <= set(records.regions_with(measure)):
                values = np.array([records.curve(measure, [name])[-1] for name in regions])
                return None if np.isnan(values).any() else (values, records)
        return None

    def outlines(self, regions: Sequence[str]) -> dict[str, Outline]:
        """Of those of these regions that have one, from the GeoJSON file that has the most."""
        files = (stored_outlines(it.table) for it in self.hindsight._companions(("outline",)))
        held = ({name: file[name] for name in regions if name in file} for file in files)
        return max(held, key=len, default={})

    def listed_regions(self) -> set[str]:
        """The names in any file of regions that gives places on a map."""
        return {name for it in self.hindsight._companions(("tile_row",)) for name in it.regions}

    @cached_property
    def notifiable(self) -> dict[str, CaseCounts]:
        """Every disease that was notifiable by then: first reports, with `year_to_date`."""
        held = self._current(self._library.notifiable(self.dataset))
        return {name: counts for name, counts in held.items() if counts.dates.size}

    def _current(self, held: dict[str, CaseCounts]) -> dict[str, CaseCounts]:
        """Cut at the day, without any disease that had left the reports by then."""
        newest = min(self.day, max(counts.period[1] for counts in held.values()))
        return {
            name: counts.until(self.day)
            for name, counts in held.items()
            if name not in DISCONTINUED or (newest - counts.period[1]).days < 7
        }

    @cached_property
    def census(self) -> Census:
        return Census(tuple(self._companions(measures_of("census"))), self.place, self.day)

    def population(self, typed: float | None = None) -> Population | None:
        """A census's date does not matter, so it is never cut off."""
        found = self.hindsight.find("population")
        return population_of(found[0] if found else None, self.place, typed)

    def doses(self) -> Records:
        """Of the place's sources of first doses, the one with the finest ages."""
        return max(self.require("dose_1"), key=lambda records: len(records.ages))

    def cases_by_age(self) -> Records | None:
        """Take shares from it: the bands may fall short of all cases."""
        with suppress(MissingDataError):
            records = self._library.cases_by_age(self.dataset)
            if not self._stands_for(records):
                records = self._library.cases_by_age(self.dataset, self.place)
            if self._goes_with_cases(records):
                return self._of_place(records)
        return None

    def find(self, measure: str) -> list[Records]:
        """The sources of a measure that go with the place's cases, best first; maybe none."""
        found = self._companions((measure,))
        return [records for records in found if records.covers(self.place, measure)]

    def require(self, measure: str, series: str | None = None) -> list[Records]:
        """The place's sources of what an analysis is about, best first, or MissingDataError."""
        found = self._library.find((measure,), self.dataset, series, self.place)
        return [records.until(self.day) for records in found]

    def _companions(self, measures: tuple[str, ...]) -> list[Records]:
        with suppress(MissingDataError):
            found = filter(self._goes_with_cases, self._library.find(measures, self.dataset))
            return [self._of_place(records) for records in found]
        return []

    def _of_place(self, records: Records) -> Records:
        """Cut at the day. Where it lacks the place itself, the place's parts are added up."""
        if stands_for := self._stands_for(records):
            return records.until(self.day, stands_for)
        if all(canonical_region(name) or name in records.regions for name in self.place):
            return records.until(self.day)
        with suppress(MissingDataError):
            tree = self.counts.tree
            records = records.with_sums({name: tree.members(name) for name in self.place})
        return records.until(self.day)

    def _goes_with_cases(self, records: Records) -> bool:
        """One disease's figures say nothing of another's, nor simulated ones of real ones."""
        if records.series == UNNAMED:
            return True
        cases = self.counts
        equally_real = (records.origin == "sample") == (cases.origin == "sample")
        return equally_real and cases.series in (records.series, UNNAMED)

    def _stands_for(self, records: Records) -> Place:
        """A user's file of one region is the place's, if either leaves the region unnamed."""
        one = records.origin == "upload" and len(records.regions) == 1
        return self.place if one and (WHOLE,) in (records.regions, self.place) else ()
