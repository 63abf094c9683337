"""Case counts by region and time, as the analyses take them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Literal, Self

import numpy as np

from mitooshi.datasets.records import Records, refuse_real_regions
from mitooshi.datasets.region_tree import RegionTree
from mitooshi.datasets.regions import default_region
from mitooshi.datasets.sources import Origin, Source
from mitooshi.datasets.table import OWN_LAYOUTS, Dates
from mitooshi.errors import InputError, MissingDataError
from mitooshi.locales import Message
from mitooshi.models.arrays import Floats

NOT_YET_IN = "data.note.not_yet_in"


@dataclass(frozen=True, eq=False)
class CaseCounts:
    """`counts[region, time]` on regular `dates`; NaN is missing. A week has its last day's date."""

    dates: Dates
    regions: tuple[str, ...]
    counts: Floats
    step_days: int
    series: str
    dated_by: Literal["report", "onset"]
    edition: date
    origin: Origin
    sources: tuple[Source, ...]
    notes: tuple[Message, ...]
    sites: Floats | None = None  # as `counts`; given for sentinel reports, which are not all cases
    ages: tuple[str, ...] = ()
    """The bands, youngest first and `unknown` last; empty if the file has none."""
    by_age: Floats | None = None
    """[region, age, time]. A region's bands may fall short of its `counts`."""
    uncut: "CaseCounts | None" = None
    year_to_date: Floats | None = None
    """As `counts`: the publisher's total for the year as it stood each week, if it gives one."""
    parents: Mapping[str, str] = field(default_factory=dict)
    """The total that each district was printed under."""
    awaited: date | None = None
    """The end of a week after the last, whose file was saved before any report came in."""

    stated_parents: Mapping[str, str] = field(default_factory=dict)
    """From a file of regions."""
    imported: Floats | None = None
    """As `counts`: those of them who were infected elsewhere, if the file says."""
    is_own_layout: bool = False
    bare_rates: Floats | None = None
    """As `counts`: cases per site, where a file gave these and neither a count nor the sites."""

    @classmethod
    def from_records(cls, records: Records) -> Self:
        measure = "cases" if "cases" in records.measures else "onsets"
        regions = records.regions_with(measure)

        def by_region(name: str) -> Floats:
            curves = np.array([records.curve(name, [region]) for region in regions])
            curves.setflags(write=False)
            return curves

        def ages_of(region: str) -> list[Floats]:
            held: dict[str, Floats] = {}
            with suppress(MissingDataError):  # This region has only a total.
                held = records.by_age(measure, [region])
            return [held.get(age, np.full(len(records.dates), np.nan)) for age in records.ages]

        return cls(
            records.dates,
            regions,
            by_region(measure),
            records.step_days,
            records.series,
            "report" if measure == "cases" else "onset",
            records.edition,
            records.origin,
            records.sources,
            records.notes,
            by_region("sites") if records.regions_with("sites") == regions else None,
            records.ages,
            np.array(list(map(ages_of, regions))) if records.ages else None,
            imported=by_region("imported") if records.regions_with("imported") == regions else None,
            is_own_layout=records.table.layout in OWN_LAYOUTS,
        )

    @property
    def default_region(self) -> str:
        """The total, or else the sum. The public files and the sample open on one region."""
        is_own = self.origin == "upload" and self.is_own_layout
        if self.origin == "sample" or ("Tokyo" in self.regions and not is_own):
            return default_region(self.regions)
        return self.tree.whole

    @property
    def period(self) -> tuple[date, date]:
        """The file's first and last dates, even if `until` has cut it."""
        first, last = (self.uncut or self).dates[[0, -1]].tolist()
        return first, last

    @cached_property
    def tree(self) -> RegionTree:
        if self.uncut:
            return self.uncut.tree
        if self.parents:  # The zeros of a rare disease could not place its districts.
            return RegionTree(self.regions, stated={**self.parents, **self.stated_parents})
        return RegionTree(self.regions, lambda: self.counts, self.stated_parents)

    def until(self, day: date) -> Self:
        """The steps that had ended by that day. There may be none."""
        seen = np.s_[..., : np.searchsorted(self.dates, np.datetime64(day), side="right")]
        earlier = self.awaited is not None and day < self.period[1]
        return replace(
            self,
            dates=self.dates[seen],
            counts=self.counts[seen],
            sites=None if self.sites is None else self.sites[seen],
            by_age=None if self.by_age is None else self.by_age[seen],
            imported=None if self.imported is None else self.imported[seen],
            year_to_date=None if self.year_to_date is None else self.year_to_date[seen],
            bare_rates=None if self.bare_rates is None else self.bare_rates[seen],
            awaited=None if earlier else self.awaited,
            notes=tuple(note for note in self.notes if not (earlier and note.key == NOT_YET_IN)),
            uncut=self.uncut or self,
        )

    def rows(self, regions: Sequence[str]) -> list[int]:
        """Those that make up these regions, in any spelling, with nobody counted twice."""
        refuse_real_regions(regions, self.origin)
        return list(map(self.regions.index, self.tree.resolve(regions)))

    @property
    def has_rates_alone(self) -> bool:
        return self.bare_rates is not None and bool(np.isnan(self.counts).all())

    def bare_rates_of(self, regions: Sequence[str]) -> Floats:
        """NaN for a sum of regions, since rates cannot be added."""
        with suppress(InputError):
            if self.bare_rates is not None and len(rows := self.rows(regions)) == 1:
                return np.asarray(self.bare_rates[rows[0]])
        return np.full(len(self.dates), np.nan)

    def total(self, regions: Sequence[str]) -> Floats:
        """The sum over regions; NaN wherever a part is missing."""
        return np.asarray(self.counts[self.rows(regions)].sum(axis=0))
