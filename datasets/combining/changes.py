"""What one edition adds to another, revises and removes."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from mitooshi.datasets.combining.calendar import with_step
from mitooshi.datasets.combining.overlay import has_value
from mitooshi.datasets.table import CurveTable, Key

_LISTED = 20


@dataclass(frozen=True)
class Revision:
    """None is a count that is hidden for being small."""

    key: Key
    day: date
    before: float | None
    after: float | None


@dataclass(frozen=True)
class Changes:
    """The numbers count values: one for each date, region, series, age and measure."""

    added: int
    revised: int
    removed: int
    added_dates: tuple[date, ...]
    """Those that had no value at all."""
    added_regions: tuple[str, ...]
    added_series: tuple[str, ...]
    revisions: tuple[Revision, ...]
    """The largest, by date."""
    unreported_regions: tuple[str, ...]
    """Those that had a value on the old last date, and have none on the new."""


def compare(old: CurveTable, new: CurveTable) -> Changes:
    old_row = {key: row for row, key in enumerate(old.keys)}
    rows = np.array([row for row, key in enumerate(new.keys) if key in old_row], dtype=int)
    _, then, now = np.intersect1d(old.dates, new.dates, return_indices=True)
    if with_step(old, new.step_days).step_days != new.step_days:  # A day's count is not a week's.
        then, now = then[:0], now[:0]
    was = np.ix_(np.array([old_row[new.keys[row]] for row in rows], dtype=int), then)
    had, has = has_value(old), has_value(new)
    kept = had[was] & has[np.ix_(rows, now)]
    before, after = old.values[was], new.values[np.ix_(rows, now)]
    at, step = np.nonzero(kept & (before != after) & ~(np.isnan(before) & np.isnan(after)))
    largest = np.argsort(-np.abs(after[at, step] - before[at, step]), kind="stable")[:_LISTED]
    revisions = (
        Revision(new.keys[rows[a]], new.day(now[s]), _known(before[a, s]), _known(after[a, s]))
        for a, s in zip(at[largest], step[largest], strict=True)
    )
    dates = np.setdiff1d(new.dates[has.any(axis=0)], old.dates[had.any(axis=0)])
    reporting = {new.keys[row].region for row in np.flatnonzero(has[:, -1])}
    reported = dict.fromkeys(old.keys[row].region for row in np.flatnonzero(had[:, -1]))
    return Changes(
        int(has.sum() - kept.sum()),
        len(at),
        int(had.sum() - kept.sum()),
        tuple(dates.tolist()),
        _new_labels(old, new, "region"),
        _new_labels(old, new, "series"),
        tuple(sorted(revisions, key=lambda revision: revision.day)),
        tuple(region for region in reported if region not in reporting),
    )


def _new_labels(old: CurveTable, new: CurveTable, dimension: str) -> tuple[str, ...]:
    held = set(old.labels(dimension))
    return tuple(label for label in new.labels(dimension) if label not in held)


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
