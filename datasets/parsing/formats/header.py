"""The header of a user's own file, and the role of each of its columns."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from mitooshi.datasets.parsing.formats.roles import OFFERED_ROLES, UNUSED, Role, role_of
from mitooshi.datasets.parsing.problems import ReadingChoice, ReadingError, problem
from mitooshi.datasets.parsing.reading.dates import is_written_date
from mitooshi.datasets.parsing.reading.grid import Grid
from mitooshi.datasets.parsing.reading.numbers import is_number, parse_number
from mitooshi.datasets.parsing.reading.plan import Value
from mitooshi.datasets.parsing.reading.sheet import Sheet, cell
from mitooshi.datasets.spelling import fold
from mitooshi.locales import Message, message

DATE_ROLES = ("date", "onset_date", "week_start", "week", "day")
_SHARED_ROLES = (UNUSED, "person", "region_counts", "age_counts", "group")
_MOST_CHOICES = 20


@dataclass(frozen=True)
class Header:
    """`row` is -1 in a file that has none."""

    page: Sheet
    row: int
    roles: dict[int, Role]
    width: int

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


def guess_header(page: Sheet) -> Header:
    """As much of the header as can be told, even where `find_header` would ask."""
    first = next(iter(page.opening))
    header = Header(page, first, {}, len(page.opening[first]))
    with suppress(ReadingError):
        header = _header_by_headings(page)
        header = _with_stated_roles(header)
        header = _with_date(header)
    return header


def _header_by_headings(page: Sheet) -> Header:
    row = _named_header(page)
    if row is None:
        page, row = _without_lone_title(page, _row_above_dates(page))
    cells = page.opening.get(row) or [""] * len(page.below(row)[0])
    roles = {column: role for column, text in enumerate(cells) if (role := role_of(text))}
    header = _with_dose_column(Header(page, row, roles, len(cells)))
    # "confirmed" heads a count in one file and a date in another.
    dated = [column for column in header.columns("cases") if header.holds_dates(column)]
    return replace(header, roles=header.roles | dict.fromkeys(dated, Role("date")))


def upright(page: Sheet) -> Sheet:
    """A table with its dates along the top, turned to have them down the side."""
    for row, cells in list(page.opening.items())[:10]:
        dates = cells[1:]
        if len(dates) > 2 and all(map(is_written_date, dates[:3])) and not is_number(cells[0]):
            if is_written_date(cells[0]) or any(map(is_written_date, _second_cells(page, row))):
                break
            turned = page.grid.transposed(row)
            lines = [turned.delimiter.join(["date", *turned.row(0)[1:]]), *turned.lines[1:]]
            return replace(page, grid=Grid(lines, turned.delimiter))
    return page


def _number(text: str) -> float | None:
    number = parse_number(text)
    return parse_number(text, "comma") if number is None else number


def _second_cells(page: Sheet, row: int) -> list[str]:
    return [cell(cells, 1) for cells in page.below(row)[:3]]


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
    grid = Grid([""] * (row + 1) + page.grid.lines[row + 1 :], page.grid.delimiter)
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
        column = _stated_column(header, name)
        rivals = (*DATE_ROLES, "year", "month") if role in DATE_ROLES[:3] else (role,)
        if role not in _SHARED_ROLES:
            displaced = [n for n, held in roles.items() if held.name in rivals]
            roles |= {n: Role(UNUSED) for n in displaced if alone or n not in stated}
        stated.add(column)
        before = header.roles.get(column)
        roles[column] = replace(before, name=role) if before else Role(role)
    return replace(header, roles=roles)


def _stated_column(header: Header, name: str) -> int:
    for column in range(header.width):
        if name == f"#{column + 1}" or (fold(name) and fold(name) == fold(header.text(column))):
            return column
    headings = [header.text(column) for column in range(min(header.width, _MOST_CHOICES))]
    raise problem("no_such_column", name=name[:60], row=header.row + 1, headings=headings)


def _with_date(header: Header) -> Header:
    if any(map(header.has, DATE_ROLES)):
        return header
    dated = [
        column
        for column in header.unknown()[:50]
        if any(map(is_written_date, header.samples(column)))
    ]
    # In a list of people it could be the date of birth, of death or of admission.
    if dated == [0] and not header.has("person"):
        return replace(header, roles=header.roles | {0: Role("date")})
    raise problem("no_dates", header.choices("date", dated or header.unknown()))
