"""Where the census has ages, each age starts with its own patients and its own fitted rates."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import numpy as np

from mitooshi.analyses.beds.incidence import banded, regroup
from mitooshi.analyses.beds.initial_state import BANDS
from mitooshi.analyses.inputs import Count
from mitooshi.analyses.inputs.days import on_dates
from mitooshi.models.arrays import Floats
from mitooshi.models.beds.course import HOSPITAL, SEVERE, Course
from mitooshi.models.beds.onsets import HISTORY_DAYS
from mitooshi.models.beds.scenario import Start, rate_factor
from mitooshi.models.beds.severity import fit_rates

_FITTED_DAYS = 28


def start_by_age(start: Start, counts: Mapping[str, Count], day: date) -> Start | None:
    """None if neither ward is counted by age on that day. The totals stay as they are."""
    hospital, worst = (_recent(counts.get(name), day) for name in ("hospitalised", "severe"))
    if hospital is None and worst is None:
        return None
    severe, others = start.severe, start.hospitalised - start.severe
    if worst is not None:
        severe = _shared_like(severe, worst[:, -1])
        start = replace(start, severe_rates=_rates(start.onsets, worst, start.severe_rates, SEVERE))
    if hospital is not None:
        others = _shared_like(others, np.maximum(hospital[:, -1] - severe, 0))
        rates = _rates(start.onsets, hospital, start.admission_rates, HOSPITAL)
        start = replace(start, admission_rates=rates)
    return replace(start, hospitalised=severe + others, severe=severe)


def _recent(count: Count | None, day: date) -> Floats | None:
    """Patients [age, day] on the days of a history, NaN before the last four weeks."""
    if count is None:
        return None
    spans, curves = banded(count.records, count.measure, count.place)
    if not spans:
        return None
    dates = np.datetime64(day) + np.arange(1 - HISTORY_DAYS, 1)
    census = on_dates(count.records.dates, regroup(curves, spans, BANDS), dates)
    census[:, :-_FITTED_DAYS] = np.nan
    # Patients of unknown age are shared among the rest.
    census *= count.on(dates) / np.maximum(census.sum(axis=0), 1)
    return None if np.isnan(census[:, -1]).any() else census


def _rates(onsets: Floats, census: Floats, usual: Floats, course: Course) -> Floats:
    """One fitted rate for each age, drawn towards the usual one where there are few patients."""
    no_breaks = np.zeros(0, np.int64)
    fits = (
        fit_rates(*age, no_breaks, course.delay_pmf, course.staying)
        for age in zip(onsets, census, strict=True)
    )
    fitted = np.array([fit.rates[0] for fit in fits])
    at_risk = course.occupancy(course.entries(onsets))[:, np.isfinite(census[0])].mean(axis=1)
    return np.where(np.isnan(fitted), usual, usual * rate_factor(fitted * at_risk, usual * at_risk))


def _shared_like(patients: Floats, counted: Floats) -> Floats:
    return counted * patients.sum() / counted.sum() if counted.sum() else patients
