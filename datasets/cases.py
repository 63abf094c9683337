"""Case counts by region and time, as the analyses take them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal, Self

import numpy as np

from datasets.records import Records, refuse_real_regions
from datasets.regions import default_region, resolve_regions
from datasets.sources import Origin, Source
from datasets.table import Dates
from locales import Message
from models.arrays import Floats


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

    @classmethod
    def from_records(cls, records: Records) -> Self:
        measure = "cases" if "cases" in records.measures else "onsets"
        regions = records.regions_with(measure)

        def by_region(name: str) -> Floats:
            curves = np.array([records.curve(name, [region]) for region in regions])
            curves.setflags(write=False)
            return curves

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
        )

    @property
    def default_region(self) -> str:
        return default_region(self.regions)

    def total(self, regions: Sequence[str]) -> Floats:
        """The sum over regions in any spelling; NaN wherever a part is missing."""
        refuse_real_regions(regions, self.origin)
        rows = [self.regions.index(name) for name in resolve_regions(regions, self.regions)]
        total: Floats = self.counts[rows].sum(axis=0)
        return total
