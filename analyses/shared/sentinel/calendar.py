"""Weeks by their number: the same week of earlier years, holidays, and the change of sites."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache

import numpy as np

from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.diseases import SITES_CHANGED
from mitooshi.datasets.table import Dates
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Floats
from mitooshi.models.forecast.holidays import CLOSURES

EARLIER_YEARS = 3


@lru_cache(maxsize=8192)
def week_number(last_day: date) -> tuple[int, int]:
    """The ISO year and week that hold most of the seven days to this one."""
    year, week, _ = (last_day - timedelta(3)).isocalendar()
    return year, week


def same_weeks(rates: Floats, dates: Dates, days: Dates, years_back: int) -> Floats:
    """The rates of the weeks with these days' numbers. Week 52 stands in for a week 53."""
    held = dict(zip(map(week_number, dates.tolist()), rates, strict=True))

    def earlier(year: int, week: int) -> float:
        last_week = date(year, 12, 28).isocalendar().week
        return float(held.get((year, min(week, last_week)), np.nan))

    numbers = map(week_number, days.tolist())
    return np.array([earlier(year - years_back, week) for year, week in numbers])


def sites_changed(counts: CaseCounts, day: date) -> date | None:
    """The first week with fewer sites, if these are real sentinel counts that had crossed it."""
    real = counts.sites is not None and counts.origin != "sample"
    return SITES_CHANGED if real and counts.period[0] < SITES_CHANGED <= day else None


def holiday_warnings(last_day: date) -> Iterator[Message]:
    """If clinics were closed in the last week, or in the one that it is compared with."""
    for name, (month, day, length) in CLOSURES.items():
        starts = (date(year, month, day) for year in (last_day.year - 1, last_day.year))
        if any(0 <= (last_day - start).days < 13 + length for start in starts):
            yield message("this-week.warning.holiday", holiday=message(f"this-week.holiday.{name}"))


def holiday_provisos(last_day: date) -> Iterator[Message]:
    """The same, as a clause for a sentence that claims a rise or a fall."""
    for warning in holiday_warnings(last_day):
        yield message("this-week.answer.holiday", **warning.values)
