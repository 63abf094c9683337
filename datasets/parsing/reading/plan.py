"""A layout's account of a sheet: which column holds what."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, Self

from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.spelling import fold
from mitooshi.datasets.table import CurveTable, Key, SevereDefinition
from mitooshi.locales import Message

Column = int | str  # an index, or a heading


@dataclass(frozen=True)
class Label:
    """Columns whose text sets one part of each row's `Key`.

    `read` takes their texts. It returns None to leave the row out, and raises ValueError to
    refuse the file. Rows that differ only in a "part" are added together. So are those of a
    "group" or an "area", but for one that is the total of the others. Groups share their sites.
    A `local` region is no prefecture, though its code or its bare name may look like one.
    """

    dimension: Literal["measure", "region", "series", "age", "stratum", "part", "group", "area"]
    columns: tuple[Column, ...]
    read: Callable[..., str | None] = str.strip
    local: bool = False


@dataclass(frozen=True)
class Value:
    """A column of numbers. A part of its `Key` that is None comes from the row or the plan.

    A measure that is not in MEASURES is there for `Plan.finish` alone. `cumulative` is None
    where the heading does not say.
    """

    column: Column
    measure: str | None
    region: str | None = None
    age: str | None = None
    stratum: str | None = None
    cumulative: bool | None = False
    scale: float = 1


@dataclass(frozen=True)
class Plan:
    """A plan with no `values` counts rows. `date_format` joins the texts of the `dates` columns."""

    layout: str
    dates: tuple[Column, ...]
    values: tuple[Value, ...]
    labels: tuple[Label, ...] = ()
    key: Key = Key()  # noqa: RUF009  A Key is immutable.
    header: int = -1
    date_format: Callable[..., str] | None = None
    days_to_week_end: int = 0
    weekly: bool = False
    absent_is_zero: bool = False
    severe_definition: SevereDefinition = "unstated"
    edition: date | None = None
    left_out_note: str | None = None
    notes: tuple[Message, ...] = ()
    finish: Callable[[CurveTable], CurveTable] | None = None
    adds: tuple[str, ...] = ()
    """Measures of another kind that `finish` adds."""
    case_id: int | None = None
    """The column of case numbers, in a plan that counts rows."""
    events: tuple[tuple[str, int], ...] = ()
    """Its columns of what became of each case, by event."""

    @property
    def measures(self) -> set[str]:
        read = {value.measure or self.key.measure for value in self.values} or {self.key.measure}
        return read | set(self.adds)

    @property
    def columns(self) -> list[Column]:
        """All that it reads."""
        labels = (column for label in self.labels for column in label.columns)
        ids = [] if self.case_id is None else [self.case_id]
        events = (column for _, column in self.events)
        return [*self.dates, *(value.column for value in self.values), *labels, *ids, *events]

    def then(self, step: Callable[[CurveTable], CurveTable]) -> Self:
        """With one more step of `finish`."""
        first = self.finish
        return replace(self, finish=(lambda table: step(first(table))) if first else step)

    def match(self, page: Sheet) -> Self | None:
        """This plan with its header located, if the page has every heading that it names."""
        header = page.find(*(column for column in self.columns if isinstance(column, str)))
        return None if header is None else replace(self, header=header)

    def index(self, page: Sheet, column: Column) -> int:
        return column if isinstance(column, int) else page.headings[self.header].index(fold(column))
