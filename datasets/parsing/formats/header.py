"""The header of a user's own file, and the role of each of its columns."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice, pairwise

import numpy as np

from mitooshi.datasets.parsing.formats.roles import OFFERED_ROLES, UNUSED, Role, role_of
from mitooshi.datasets.parsing.problems import ReadingChoice, ReadingError, problem
from mitooshi.datasets.parsing.reading.coded import Coded
from mitooshi.datasets.parsing.reading.dates import is_written_date
from mitooshi.datasets.parsing.reading.grid import Grid
from mitooshi.datasets.parsing.reading.numbers import parse_number
from mitooshi.datasets.parsing.reading.plan import Value
from mitooshi.datasets.parsing.reading.sheet import Sheet, cell
from mitooshi.datasets.spelling import fold
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Integers

DATE_ROLES = ("date", "onset_date", "week_start", "week", "day")
_SHARED_ROLES = (
    UNUSED,
    "person",
    "sex",
    "region_counts",
    "age_counts",
    "sex_counts",
    "group",
    "indicator",
)
PERSONAL_ROLES = ("case_id", "person", "sex")
_LABEL_ROLES = (
    *DATE_ROLES,
    "year",
    "month",
    "region",
    "region_code",
    "series",
    "age",
    "stratum",
    "case_id",
    "group",
)
_MOST_CHOICES = 20


@dataclass(frozen=True)
class Header:
    """`row` is -1 in a file that has none. `subject` is what its rows say that they count."""

    page: Sheet
    row: int
    roles: dict[int, Role]
    width: int
    subject: str | None = None

    @cached_property
    def rows(self) -> Integers:
        """Every row that could be data: notes and totals have no date."""
        rows = self.page.filled_below(self.row)
        labels = [n for n, role in self.roles.items() if role.name in _LABEL_ROLES]
        self.prefetch(labels)
        dates = [n for n in labels if self.roles[n].name in DATE_ROLES]
        columns = self.page.grid.coded(dates, rows)
        dated = [texts.where(lambda text: any(map(str.isdigit, text))) for texts in columns]
        return rows[np.any(dated, axis=0)] if dated else rows

    def prefetch(self, columns: list[int]) -> None:
        """Read these in one pass over the file, and not one pass for each."""
        self.page.grid.coded(columns, np.zeros(0, dtype=np.int64))

    def texts(self, column: int) -> Coded[str]:
        """The whole column, where `samples` gives only its top."""
        if column not in self._texts:
            [self._texts[column]] = self.page.grid.coded([column], self.rows)
        return self._texts[column]

    @cached_property
    def _texts(self) -> dict[int, Coded[str]]:
        return {}

    def role(self, column: int) -> str | None:
        return self.roles[column].name if column in self.roles else None

    def find(self, name: str) -> int:
        """The column with this heading, or this number after a #."""
        for column in range(self.width):
            if name == f"#{column + 1}":
                return column
        for column in range(self.width):
            if (
                not re.fullmatch(r"#\d+", name)
                and fold(name)
                and fold(name) == fold(self.text(column))
            ):
                return column
        headings = [self.text(column) for column in range(min(self.width, _MOST_CHOICES))]
        raise problem("no_such_column", name=name[:60], row=self.row + 1, headings=headings)

    def is_stated(self, column: int) -> bool:
        return any(self.find(name) == column for _, name, _ in self.page.options.stated_roles)

    def columns(self, role: str) -> list[int]:
        return [column for column, held in self.roles.items() if held.name == role]

    def has(self, *roles: str) -> bool:
        return all(map(self.columns, roles))

    def column(self, role: str) -> int:
        """The one column with this role. New counts are preferred to their running total."""
        columns = self.columns(role)
        columns = [column for column in columns if not self.roles[column].cumulative] or columns
        columns = [column for column in columns if any(self.samples(column))] or columns
        if len(columns) > 1:
            choices = self.choices(role, columns)
            raise problem("two_columns", choices, place=self.place(columns[1]), role=role)
        return columns[0]

    def text(self, column: int) -> str:
        return self.page.heading(self.row, column)

    def place(self, column: int) -> Message:
        return self.page.place(self.row, max(self.row, 0), column)

    def value(self, role: str, measure: str | None) -> Value:
        column = self.column(role)
        held = self.roles[column]
        in_percent = held.percent and not any("%" in text for text in self.samples(column))
        return Value(column, measure, cumulative=held.cumulative, scale=0.01 if in_percent else 1)

    def samples(self, column: int) -> list[str]:
        return [cell(cells, column).strip() for cells in self.page.below(self.row)]

    def unknown(self) -> list[int]:
        return [column for column in range(self.width) if column not in self.roles]

    def is_numeric(self, column: int) -> bool:
        """Mostly numbers or hidden counts, of the cells that say anything."""
        numbers = [_number(text) for text in self.samples(column)]
        said = [number for number in numbers if number is None or not math.isnan(number)]
        return 2 * said.count(None) < len(said)

    def has_words(self, column: int) -> bool:
        return None in map(_number, self.samples(column))

    def holds_dates(self, column: int) -> bool:
        return any(is_written_date(text) and not text.isdigit() for text in self.samples(column))

    def choices(self, role: str, columns: list[int]) -> list[ReadingChoice]:
        return [
            ReadingChoice(
                message(
                    "data.choice.column", column=column + 1, heading=self.text(column), role=role
                ),
                {"columns": f"{role}:#{column + 1}"},
            )
            for column in columns[:_MOST_CHOICES]
        ]


