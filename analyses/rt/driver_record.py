"""The track record of `drivers`: its past projections of cases, each from what was known then."""

from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np

from mitooshi.analyses.core import Table, known, long_table
from mitooshi.analyses.inputs import Cases
from mitooshi.models.arrays import Floats
from mitooshi.models.rt.drivers import week_mean
from mitooshi.models.rt.estimate import MINIMUM_CASES
from mitooshi.models.rt.projection import Band

Project = Callable[[date, Floats], Band | None]
"""Daily cases after a day, under a path of change in mobility; None if there is no fit."""

_ORIGINS, _EVERY_DAYS = 12, 14
_FEWEST_SCORED = 4


def past_projections(seen: Cases, mobility: Floats, weeks: int, project: Project) -> Table:
    """A row for each origin and week. Each is given the mobility that followed.

    A projection claims only what follows from a path, so it is judged on the true one.
    """
    days, level = seen.days, week_mean(mobility)
    totals = np.repeat(seen.week[0], seen.step_days)
    newest = len(days) - 1 - 7 * weeks
    rows = []
    for at in range(newest, 6, -_EVERY_DAYS)[:_ORIGINS][::-1]:
        change = level[at + 1 : at + 1 + 7 * weeks] - level[at - 3]
        ends = at + 7 * np.arange(1, weeks + 1)
        if np.isnan(change).any() or np.isnan(totals[ends]).any():
            continue
        if totals[at] >= MINIMUM_CASES and (band := project(days[at].item(), change)):
            by_week = [curve.reshape(weeks, 7).sum(axis=1) for curve in vars(band).values()]
            rows.append([np.full(weeks, at), *by_week, totals[ends], np.full(weeks, totals[at])])
    origin, *figures = np.reshape(rows, (-1, 6, weeks)).swapaxes(0, 1)
    names = ("projected", "lower", "upper", "observed_cases", "no_change")
    return long_table(
        origin=days[origin.astype(int)],
        horizon=np.arange(1, weeks + 1),
        **dict(zip(names, figures, strict=True)),
    )


def scores(past: Table, weeks: int) -> Table:
    """By horizon: the mean error in log cases over that of no change, and the band's coverage."""
    column = {name: values.reshape(-1, weeks) for name, values in past.items()}
    observed, tried = column["observed_cases"], len(column["origin"])
    ours, theirs = (
        np.abs(np.log1p(column[name]) - np.log1p(np.maximum(observed, 0))).sum(axis=0)
        for name in ("projected", "no_change")
    )
    within = (column["lower"] <= observed) & (observed <= column["upper"])
    return long_table(
        horizon=np.arange(1, weeks + 1),
        projections=tried,
        relative_error=ours / np.where(theirs > 0, theirs, np.nan),
        coverage=within.sum(axis=0) / (tried or np.nan),
    )


def record_summary(record: Table) -> dict[str, Any]:
    """Of the farthest week. A handful of projections is no record."""
    tried = int(record["projections"][-1])
    return {"record_projections": tried} | {
        f"record_{name}": known(record[name][-1]) if tried >= _FEWEST_SCORED else None
        for name in ("relative_error", "coverage")
    }
