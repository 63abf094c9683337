"""Counts on a daily calendar that each cover more than a day."""

from dataclasses import replace
from datetime import date

import numpy as np

from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.parsing.problems import ReadingError, choices_of, problem
from mitooshi.datasets.parsing.reading.cumulative import only_rises
from mitooshi.datasets.parsing.reading.plan import Plan
from mitooshi.datasets.parsing.reading.rows import DatedRows
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.parsing.reading.steps import needs_period
from mitooshi.datasets.table import CurveTable
from mitooshi.locales import message
from mitooshi.models.arrays import Flags, Integers

# Weekends and holidays leave gaps, but never a typical one as long as this.
_LONGEST_USUAL_GAP = 4
# Reports that keep to so few weekdays, for so many dates, are not daily ones with gaps.
_MOST_WEEKDAYS, _USUAL_SHARE, _TELLING_DATES = 3, 0.85, 6


def regrouped(table: CurveTable, page: Sheet, plan: Plan, dated: DatedRows) -> CurveTable:
    """The table in weeks or spread over its days, as chosen or as is plain. Otherwise it asks."""
    stated = page.options.step
    if table.step_days == 7 or stated == "daily" or not plan.values:
        return table
    counts = np.array([needs_period(key.measure) for key in table.keys])
    values = table.values[counts] if counts.any() else table.values
    reports = np.flatnonzero((~np.isnan(values)).any(axis=0))
    weekly = stated == "weekly" or dated.weekly
    if not reports.size or not (counts.any() or weekly):
        return table

    def question(name: str, day: int, *steps: str) -> ReadingError:
        row = dated.rows[np.argmax(dated.days == day)]
        place = page.place(plan.header, row, plan.index(page, plan.dates[0]))
        return problem(name, choices_of("step", *steps), place=place, date=date.fromordinal(day))

    if stated == "spread":
        return _spread(table, reports, _summed(table, page, plan, reports))
    first_day, nonzero = int(dated.days.min()), np.flatnonzero((values > 0).any(axis=0))
    if len(reports) > len(nonzero) >= 4 and (np.diff(nonzero) == 7).all():
        if not weekly:
            raise question("several_days", first_day + nonzero[1], "weekly", "daily")
        reports = nonzero
    gaps = np.diff(reports)
    once_a_week = not (gaps % 7).any() and (weekly or np.count_nonzero(gaps == 7) >= 2)
    if once_a_week or (stated == "weekly" and _keeps_to_weekdays(reports)):
        return _in_weeks(table, reports, _summed(table, page, plan, reports))
    days = np.unique(dated.days)
    off_week = np.flatnonzero(np.diff(days) % 7)
    if weekly or (len(days) > 1 and np.median(np.diff(days)) > _LONGEST_USUAL_GAP):
        odd = days[(off_week[0] if off_week.size else 0) + 1]
        raise question("uneven", odd, "spread", "daily", *([] if off_week.size else ["weekly"]))
    if _is_periodic(reports):
        whole = _keeps_to_weekdays(reports) and len(reports) % len(set(reports % 7)) == 0
        steps = ["weekly"] if whole else []
        raise question("several_days", first_day + reports[1], *steps, "spread", "daily")
    return table


def _is_periodic(reports: Integers) -> bool:
    gaps = np.diff(reports)
    if len(reports) < _TELLING_DATES or np.median(gaps) < 2:
        return False
    weekdays = np.sort(np.bincount(reports % 7))[::-1]
    return bool(weekdays[:_MOST_WEEKDAYS].sum() >= _USUAL_SHARE * len(reports) or not np.ptp(gaps))


def _keeps_to_weekdays(reports: Integers) -> bool:
    """Whether there is a report on the same few days of every week."""
    weekdays = np.unique(reports % 7)
    due = np.isin(np.arange(reports[0], reports[-1] + 1) % 7, weekdays).sum()
    return len(weekdays) <= _MOST_WEEKDAYS and due == len(reports) >= 2 * len(weekdays)


def _summed(table: CurveTable, page: Sheet, plan: Plan, reports: Integers) -> Flags:
    """By curve: whether it holds new counts. A stock or a running total is never added up."""
    stated = page.options.cumulative
    said = {value.measure or plan.key.measure: value.cumulative for value in plan.values}
    summed = np.zeros(len(table.keys), dtype=bool)
    for name in table.measures:
        rows = table.rows(name)
        if name == "rate" or (name in MEASURES and MEASURES[name].nature == "flow"):
            running = said.get(name, False) if stated is None else stated
            if running is None and stated is None and only_rises(table.values[rows][:, reports]):
                place = page.place(
                    plan.header, plan.header + 1, plan.index(page, plan.values[0].column)
                )
                raise problem("cumulative", choices_of("cumulative", "true", "false"), place=place)
            summed[rows] = not running
    return summed


def _in_weeks(table: CurveTable, reports: Integers, summed: Flags) -> CurveTable:
    """Weeks that end on the last report's weekday. One that lacks a report is missing."""
    ends = np.arange(reports[-1], reports[0] - 1, -7)[::-1]
    before = np.unique((reports[-1] - reports) % 7)
    padded = np.pad(table.values, ((0, 0), (6, 0)), constant_values=np.nan)
    sums = padded[:, 6 + ends[:, None] - before].sum(axis=2)
    values = np.where(summed[:, None], sums, table.values[:, ends])
    suppressed = table.suppressed[:, ends] & (len(before) == 1)
    weeks = replace(
        table, dates=table.dates[ends], step_days=7, values=values, suppressed=suppressed
    )
    return weeks.with_note(message("data.note.in_weeks", date=weeks.day(0)))


def _spread(table: CurveTable, reports: Integers, summed: Flags) -> CurveTable:
    """Each count shared evenly among the days since the report before it."""
    gaps = np.diff(reports)
    # The first covers as many days as the next one on the same weekday, or the usual number.
    alike = gaps[(reports[1:] - reports[0]) % 7 == 0][:1]
    first = int(np.median(alike if alike.size else gaps)) if gaps.size else 1
    lengths = np.r_[first, gaps]
    days = np.arange(reports[0] - first + 1, reports[-1] + 1)
    values = np.full((len(table.keys), len(days)), np.nan)
    values[:, days >= 0] = table.values[:, days[days >= 0]]
    values[summed] = np.repeat(table.values[summed][:, reports] / lengths, lengths, axis=1)
    for row in np.flatnonzero(~summed):
        if needs_period(name := table.keys[row].measure):
            values[row] = np.interp(days, reports, table.values[row, reports], left=np.nan)
        elif name in ("sites", "denominator"):
            values[row] = np.repeat(table.values[row, reports], lengths)
    hidden = np.zeros(values.shape, dtype=bool)
    spread = replace(table, dates=table.dates[0] + days, values=values, suppressed=hidden)
    return spread.with_note(message("data.note.spread"))
