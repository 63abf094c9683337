"""A region's weekly cases, deaths, doses, patients and beds.

Severe patients are only ever set against beds of the same definition.
"""

from datetime import date, timedelta

import numpy as np

from mitooshi.analyses.inputs import FRESH_DAYS, Census, Snapshot, place_names
from mitooshi.analyses.inputs.days import days_until, spread_over
from mitooshi.analyses.omicron.parameters import OmicronParameters
from mitooshi.analyses.shared.refit import (
    Provenance,
    daily_cases,
    recorded_beds,
    required_population,
)
from mitooshi.datasets.records import Records
from mitooshi.datasets.table import Dates
from mitooshi.errors import InputError, MissingDataError
from mitooshi.locales import message
from mitooshi.models.arrays import Floats
from mitooshi.models.omicron import TOKYO
from mitooshi.models.omicron.refit import FITTED_WEEKS, History


def week_end(day: date, step_days: int) -> date:
    """Daily counts are added up from Monday to Sunday. Weekly ones keep their own weeks."""
    return day - timedelta(day.isoweekday() % 7) if step_days == 1 else day


def read_history(p: OmicronParameters, data: Snapshot, used: Provenance) -> tuple[History, str]:
    """The history up to the end of a week, and the definition of its `severe` patients."""
    census, weeks = (
        data.census,
        ((data.day - data.counts.period[0]).days + data.counts.step_days) // 7,
    )
    days = days_until(data.day, 7 * weeks)
    ends = days[6::7][-FITTED_WEEKS - 1 :]
    cases = np.maximum(_weekly(daily_cases(data, used, days, 7 * FITTED_WEEKS)), 0)
    if cases[-FITTED_WEEKS - 1 : -1].sum() < 1:
        raise InputError(message("omicron.error.no_cases", weeks=FITTED_WEEKS), "as_of")
    patients, beds, definition = _severe(census, used, ends, p.severe_beds)
    if in_hospital := next(census.spanning("hospitalised", ends), None):
        source, patients["hospitalised"] = in_hospital
        used.use(source)
        beds["hospitalised"] = recorded_beds(census, used, "hospitalised", source, p.beds)
    used.warnings += census.fault_notes()
    people = required_population(data, used, p.population)
    used.use(*(() if p.population else people.records))
    deaths, doses = _deaths(data, used, days), _doses(data, used, days)
    return History(data.day, people.total, cases, deaths, doses, patients, beds), definition


def _weekly(daily: Floats) -> Floats:
    return np.asarray(daily.reshape(-1, 7).sum(axis=1))


def _flow(data: Snapshot, records: Records, measure: str, days: Dates) -> Floats | None:
    """Weekly totals, zero before the file starts; None if it stops short of the last day."""
    if not records.covers(data.place, measure) or records.ends_before(data.day):
        return None
    values = records.curve(measure, data.place)
    known = records.dates[~np.isnan(values)]
    if known.size and known[-1] < days[-1] - FRESH_DAYS:
        return None
    # A file may start before the cases do, and what it counted by then still happened.
    lead = max(int((days[0] - records.hindsight.dates[0]).astype(int)) + records.step_days, 0)
    longer = days_until(data.day, len(days) + lead)
    daily = np.nan_to_num(spread_over(records.dates, values, records.step_days, longer))
    weekly = _weekly(daily[lead:])
    weekly[0] += daily[:lead].sum()
    return np.maximum(weekly, 0)


def _deaths(data: Snapshot, used: Provenance, days: Dates) -> Floats:
    for records in data.find("deaths"):
        if (deaths := _flow(data, records, "deaths", days)) is not None:
            used.use(records)
            used.add("deaths", "data", deaths[-FITTED_WEEKS:].sum())
            return deaths
    used.add("deaths", "absent")
    return np.zeros(len(days) // 7)


def dose_sources(data: Snapshot) -> list[Records]:
    return [records for records in data.find("dose_1") if records.covers(data.place, "dose_2")]


def _doses(data: Snapshot, used: Provenance, days: Dates) -> Floats:
    none = np.zeros(len(days) // 7)
    if not (sources := dose_sources(data)):
        used.add("second_doses", "absent")
        return np.array([none] * 3)
    first, second, third = (_flow(data, sources[0], f"dose_{n}", days) for n in (1, 2, 3))
    if first is None or second is None:
        cause = message("omicron.error.doses_ended", day=sources[0].dates[-1].item())
        raise InputError(cause, "as_of")
    used.use(sources[0])
    used.add("second_doses", "data", second.sum())
    return np.array([first, second, none if third is None else third])


def _severe(
    census: Census, used: Provenance, ends: Dates, typed: int | None
) -> tuple[dict[str, Floats], dict[str, int], str]:
    """The first count that has beds of its own, and beside it the national one."""
    counts = [
        (records, definition, patients)
        for records, patients in census.spanning("severe", ends)
        if (definition := census.definition_of(records))
    ]
    if not counts:
        cause = message("omicron.error.no_severe", place=place_names(census.place), day=census.day)
        raise MissingDataError(cause, "dataset")
    with_beds = (count for count in counts if census.beds("severe", count[0]))
    records, definition, patients = next(with_beds, counts[0])
    if not (typed or census.beds("severe", records)) and (definition, census.place) == (
        "tokyo",
        ("Tokyo",),
    ):
        # With no count of beds under any definition, the slides' own figure is an assumption.
        capacity = TOKYO.severe.beds
        used.add("severe_beds", "assumed", capacity)
        used.warnings.append(
            message("omicron.warning.assumed_beds", beds=capacity, day=TOKYO.last_day)
        )
    elif not (capacity := recorded_beds(census, used, "severe", records, typed)):
        cause = message("omicron.error.no_beds", patients=message(f"refit.severe.{definition}"))
        raise InputError(cause, "severe_beds")
    used.use(records)
    found, beds = {"severe": patients}, {"severe": capacity}
    if national := next((count for count in counts if count[1] == "national"), None):
        other, _, found["severe_national"] = national
        used.use(other)
        its_beds = census.beds("severe", other)
        beds["severe_national"] = (
            capacity if other is records else int(its_beds.value) if its_beds else 0
        )
    return found, beds, definition
