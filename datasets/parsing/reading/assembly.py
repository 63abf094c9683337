"""Following a plan: from the rows of a sheet to curves on a calendar."""

from dataclasses import replace
from datetime import date

import numpy as np

from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import choices_of, problem
from mitooshi.datasets.parsing.reading.cells import read_values
from mitooshi.datasets.parsing.reading.labels import row_labels
from mitooshi.datasets.parsing.reading.numbers import SUPPRESSED
from mitooshi.datasets.parsing.reading.plan import Plan, Value
from mitooshi.datasets.parsing.reading.rows import dated_rows
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.parsing.reading.steps import step_days
from mitooshi.datasets.table import CurveTable, Key
from mitooshi.locales import message
from mitooshi.models.arrays import Floats, Integers


def assemble(page: Sheet, plan: Plan) -> CurveTable:
    dated = dated_rows(page, plan)
    labels = row_labels(page, plan, dated.rows)
    kept = np.flatnonzero(labels.key_codes >= 0)
    if not kept.size:
        raise problem("no_rows")
    notes = [*plan.notes, *dated.notes]
    if plan.left_out_note and kept.size < len(dated.rows):
        first = date.fromordinal(dated.days[labels.key_codes < 0].min())
        notes.append(message(plan.left_out_note, count=len(dated.rows) - kept.size, date=first))
    all_rows = np.array(dated.rows)
    parts = labels.part_codes[kept]
    single = _settle_duplicates(page, plan, all_rows[kept], dated.days[kept], parts)
    if len(single) < len(kept):
        notes.append(message("data.note.duplicates", count=len(kept) - len(single)))
    kept = kept[single]
    rows, days = all_rows[kept].tolist(), dated.days[kept]
    step = step_days(page, plan, rows, days, dated.weekly)
    times = (days - days.min()) // step
    keys = _curve_keys(plan, labels.keys, int(times.max()) + 1)
    numbers = read_values(page, plan, rows)
    values = _spread(page, plan, numbers, labels.key_codes[kept], times, keys)
    suppressed = values == SUPPRESSED
    values[suppressed] = np.nan
    dates = np.datetime64(date.fromordinal(days.min())) + step * np.arange(values.shape[1])
    table = CurveTable(plan.layout, keys, dates, step, values, suppressed, tuple(notes))
    return replace(
        table,
        severe_definition=page.options.severe_definition or plan.severe_definition,
        stated_edition=page.options.edition or plan.edition,
    )


def _settle_duplicates(
    page: Sheet, plan: Plan, rows: Integers, days: Integers, parts: Integers
) -> Integers:
    """The positions of the rows to use."""
    rule, everything = page.options.duplicates, np.arange(len(rows))
    if not plan.values or rule == "sum":
        return everything
    slots = parts * (days.max() + 1) + days
    order = everything[::-1] if rule == "last" else everything
    single = np.sort(order[np.unique(slots[order], return_index=True)[1]])
    if len(single) < len(rows) and rule is None:
        again = np.setdiff1d(everything, single)[0]
        raise problem(
            "duplicate",
            choices_of("duplicates", "sum", "first", "last"),
            place=page.place(plan.header, int(rows[again]), plan.index(page, plan.dates[0])),
            date=date.fromordinal(days[again]),
            earlier=int(rows[np.argmax(slots == slots[again])]) + 1,
        )
    return single


def _curve_keys(plan: Plan, row_keys: list[Key], length: int) -> tuple[Key, ...]:
    values = plan.values or (Value(0, None),)
    enforce("values", len(row_keys) * len(values) * length)
    keys: dict[Key, None] = {}
    for row_key in row_keys:
        for value in values:
            key = Key(
                value.measure or row_key.measure,
                value.region or row_key.region,
                row_key.series,
                value.age or row_key.age,
                value.stratum or row_key.stratum,
            )
            if key in keys:
                column = value.column + 1 if isinstance(value.column, int) else value.column
                raise problem("duplicate_column", row=plan.header + 1, column=column)
            keys[key] = None
    return tuple(keys)


def _spread(
    page: Sheet,
    plan: Plan,
    numbers: Floats,
    codes: Integers,
    times: Integers,
    keys: tuple[Key, ...],
) -> Floats:
    """`[curve, time]`, adding up the rows that share a key and a date."""
    width, length = numbers.shape[1], int(times.max()) + 1
    slots = codes * length + times
    rows_in_slot = np.bincount(slots, minlength=len(keys) // width * length)
    sums = np.full((len(rows_in_slot), width), np.nan)
    if rows_in_slot.max() == 1:
        sums[slots] = numbers
    else:
        sums[slots] = 0
        np.add.at(sums, slots, np.where(numbers == SUPPRESSED, np.nan, numbers))
    running = page.options.cumulative or any(value.cumulative for value in plan.values)
    if plan.absent_is_zero or (page.options.absent == "zero" and not running) or not plan.values:
        flows = [key.measure in MEASURES and MEASURES[key.measure].nature == "flow" for key in keys]
        sums[np.ix_(rows_in_slot == 0, flows[:width])] = 0
    return sums.reshape(-1, length, width).transpose(0, 2, 1).reshape(-1, length).copy()
