"""What a file holds once it is read: labelled curves on one regular calendar."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from mitooshi.datasets.measures import MEASURES, DataKind
from mitooshi.datasets.regions import WHOLE
from mitooshi.locales import Message
from mitooshi.models.arrays import Flags, Floats, Integers

ALL = "all"  # the age or stratum that includes every other
UNNAMED = "unnamed"  # the series of a file that names none
DAILY_COVID = "covid-19-daily"
# The layouts of users' own files. Any other is a publisher's.
OWN_LAYOUTS = ("tidy", "by_region", "by_age", "headless", "line_list")

Dates = NDArray[np.datetime64]
# "prefectural" is whichever definition each prefecture reported by.
SevereDefinition = Literal["national", "prefectural", "tokyo", "osaka", "unstated"]


class Key(NamedTuple):
    """What one curve counts."""

    measure: str = ""
    region: str = WHOLE
    series: str = UNNAMED
    age: str = ALL
    stratum: str = ALL


class SharedKeys(tuple[Key, ...]):
    """The keys of hundreds of weekly files, so that they are looked through once for them all."""

    @cached_property
    def labels(self) -> dict[str, tuple[str, ...]]:
        columns = zip(Key._fields, zip(*self, strict=True), strict=True)
        return {dimension: tuple(dict.fromkeys(labels)) for dimension, labels in columns}


@dataclass(frozen=True, eq=False)
class CurveTable:
    """`values[curve, time]`, NaN where missing. A week is dated by its last day.

    `suppressed` marks the missing values that the publisher hid for being small.
    """

    layout: str
    keys: tuple[Key, ...]
    dates: Dates
    step_days: int
    values: Floats
    suppressed: Flags
    notes: tuple[Message, ...] = ()
    severe_definition: SevereDefinition = "unstated"
    stated_edition: date | None = None

    def __post_init__(self) -> None:
        # One table is shared by every request, so none may write to it.
        for array in (self.dates, self.values, self.suppressed):
            array.setflags(write=False)

    @property
    def edition(self) -> date:
        """The day up to which the publisher knew of reports."""
        return self.stated_edition or self.day(-1)

    @property
    def measures(self) -> tuple[str, ...]:
        return self.labels("measure")

    @property
    def kinds(self) -> tuple[DataKind, ...]:
        measures = self.measures
        held = (measure for name, measure in MEASURES.items() if name in measures)
        return tuple(dict.fromkeys(measure.kind for measure in held))

    def day(self, index: int) -> date:
        day: date = self.dates[index].item()
        return day

    def labels(self, dimension: str) -> tuple[str, ...]:
        if isinstance(self.keys, SharedKeys):
            return self.keys.labels[dimension]
        return tuple(dict.fromkeys(getattr(key, dimension) for key in self.keys))

    def rows(self, *measures: str) -> list[int]:
        return [row for row, key in enumerate(self.keys) if key.measure in measures]

    def stated(self, measure: str) -> dict[str, str]:
        """By region, a fact that is kept as the stratum. Of several editions', the latest."""
        rows = sorted(
            self.rows(measure), key=lambda row: (self.values[row] == 1).tobytes().rfind(1)
        )
        return {self.keys[row].region: self.keys[row].stratum for row in rows}

    def with_curves(self, rows: list[int]) -> Self:
        keys = tuple(self.keys[row] for row in rows)
        return replace(self, keys=keys, values=self.values[rows], suppressed=self.suppressed[rows])

    def with_times(self, times: slice) -> Self:
        values, suppressed = self.values[:, times], self.suppressed[:, times]
        return replace(self, dates=self.dates[times], values=values, suppressed=suppressed)

    def with_values(self, rows: list[int] | Integers, new: Floats) -> Self:
        values = self.values.copy()
        values[rows] = new
        return replace(self, values=values)

    def with_added(self, keys: list[Key], values: Floats) -> Self:
        return replace(
            self,
            keys=(*self.keys, *keys),
            values=np.vstack([self.values, values]),
            suppressed=np.vstack([self.suppressed, np.zeros(values.shape, dtype=bool)]),
        )

    def with_note(self, note: Message) -> Self:
        return replace(self, notes=(*self.notes, note))

    def trimmed(self) -> Self:
        """Without the empty times at either end."""
        filled = np.flatnonzero((~np.isnan(self.values) | self.suppressed).any(axis=0))
        return self.with_times(slice(filled[0], filled[-1] + 1)) if filled.size else self
