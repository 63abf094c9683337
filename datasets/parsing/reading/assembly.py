"""Following a plan: from the rows of a sheet to curves on a calendar."""

from dataclasses import replace
from datetime import date
from itertools import chain

import numpy as np

from mitooshi.datasets.measures import MEASURES, OF_THE_PLACE
from mitooshi.datasets.parsing.limits import LIMITS, enforce
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reading.cells import read_values
from mitooshi.datasets.parsing.reading.grid import Grid
from mitooshi.datasets.parsing.reading.labels import RowLabels, row_labels
from mitooshi.datasets.parsing.reading.numbers import SUPPRESSED
from mitooshi.datasets.parsing.reading.periods import regrouped
from mitooshi.datasets.parsing.reading.plan import Plan, Value
from mitooshi.datasets.parsing.reading.repeats import single_rows
from mitooshi.datasets.parsing.reading.rows import DatedRows, dated_rows
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.parsing.reading.steps import step_days
from mitooshi.datasets.parsing.reading.subtotals import with_totals_named, without_double_counting
from mitooshi.datasets.table import OWN_LAYOUTS, CurveTable, Key
from mitooshi.locales import message
from mitooshi.models.arrays import Flags, Floats, Integers

_SAMPLE_ROWS = 40_000


def used_rows(page: Sheet, plan: Plan) -> tuple[DatedRows, RowLabels]:
    """The rows that count, each once, with the notes on those that do not."""
    dated = dated_rows(page, plan)
    labels = row_labels(page, plan, dated.rows)
    kept = labels.key_codes >= 0
    if not kept.any():
        raise problem("no_rows")
    notes = [*plan.notes, *dated.notes]
    if plan.left_out_note and not kept.all():
        first = date.fromordinal(dated.days[~kept].min())
        notes.append(message(plan.left_out_note, count=int((~kept).sum()), date=first))
    rows, days, labels = _only(kept, dated.rows, dated.days, labels)
    single, repeats = single_rows(page, plan, rows, days, labels)
    rows, days, labels = _only(single, rows, days, labels)
    return replace(dated, rows=rows, days=days, notes=(*notes, *repeats)), labels


def assemble(page: Sheet, plan: Plan) -> CurveTable:
    dated, labels = used_rows(page, plan)
    rows, days = dated.rows, dated.days
    step = step_days(page, plan, days, dated.weekly)
    length = int(np.ptp(days)) // step + 1
    if _has_too_many_ages(plan, len(labels.keys) * length):
        return assemble(page, _without_ages(plan))
    keys = _curve_keys(plan, labels.keys, length)
    enforce("values", len(rows) * len(plan.values))
    numbers, times = read_values(page, plan, rows), (days - days.min()) // step
    parts = np.flatnonzero(without_double_counting(plan, labels, times, numbers[:, 0]))
    values = _spread(page, plan, numbers[parts], labels.key_codes[parts], times[parts], keys)
    suppressed = values == SUPPRESSED
    values[suppressed] = np.nan
    dates = np.datetime64(date.fromordinal(days.min())) + step * np.arange(values.shape[1])
    table = CurveTable(
        plan.layout,
        keys,
        dates,
        step,
        values,
        suppressed,
        dated.notes,
        page.options.severe_definition or plan.severe_definition,
        page.options.edition or plan.edition,
    )
    table = regrouped(table, page, plan, dated)
    return with_totals_named(table) if plan.layout in OWN_LAYOUTS else table


def sample_of(page: Sheet) -> Sheet | None:
    """The opening of a long sheet and some of its other rows; None if it is short."""
    lines, head = page.grid.lines, max(page.opening, default=0) + 1
    if len(lines) - head < 5 * _SAMPLE_ROWS:
        return None
    # A file in order of date has every label near its top. One in order of label has each in
    # some stretch of rows, and a random row of every stretch cannot keep missing the same date.
    stretches = np.linspace(head, len(lines), _SAMPLE_ROWS + 1).astype(np.int64)
    chosen = np.random.default_rng(0).integers(stretches[:-1], stretches[1:])
    rows = np.union1d(np.r_[: head + _SAMPLE_ROWS, len(lines) - 1], chosen)
    return replace(page, grid=Grid(chain.from_iterable(lines.batches(rows)), page.grid.delimiter))


def enforce_on_sample(sample: Sheet, plan: Plan, rows_in_file: int) -> None:
    """Refuse a file whose sample is already too large, before the time and memory are spent."""
    dated = dated_rows(sample, plan)
    labels = row_labels(sample, plan, dated.rows)
    length = int(np.ptp(dated.days)) // step_days(sample, plan, dated.days, dated.weekly) + 1
    curves = len(labels.keys) * len(plan.values) or len({key.region for key in labels.keys})
    enforce("values", curves * length, at_least=True)
    # The margin is for the sample's error.
    later = dated.rows[labels.key_codes >= 0] >= len(sample.grid.lines) // 2
    share = 2 * np.count_nonzero(later) / len(sample.grid.lines) - 0.02
    enforce("values", int(share * rows_in_file) * len(plan.values), at_least=True)


def _only(
    kept: Flags, rows: Integers, days: Integers, labels: RowLabels
) -> tuple[Integers, Integers, RowLabels]:
    return (rows, days, labels) if kept.all() else (rows[kept], days[kept], labels.take(kept))


def _has_too_many_ages(plan: Plan, size: int) -> bool:
    """A list of cases by municipality, age and day is mostly zeros. It fits without its ages."""
    by_age = any(label.dimension == "age" for label in plan.labels)
    return plan.layout == "line_list" and by_age and size > LIMITS["values"]


def _without_ages(plan: Plan) -> Plan:
    labels = tuple(label for label in plan.labels if label.dimension != "age")
    return replace(plan, labels=labels, notes=(*plan.notes, message("data.note.ages_dropped")))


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
        if any(label.dimension == "group" for label in plan.labels):
            for at in (at for at, key in enumerate(keys[:width]) if key.measure in OF_THE_PLACE):
                once = np.full(len(sums), np.nan)
                np.fmax.at(once, slots, numbers[:, at])
                if not (numbers[:, at] < once[slots]).any():
                    sums[:, at] = once
    running = page.options.cumulative or any(value.cumulative for value in plan.values)
    if plan.absent_is_zero or (page.options.absent == "zero" and not running) or not plan.values:
        flows = [key.measure in MEASURES and MEASURES[key.measure].nature == "flow" for key in keys]
        sums[np.ix_(rows_in_slot == 0, flows[:width])] = 0
    return sums.reshape(-1, length, width).transpose(0, 2, 1).reshape(-1, length).copy()
