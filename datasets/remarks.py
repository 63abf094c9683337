"""What deserves a second look in a table: gaps, hidden counts, corrections and odd totals."""

import numpy as np

from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.regions import NATION, PREFECTURES, region_label
from mitooshi.datasets.table import CurveTable
from mitooshi.locales import message
from mitooshi.models.arrays import Flags


def with_remarks(table: CurveTable) -> CurveTable:
    flows = [name for name in table.measures if MEASURES[name].nature == "flow"]
    negative = np.zeros_like(table.suppressed)
    negative[table.rows(*flows)] = table.values[table.rows(*flows)] < 0
    missing = np.isnan(table.values) & ~table.suppressed
    if "events" in table.kinds:  # Its deaths may run on past its cases.
        missing[:] = False
    for name, cells in (
        ("missing", missing),
        ("suppressed", table.suppressed),
        ("negative", negative),
    ):
        table = _remark(table, name, cells)
    return _remark_on_total(table)


def _remark(table: CurveTable, name: str, cells: Flags) -> CurveTable:
    if not cells.any():
        return table
    time = int(cells.any(axis=0).argmax())
    region = region_label(table.keys[int(cells[:, time].argmax())].region)
    count = int(cells.sum())
    return table.with_note(
        message(f"data.note.{name}", count=count, date=table.day(time), region=region)
    )


def _remark_on_total(table: CurveTable) -> CurveTable:
    rows = {table.keys[row].region: row for row in table.rows("cases")}
    if len(rows) != len(table.rows("cases")) or not rows.keys() >= {NATION, *PREFECTURES}:
        return table
    parts = table.values[[rows[name] for name in PREFECTURES]].sum(axis=0)
    differs = np.abs(table.values[rows[NATION]] - parts) > 0.5
    if not differs.any():
        return table
    first = table.day(int(differs.argmax()))
    return table.with_note(message("data.note.total_differs", count=int(differs.sum()), date=first))
