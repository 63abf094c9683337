"""Bringing tables to one step and one weekday."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.table import CurveTable


def common_step(tables: Sequence[CurveTable]) -> int:
    """A lone date does not show its step: it is a week's if the other dates are weeks."""
    tables = [table for table in tables if not is_undated(table)] or tables
    if sure := [table for table in tables if not has_open_step(table)]:
        return sure[0].step_days
    gaps = np.diff(np.unique([table.dates[0] for table in tables])).astype(int)
    return 7 if gaps.size and not (gaps % 7).any() else 1


def is_undated(table: CurveTable) -> bool:
    """A list of regions has a date only because every table must."""
    return table.layout == "regions"


def with_undated_moved(tables: Sequence[CurveTable]) -> list[CurveTable]:
    """A list of regions goes on the last date of the others, so that it adds no date."""
    dated = [table for table in tables if not is_undated(table)] or tables
    last = max(dated, key=lambda table: table.day(-1))
    move = partial(replace, dates=last.dates[-1:], step_days=last.step_days, stated_edition=None)
    return [move(table) if is_undated(table) else table for table in tables]


def has_open_step(table: CurveTable) -> bool:
    return len(table.dates) == 1 and table.step_days == 1


def with_step(table: CurveTable, step_days: int) -> CurveTable:
    return replace(table, step_days=step_days) if has_open_step(table) else table


def in_step(first: CurveTable, second: CurveTable) -> bool:
    apart = (first.day(0) - second.day(0)).days
    return first.step_days == second.step_days and apart % first.step_days == 0


def counts_periods(table: CurveTable) -> bool:
    """Otherwise it holds figures of single days, such as patients, which suit any calendar."""
    return any(MEASURES[name].nature == "flow" for name in table.measures)
