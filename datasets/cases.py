"""Case counts by region and time, as the analyses take them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from datasets.regions import canonical_region, region_label, resolve_regions
from datasets.sources import Origin, Source
from errors import MissingDataError
from locales import Message, message
from models.arrays import Floats


@dataclass(frozen=True, eq=False)
class CaseCounts:
    """`counts[region, time]` on regular `dates`; NaN is missing. A week has its last day's date."""

    dates: NDArray[np.datetime64]
    regions: tuple[str, ...]
    counts: Floats
    step_days: int
    series: str
    dated_by: Literal["report", "onset"]
    edition: date
    origin: Origin
    sources: tuple[Source, ...]
    notes: tuple[Message, ...]

    @property
    def default_region(self) -> str:
        return "Tokyo" if "Tokyo" in self.regions else self.regions[0]

    def total(self, regions: Sequence[str]) -> Floats:
        """The sum over regions in any spelling; NaN wherever a part is missing."""
        for name in filter(None, map(canonical_region, regions)):
            if self.origin == "sample":
                cause = message("data.region.not_in_sample", region=region_label(name))
                raise MissingDataError(cause, "region")
        rows = [self.regions.index(name) for name in resolve_regions(regions, self.regions)]
        total: Floats = self.counts[rows].sum(axis=0)
        return total
