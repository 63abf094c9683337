"""The official tables that are read whole, by their own rules, and not column by column."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

from mitooshi.datasets.measures import DataKind
from mitooshi.datasets.parsing.formats.day_survey import find_survey, survey_table
from mitooshi.datasets.parsing.formats.sentinel import (
    LAYOUT,
    likely_diseases,
    sentinel_header,
    sentinel_table,
)
from mitooshi.datasets.parsing.formats.week_blocks import first_header
from mitooshi.datasets.parsing.formats.week_table import week_tables
from mitooshi.datasets.parsing.formats.years_by_weeks import years_header, years_table
from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.parsing.weekly_join import overlaid
from mitooshi.datasets.table import CurveTable


@dataclass(frozen=True)
class OfficialLayout:
    """`header` is the row of headings. `usual` is the kind of a table that cannot be read."""

    header: int
    read: Callable[[], CurveTable]
    usual: DataKind
    names: Callable[[], set[str]] | None = None
    """The diseases, where the opening alone gives them."""

    def kinds(self) -> set[DataKind]:
        table = None if self.names else self._table
        return set(table.kinds) if table else {self.usual}

    def diseases(self) -> set[str]:
        if self.names:
            return self.names()
        weekly = self._table and self._table.layout == LAYOUT and "cases" not in self._table.kinds
        return set(self._table.labels("series")) if self._table and weekly else set()

    @cached_property
    def _table(self) -> CurveTable | None:
        try:
            return self.read()
        except ReadingError:
            return None


def official_layout(page: Sheet) -> OfficialLayout | None:
    if (header := sentinel_header(page)) is not None:
        return OfficialLayout(
            header,
            partial(sentinel_table, page, header),
            "sentinel",
            partial(likely_diseases, page, header),
        )
    if page.options.columns or page.options.shape:
        return None
    if (header := first_header(page)) is not None:
        notifiable = any(word in page.title(header) for word in ("全数", "累積報告数、"))
        usual: DataKind = "notifiable" if notifiable else "sentinel"
        return OfficialLayout(header, lambda: overlaid(list(week_tables(page))).table, usual)
    if survey := find_survey(page):
        return OfficialLayout(survey.header, partial(survey_table, page, survey), "census")
    if (header := years_header(page)) is not None:
        return OfficialLayout(header, partial(years_table, page), "sentinel")
    return None