def find_header(page: Sheet) -> Header:
    return _with_date(_with_stated_roles(_header_by_headings(page)))


def guess_header(page: Sheet, row: int | None = None) -> Header:
    """As much of the header as can be told, even where `find_header` would ask."""
    header = _header_at(page, next(iter(page.opening)) if row is None else row)
    if row is None:
        with suppress(ReadingError):
            header = _header_by_headings(page)
    with suppress(ReadingError):
        header = _with_stated_roles(header)
        header = _with_date(header)
    return header


def _header_by_headings(page: Sheet) -> Header:
    row = _named_header(page)
    if row is None:
        page, row = _without_lone_title(page, _row_above_dates(page))
    return _header_at(page, row)


def _header_at(page: Sheet, row: int) -> Header:
    cells = page.opening.get(row) or [""] * len(page.below(row)[0])
    roles = {column: role for column, text in enumerate(cells) if (role := role_of(text))}
    header = _with_dose_column(Header(page, row, roles, len(cells)))
    # "confirmed" heads a count in one file and a date in another.
    dated = [column for column in header.columns("cases") if header.holds_dates(column)]
    roles = header.roles | dict.fromkeys(dated, Role("date"))
    return replace(header, roles=roles)


def _number(text: str) -> float | None:
    number = parse_number(text)
    return parse_number(text, "comma") if number is None else number


def _named_header(page: Sheet) -> int | None:
    """The fullest row that names a date column. A title such as "Date: 1 June 2021" holds one."""
    stated = {fold(name) for _, name, _ in page.options.stated_roles if name[:1] != "#"}
    sizes = {}
    for row, folded in page.headings.items():
        names_date = any(_names_date(text) or text in stated for text in folded[:50] if text)
        if names_date and not any(map(is_written_date, page.opening[row][:5])):
            sizes[row] = sum(map(bool, folded))
    return max(sizes, key=sizes.__getitem__, default=None)


def _names_date(text: str) -> bool:
    role = role_of(text)
    return role is not None and role.name in DATE_ROLES


def _row_above_dates(page: Sheet) -> int:
    rows = [-1, *page.opening]
    dated = {
        row: {column for column, text in enumerate(cells[:50]) if is_written_date(text)}
        for row, cells in page.opening.items()
    }
    for (above, row), below in zip(pairwise(rows), [*rows[2:], rows[-1]], strict=True):
        if dated[row] & dated[below]:
            return above
    if page.options.columns:
        return rows[1]
    first = rows[1]
    width = len(page.opening[first])
    choices = Header(page, first, {}, width).choices("date", list(range(width)))
    raise problem("no_dates", choices if width > 1 else ())


def _without_lone_title(page: Sheet, row: int) -> tuple[Sheet, int]:
    """One cell above several columns heads none of them, though it may say what they count."""
    cells = page.opening.get(row, [])
    if (
        not cells
        or any(text.strip() for text in cells[1:])
        or not page.below(row)
        or len(page.below(row)[0]) < 2
    ):
        return page, row
    grid = Grid(
        chain([""] * (row + 1), islice(page.grid.lines, row + 1, None)), page.grid.delimiter
    )
    return replace(page, grid=grid, name=f"{page.name} {page.title(row + 1)}"), -1


def _with_dose_column(header: Header) -> Header:
    """接種回数 is the number of doses given, or, beside another count, which dose they were."""
    counts = header.columns("doses") + header.columns("count")
    which = [column for column in counts if fold(header.text(column)) == "接種回数"]
    if header.has("dose") or len(counts) < 2 or not which:
        return header
    return replace(header, roles=header.roles | {which[0]: Role("dose")})


def _with_stated_roles(header: Header) -> Header:
    roles = dict(header.roles)
    stated: set[int] = set()
    for role, name, alone in header.page.options.stated_roles:
        if role not in OFFERED_ROLES:
            raise problem("unknown_role", role=role[:60], known=list(OFFERED_ROLES))
        column = header.find(name)
        rivals = (*DATE_ROLES, "year", "month") if role in DATE_ROLES[:3] else (role,)
        if role not in _SHARED_ROLES:
            displaced = [n for n, held in roles.items() if held.name in rivals]
            roles |= {n: Role(UNUSED) for n in displaced if alone or n not in stated}
        stated.add(column)
        before = header.roles.get(column)
        roles[column] = replace(before, name=role) if before else Role(role)
    return replace(header, roles=roles)


def _with_date(header: Header) -> Header:
    held = [column for role in DATE_ROLES for column in header.columns(role)]
    # A list of patients may have a column for onsets that nobody fills in.
    empty = [
        n
        for n in held
        if not any(header.samples(n)) and not any(map(str.strip, header.texts(n).values))
    ]
    if empty and len(empty) < len(held):
        return replace(header, roles=header.roles | dict.fromkeys(empty, Role(UNUSED)))
    if held and not empty:
        return header
    dated = [
        column
        for column in header.unknown()[:50]
        if any(map(is_written_date, header.samples(column)))
    ]
    if held and not dated:
        return header
    # In a list of people it could be the date of birth, of death or of admission.
    if dated == [0] and not held and not any(map(header.has, PERSONAL_ROLES)):
        return replace(header, roles=header.roles | {0: Role("date")})
    raise problem("no_dates", header.choices("date", dated or header.unknown()))
