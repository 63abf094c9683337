"""Which rows under the header are data, and the date of each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import ReadingChoice, ReadingError, choices_of, problem
from mitooshi.datasets.parsing.reading.coded import Coded, combined
from mitooshi.datasets.parsing.reading.dates import (
    is_written_date,
    likely_orders,
    ordinal_of_plain,
    parse_day,
)
from mitooshi.datasets.parsing.reading.numbers import is_number, without_decimals
from mitooshi.datasets.parsing.reading.plan import Column, Plan
from mitooshi.datasets.parsing.reading.sheet import Sheet, cell
from mitooshi.datasets.parsing.reading.steps import is_weekly
from mitooshi.datasets.parsing.reading.stray_dates import plausible_dates
from mitooshi.datasets.parsing.reading.weeks import week_ends
from mitooshi.datasets.spelling import fold, is_total, tidy_label
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Integers

_SUMMARY = re.compile(r"計$|平均|^(total|average|mean)|total$")
_MOST_NOTES = 1000  # past this many texts without a date among them, the column holds none
_DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class DatedRows:
    """Indices into the grid, and the day of each as an ordinal."""

    rows: Integers
    days: Integers
    weekly: bool
    notes: tuple[Message, ...]


def dated_rows(page: Sheet, plan: Plan) -> DatedRows:
    rows = page.filled_below(plan.header)
    # One pass over the file reads every label too.
    values = {value.column for value in plan.values}
    page.grid.coded([plan.index(page, n) for n in plan.columns if n not in values], rows[:0])
    texts = _date_texts(page, plan, rows)
    ordinals, named_weeks = _read_dates(page, plan, rows, texts)
    days = np.array([ordinals[text] for text in texts.values], dtype=np.int64)[texts.codes]
    rows, undated, days = rows[days > 0], rows[days == 0], days[days > 0]
    notes = _excuse(page, plan, undated, rows[-1] if rows.size else len(page.grid.lines))
    if not rows.size:
        raise problem("no_rows")
    weekly = named_weeks or plan.weekly
    if plan.days_to_week_end and not named_weeks and is_weekly(page, plan, days, weekly):
        days = days + plan.days_to_week_end
    if _last_is_cut_short(page, plan, rows):
        notes.append(message("data.note.partial", date=date.fromordinal(days[-1])))
        rows, days = rows[:-1], days[:-1]
    plausible, strays = plausible_dates(page, plan, rows, days)
    enforce("years", np.ptp(days[plausible]) / _DAYS_A_YEAR)
    return DatedRows(rows[plausible], days[plausible], weekly, (*notes, *strays))


def _date_texts(page: Sheet, plan: Plan, rows: Integers) -> Coded[str]:
    columns = page.grid.coded([plan.index(page, column) for column in plan.dates], rows)
    if (spell := plan.date_format) is None:
        return columns[0]
    return combined(columns).map(lambda cells: spell(*map(without_decimals, cells)))


def _read_dates(
    page: Sheet, plan: Plan, rows: Integers, texts: Coded[str]
) -> tuple[dict[str, int], bool]:
    """The ordinal of each text, zero if it is no date, and whether they name weeks."""
    ordinals = {text: ordinal_of_plain(text) for text in texts.values}
    others = [text for text, ordinal in ordinals.items() if not ordinal]

    def refusal(name: str, text: str, choices: Sequence[ReadingChoice] = ()) -> ReadingError:
        return problem(name, choices, place=place(text, plan.dates[0]), text=tidy_label(text))

    def place(text: str, column: Column) -> Message:
        return page.place(plan.header, rows[texts.first_row(text)], plan.index(page, column))

    written = (parse_day(text) or is_written_date(text) for text in others[:_MOST_NOTES])
    if len(others) > _MOST_NOTES and not any(written):
        raise refusal("date", others[0])
    weeks = week_ends(page, plan, others, lambda text: place(text, plan.dates[-1]))
    others = [text for text in others if text not in weeks]
    order = page.options.date_order
    if others and order is None:
        orders, disputed = likely_orders(others)
        if disputed:
            raise refusal("date_order", disputed, choices_of("date_order", *orders))
        order = orders[0]
    parsed = {text: parse_day(text, order, from_1904=page.from_1904) for text in others}
    days = {text: day for text, day in parsed.items() if day}
    ordinals |= {text: day.date.toordinal() for text, day in days.items()}
    ordinals |= {text: day.toordinal() for text, day in weeks.items()}
    return ordinals, bool(weeks) or any(day.ends_week for day in days.values())


def _excuse(page: Sheet, plan: Plan, undated: Integers, last_dated: int) -> list[Message]:
    """Notes, totals and repeated headers may lack a date. A row of data may not."""
    date_column = plan.index(page, plan.dates[0])
    value_columns = [plan.index(page, value.column) for value in plan.values]
    left_out: list[int] = []
    for row in undated.tolist():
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


def _last_is_cut_short(page: Sheet, plan: Plan, rows: Integers) -> bool:
    """Refuses any other row whose cells do not line up with the header."""
    grid = page.grid
    expected = grid.width(plan.header if plan.header >= 0 else rows[0])
    needed = max((plan.index(page, value.column) for value in plan.values), default=0) + 1
    widths = grid.widths[rows]
    for row in rows[(widths > expected) | (widths < min(needed, expected))].tolist():
        cells = grid.row(row)
        too_long = any(text.strip() for text in cells[expected:])
        too_short = len(plan.dates) < len(cells) < needed
        if too_short and row == rows[-1] and len(rows) > 1:
            return True
        if too_long or too_short:
            raise problem("shifted", row=row + 1, found=len(cells), expected=expected)
    return False
