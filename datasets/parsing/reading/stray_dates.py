"""Dates that cannot be right: those still to come, and one far from all the rest."""

from datetime import date

import numpy as np

from mitooshi.datasets.clock import today_in_japan
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reading.plan import Plan
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.table import OWN_LAYOUTS
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Flags, Integers

# A far date lies this many days from the next, and this many times any gap among the rest.
_FAR_DAYS, _FAR_GAPS = 60, 5
_MOST_FAR, _FEWEST_OTHERS = 3, 6


def plausible_dates(
    page: Sheet, plan: Plan, rows: Integers, days: Integers
) -> tuple[Flags, list[Message]]:
    """By row, whether to keep it; and notes that name the others."""

    def note(name: str, stray: Flags) -> Message:
        first = date.fromordinal(days[stray][0])
        return message(f"data.note.{name}", rows=page.name_rows(rows[stray]), date=first)

    today = today_in_japan()
    future = days > today.toordinal()
    planned = _plans_beds(page, plan, rows)
    if future.all():
        raise problem("future", date=date.fromordinal(days.min()), today=today)
    far = np.zeros(len(days), dtype=bool)
    if plan.layout in OWN_LAYOUTS and page.options.far_dates == "drop":
        far = np.isin(days, _far_days(np.unique(days[~future])))
    future, far = future & ~planned, far & ~planned
    strays = {"future": future, "far_date": far}
    return ~(future | far), [note(name, stray) for name, stray in strays.items() if stray.any()]


def _plans_beds(page: Sheet, plan: Plan, rows: Integers) -> Flags:
    """By row, whether it has beds and no other figure, in a user's file that counts patients."""
    if plan.layout not in OWN_LAYOUTS or not {"hospitalised", "beds"} <= plan.measures:
        return np.zeros(len(rows), dtype=bool)
    cells = page.grid.coded([plan.index(page, value.column) for value in plan.values], rows)
    filled = np.array([column.where(str.strip) for column in cells])
    of_beds = np.array([value.measure in ("beds", "severe_beds") for value in plan.values])
    return np.asarray(filled[of_beds].any(axis=0) & ~filled[~of_beds].any(axis=0))


def _far_days(days: Integers) -> Integers:
    """The most that can be cut from the two ends, each end at a gap that is far."""
    gaps = np.diff(days)
    for cut in range(min(_MOST_FAR, len(days) - _FEWEST_OTHERS), 0, -1):
        for early in range(cut + 1):
            end = len(days) - (cut - early)
            least = max(_FAR_DAYS, _FAR_GAPS * gaps[early : end - 1].max())
            # Days that follow one another are a new season or a new cluster, and no slip.
            if (np.r_[gaps[:early], gaps[end - 1 :]] > _FAR_DAYS // 4).all():
                borders = np.r_[gaps[max(early - 1, 0) : early], gaps[end - 1 : end]]
                if (borders > least).all():
                    return np.concatenate([days[:early], days[end:]])
    return days[:0]
