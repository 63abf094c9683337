"""What is dropped or refused once a table stands. No value depends on a later day's."""

import numpy as np

from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.regions import NATION, WHOLE
from mitooshi.datasets.table import CurveTable
from mitooshi.locales import message


def without_partial_end(table: CurveTable) -> CurveTable:
    """A total made before every region had reported looks like a sudden fall."""
    regions = table.labels("region")
    if len(table.dates) < 2 or len(regions) < 2 or not {NATION, WHOLE} & set(regions):
        return table
    before, last = (~np.isnan(table.values[:, -2:]) | table.suppressed[:, -2:]).T
    late = [table.keys[row].measure for row in np.flatnonzero(before & ~last)]
    if any(name in MEASURES and MEASURES[name].is_count for name in late):
        return without_last(table)
    return table


def without_last(table: CurveTable) -> CurveTable:
    if len(table.dates) < 2:
        return table
    note = message("data.note.partial", date=table.day(-1))
    return table.with_times(slice(-1)).with_note(note)


def without_empty_curves(table: CurveTable) -> CurveTable:
    """Also drops the columns that were read only to check others."""
    filled = (~np.isnan(table.values) | table.suppressed).any(axis=1)
    measures = {table.keys[row].measure for row in np.flatnonzero(filled)}
    rows = table.rows(*(measures & MEASURES.keys()))
    if not rows:
        raise problem("no_rows")
    return (table if len(rows) == len(table.keys) else table.with_curves(rows)).trimmed()


def refuse_more_positive_than_tested(table: CurveTable) -> None:
    positive, tested = table.rows("positive"), table.rows("tested")
    if positive and len(positive) == len(tested):
        impossible = (table.values[positive] > table.values[tested]).any(axis=0)
        if impossible.any():
            raise problem("over_tested", date=table.day(int(impossible.argmax())))
