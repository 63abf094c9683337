"""Bringing tables to one step and one weekday."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.table import CurveTable


def common_step(tables: Sequence[CurveTable]) -> int:
    """A lone date does not show its step: it is a week's if the other dates are weeks."""
    if sure := [table for table in tables if not has_open_step(table)]:
        return sure[0].step_days
    gaps = np.diff(np.unique([table.dates[0] for table in tables])).astype(int)
    return 7 if gaps.size and not (gaps % 7).any() else 1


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
