"""Rows that repeat another's date and labels, or its case number."""

from datetime import date
from itertools import chain

import numpy as np

from mitooshi.datasets.parsing.problems import choices_of, problem
from mitooshi.datasets.parsing.reading.coded import encode, renumbered
from mitooshi.datasets.parsing.reading.labels import RowLabels
from mitooshi.datasets.parsing.reading.plan import Plan
from mitooshi.datasets.parsing.reading.sheet import Sheet, cell
from mitooshi.datasets.spelling import tidy_label
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Flags, Integers


def single_rows(
    page: Sheet, plan: Plan, rows: Integers, days: Integers, labels: RowLabels
) -> tuple[Flags, list[Message]]:
    """By row, whether to use it; and a note on the others."""
    if page.options.duplicates == "sum" or not (plan.values or plan.case_id is not None):
        return np.ones(len(rows), dtype=bool), []
    if plan.case_id is not None and not plan.values:
        return _single_cases(page, plan, plan.case_id, rows, labels)
    slots = renumbered(*(column.codes for column in labels.columns), days)[0]
    single = _one_of_each(page, slots)
    if single.all():
        return single, []
    if page.options.duplicates is None:
        again = int(np.argmin(single))
        raise problem(
            "duplicate",
            choices_of("duplicates", "sum", "first", "last"),
            place=page.place(plan.header, rows[again], plan.index(page, plan.dates[0])),
            date=date.fromordinal(days[again]),
            earlier=page.in_file(int(rows[np.argmax(slots == slots[again])]), 0)[0] + 1,
        )
    return single, [message("data.note.duplicates", count=int((~single).sum()))]


def _single_cases(
    page: Sheet, plan: Plan, column: int, rows: Integers, labels: RowLabels
) -> tuple[Flags, list[Message]]:
    """A row that is copied whole is one case. Otherwise the numbers may have started again."""
    [ids] = page.grid.coded([column], rows)
    if len(ids.values) == len(rows):
        return np.ones(len(rows), dtype=bool), []
    # Each region numbers its own cases, and a dash is no number.
    regions = [
        texts.codes
        for label, texts in zip(plan.labels, labels.columns, strict=True)
        if label.dimension in ("region", "series")
    ]
    numbered = ids.where(lambda text: any(map(str.isdigit, text)))
    own = np.where(numbered, ids.codes, len(ids.values) + np.arange(len(rows)))
    cases = renumbered(own, *regions)[0]
    single = _one_of_each(page, cases)
    if single.all():
        return single, []
    if page.options.duplicates is None:
        repeated = np.flatnonzero(np.bincount(cases)[cases] > 1)
        _require_copies(page, plan, column, rows[repeated], cases[repeated])
    again = rows[~single]
    note = message("data.note.repeated_cases", count=len(again), rows=page.name_rows(again))
    return single, [note]


def _require_copies(page: Sheet, plan: Plan, column: int, rows: Integers, cases: Integers) -> None:
    lines = encode([list(chain.from_iterable(page.grid.lines.batches(rows)))]).codes
    codes, firsts = renumbered(cases)
    differs = lines != lines[firsts][codes]
    if differs.any():
        at = int(differs.argmax())
        raise problem(
            "repeated_case",
            choices_of("duplicates", "last", "first", "sum"),
            place=page.place(plan.header, rows[at], column),
            text=tidy_label(cell(page.grid.row(rows[at]), column)),
            earlier=int(rows[firsts[codes[at]]]) + 1,
        )


def _one_of_each(page: Sheet, codes: Integers) -> Flags:
    order = slice(None, None, -1 if page.options.duplicates == "last" else 1)
    single = np.zeros(len(codes), dtype=bool)
    single[renumbered(codes[order])[1]] = True
    return single[order]
