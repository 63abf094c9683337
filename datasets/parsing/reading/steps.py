"""Whether counts are daily or weekly."""

import numpy as np

from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.parsing.problems import choices_of, problem
from mitooshi.datasets.parsing.reading.plan import Plan
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.table import ALL, CurveTable
from mitooshi.models.arrays import Integers

_WEEKS_IN_A_ROW = 3


def is_weekly(page: Sheet, plan: Plan, days: Integers, named_weeks: bool) -> bool:
    """Whether each count covers a week, though rows for the days between may stand empty."""
    stated = page.options.step
    if stated in ("daily", "spread") or not plan.values:
        return named_weeks and stated is None
    return (
        stated == "weekly"
        or named_weeks
        or (not np.ptp(days % 7) and 7 in np.diff(np.unique(days)))
    )


def step_days(page: Sheet, plan: Plan, days: Integers, named_weeks: bool) -> int:
    """The step of the rows. `periods.regrouped` settles those that fit neither."""
    return 7 if is_weekly(page, plan, days, named_weeks) and not np.ptp(days % 7) else 1


def refuse_weeks_among_days(table: CurveTable) -> None:
    """A daily curve with values only a week apart has turned into weekly totals."""
    missing = np.isnan(table.values)
    for row in np.flatnonzero(missing.sum(axis=1) >= 6 * _WEEKS_IN_A_ROW):
        if not needs_period(table.keys[row].measure):
            continue
        times = np.flatnonzero(~missing[row])
        a_week_apart = (np.diff(times) == 7).tobytes()
        start = a_week_apart.find(b"\x01" * _WEEKS_IN_A_ROW)
        # Sparse counts by age fall a week apart by chance, and so need a longer run.
        if start >= 0 and (table.keys[row].age == ALL or all(a_week_apart[start:])):
            choices = choices_of("step", "daily")
            raise problem("turns_weekly", choices, date=table.day(times[start + 1]))


def needs_period(name: str) -> bool:
    """Shares of positives, and cases by status, mean the same over any period."""
    measure = MEASURES.get(name)
    return bool(measure and measure.nature == "flow" and measure.kind not in ("status", "variants"))
