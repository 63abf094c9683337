"""Whether counts are daily or weekly."""

from datetime import date

import numpy as np

from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.parsing.problems import choices_of, problem
from mitooshi.datasets.parsing.reading.plan import Plan
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.table import ALL, CurveTable
from mitooshi.models.arrays import Integers

# Weekends and holidays leave gaps, but never a typical one as long as this.
_LONGEST_USUAL_GAP = 4
_WEEKS_IN_A_ROW = 3


def step_days(page: Sheet, plan: Plan, rows: list[int], days: Integers, named_weeks: bool) -> int:
    stated = page.options.step
    if stated == "daily" or not plan.values:
        return 1
    distinct = np.unique(days)
    gaps = np.diff(distinct)
    off_week = np.flatnonzero(gaps % 7)
    weekly = stated == "weekly" or named_weeks
    if not off_week.size and (weekly or 7 in gaps):
        return 7
    sparse = gaps.size > 0 and np.median(gaps) > _LONGEST_USUAL_GAP
    if weekly or (sparse and any(map(_needs_period, plan.measures))):
        odd = distinct[(off_week[0] if off_week.size else 0) + 1]
        row = rows[int(np.argmax(days == odd))]
        place = page.place(plan.header, row, plan.index(page, plan.dates[0]))
        steps = ["daily"] if off_week.size else ["daily", "weekly"]
        raise problem("uneven", choices_of("step", *steps), place=place, date=date.fromordinal(odd))
    return 1


def refuse_weeks_among_days(table: CurveTable) -> None:
    """A daily curve with values only a week apart has turned into weekly totals."""
    missing = np.isnan(table.values)
    for row in np.flatnonzero(missing.sum(axis=1) >= 6 * _WEEKS_IN_A_ROW):
        if not _needs_period(table.keys[row].measure):
            continue
        times = np.flatnonzero(~missing[row])
        a_week_apart = (np.diff(times) == 7).tobytes()
        start = a_week_apart.find(b"\x01" * _WEEKS_IN_A_ROW)
        # Sparse counts by age fall a week apart by chance, and so need a longer run.
        if start >= 0 and (table.keys[row].age == ALL or all(a_week_apart[start:])):
            choices = choices_of("step", "daily")
            raise problem("turns_weekly", choices, date=table.day(times[start + 1]))


def _needs_period(name: str) -> bool:
    """Shares of positives, and cases by status, mean the same over any period."""
    measure = MEASURES.get(name)
    return bool(measure and measure.nature == "flow" and measure.kind not in ("status", "variants"))
