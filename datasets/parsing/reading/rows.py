"""Which rows under the header are data, and the date of each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import ReadingChoice, ReadingError, choices_of, problem
from mitooshi.datasets.parsing.reading.dates import (
    is_written_date,
    likely_orders,
    ordinal_of_plain,
    parse_day,
)
from mitooshi.datasets.parsing.reading.numbers import is_number, without_decimals
from mitooshi.datasets.parsing.reading.plan import Plan
from mitooshi.datasets.parsing.reading.sheet import Sheet, cell
from mitooshi.datasets.spelling import fold, is_total, tidy_label
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Integers

_SUMMARY = re.compile(r"計$|平均|^(total|average|mean)|total$")
_MOST_NOTES = 1000  # past this many texts without a date among them, the column holds none
_DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class DatedRows:
    """Indices into the grid, and the day of each as an ordinal."""

    rows: list[int]
    days: Integers
    weekly: bool
    notes: tuple[Message, ...]


def dated_rows(page: Sheet, plan: Plan) -> DatedRows:
    blank = f"{page.grid.delimiter} \u3000"
    lines = page.grid.lines
    rows = [row for row in range(plan.header + 1, len(lines)) if lines[row].strip(blank)]
    texts = _date_texts(page, plan, rows)
    ordinals, weekly = _read_dates(page, plan, rows, texts)
    days = np.fromiter(map(ordinals.__getitem__, texts), np.int64, len(texts))
    dated = np.array(rows, dtype=np.int64)[days > 0].tolist()
    undated = [rows[index] for index in np.flatnonzero(days == 0)]
    notes = _excuse(page, plan, undated, dated[-1] if dated else len(lines))
    if not dated:
        raise problem("no_rows")
    days = days[days > 0] + plan.days_to_week_end
    enforce("years", np.ptp(days) / _DAYS_A_YEAR)
    if _last_is_cut_short(page, plan, dated):
        notes.append(message("data.note.partial", date=date.fromordinal(days[-1])))
        dated, days = dated[:-1], days[:-1]
    return DatedRows(dated, days, weekly or plan.weekly, tuple(notes))


def _date_texts(page: Sheet, plan: Plan, rows: list[int]) -> list[str]:
    columns = [page.grid.column(plan.index(page, column), rows) for column in plan.dates]
    if plan.date_format is None:
        return columns[0]
    return list(map(plan.date_format, *(map(without_decimals, column) for column in columns)))


def _read_dates(
    page: Sheet, plan: Plan, rows: list[int], texts: list[str]
) -> tuple[dict[str, int], bool]:
    """The ordinal of each text, zero if it is no date, and whether they name weeks."""
    ordinals = {text: ordinal_of_plain(text) for text in dict.fromkeys(texts)}
    others = [text for text, ordinal in ordinals.items() if not ordinal]

    def refusal(name: str, text: str, choices: Sequence[ReadingChoice] = ()) -> ReadingError:
        place = page.place(plan.header, rows[texts.index(text)], plan.index(page, plan.dates[0]))
        return problem(name, choices, place=place, text=tidy_label(text))

    written = (parse_day(text) or is_written_date(text) for text in others[:_MOST_NOTES])
    if len(others) > _MOST_NOTES and not any(written):
        raise refusal("date", others[0])
    order = page.options.date_order
    if others and order is None:
        orders, disputed = likely_orders(others)
        if disputed:
            raise refusal("date_order", disputed, choices_of("date_order", *orders))
        order = orders[0]
    days = {text: day for text in others if (day := parse_day(text, order))}
    ordinals |= {text: day.date.toordinal() for text, day in days.items()}
    return ordinals, any(day.ends_week for day in days.values())


def _excuse(page: Sheet, plan: Plan, undated: list[int], last_dated: int) -> list[Message]:
    """Notes, totals and repeated headers may lack a date. A row of data may not."""
    date_column = plan.index(page, plan.dates[0])
    value_columns = [plan.index(page, value.column) for value in plan.values]
    left_out: list[int] = []
    for row in undated:
        cells = page.grid.row(row)
        text = cell(cells, date_column).strip()
        if cells == page.opening.get(plan.header):
            continue
        if plan.values and not any(is_number(cell(cells, column)) for column in value_columns):
            continue
        if plan.values:
            unlabelled_total = not text and row > last_dated and not left_out
            excused = unlabelled_total or _is_summary(cells)
        else:
            excused = not text[:1].isdigit()
        if not excused:
            place = page.place(plan.header, row, date_column)
            raise problem("date" if text else "no_date", place=place, text=tidy_label(text))
        left_out.append(row + 1)
    key = "data.note.totals" if plan.values else "data.note.undated"
    return [message(key, count=len(left_out), row=left_out[0])] if left_out else []


def _is_summary(cells: list[str]) -> bool:
    first = next(text for text in cells if text.strip())
    return is_total(first) or bool(_SUMMARY.search(fold(first)))


def _last_is_cut_short(page: Sheet, plan: Plan, rows: list[int]) -> bool:
    """Refuses any other row whose cells do not line up with the header."""
    grid = page.grid
    expected = grid.width(plan.header if plan.header >= 0 else rows[0])
    needed = max((plan.index(page, value.column) for value in plan.values), default=0) + 1
    odd = [row for row in rows if grid.lines[row].count(grid.delimiter) != expected - 1]
    for row in odd:
        cells = grid.row(row)
        too_long = any(text.strip() for text in cells[expected:])
        too_short = len(plan.dates) < len(cells) < needed
        if too_short and row == rows[-1] and len(rows) > 1:
            return True
        if too_long or too_short:
            raise problem("shifted", row=row + 1, found=len(cells), expected=expected)
    return False
