"""An invented list of cases from the first five weeks of an outbreak, whose truth is known."""

from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np

from mitooshi.datasets.events import ADMISSIONS, DEATHS, REPORTS, STAYS, CaseList, count_events
from mitooshi.datasets.records import Records
from mitooshi.datasets.sources import Source
from mitooshi.datasets.table import CurveTable, Key
from mitooshi.models.arrays import ONE_DAY
from mitooshi.models.outbreak.simulate import Truth, simulate_cases

TRUTH = Truth(r=1.7, admission_share=0.08, fatality=0.03)
FIRST_DAY, DAYS = date(2024, 1, 8), 35
_FIRST_CASES, _UNNOTICED_DAYS, _SEED = 15, 14, 19


@cache
def sample_outbreak() -> tuple[Records, Records]:
    """Its cases by day of report, and its events."""
    rng = np.random.default_rng(_SEED)
    days = simulate_cases(TRUTH, _FIRST_CASES, _UNNOTICED_DAYS + DAYS, rng)
    days = days.as_listed(_UNNOTICED_DAYS, DAYS)
    key = Key(series="sample")
    cases = CaseList(
        days,
        np.isfinite(days.admission),
        np.isfinite(days.death),
        np.zeros(len(days.report), dtype=np.int64),
        [key],
        (ADMISSIONS, DEATHS, STAYS),
    )
    counted = count_events(cases)
    values = counted.values()
    dates = np.datetime64(FIRST_DAY) + (counted.first_day + np.arange(counted.length)) * ONE_DAY
    table = CurveTable("sample", tuple(counted.keys), dates, 1, values, np.zeros_like(values, bool))
    events = Records(table, "sample", (Source("sample", "", "simulated", ""),))
    daily = values[table.rows(REPORTS)].sum(axis=0, keepdims=True)
    totals = table.with_curves([]).with_added([key._replace(measure="cases")], daily)
    return replace(events, table=totals), events
