"""A region's weekly cases, deaths, doses, patients and beds.

Severe patients are only ever set against beds of the same definition.
"""

from datetime import date, timedelta

import numpy as np

from analyses.days import days_until
from analyses.omicron.parameters import OmicronParameters
from analyses.refit_inputs import Basis, Inputs
from datasets.records import Records
from datasets.table import Dates
from errors import InputError, MissingDataError
from locales import message
from models.arrays import Floats
from models.omicron import TOKYO
from models.omicron.refit import FITTED_WEEKS, History


def week_end(day: date, step_days: int) -> date:
    """Daily counts are added up from Monday to Sunday. Weekly ones keep their own weeks."""
    return day - timedelta(day.isoweekday() % 7) if step_days == 1 else day


def read_history(inputs: Inputs, p: OmicronParameters) -> tuple[History, str]:
    """And the definition of its `severe` patients."""
    step = inputs.selected.step_days
    inputs.last_day = week_end(inputs.last_day, step)
    weeks = ((inputs.last_day - inputs.selected.dates[0].item()).days + step) // 7
    days = days_until(inputs.last_day, 7 * weeks)
    ends = days[6::7][-FITTED_WEEKS - 1 :]
    cases = np.maximum(_weekly(inputs.daily_cases(days, 7 * FITTED_WEEKS)), 0)
    if cases[-FITTED_WEEKS - 1 : -1].sum() < 1:
        raise InputError(message("omicron.error.no_cases", weeks=FITTED_WEEKS), "as_of")
    patients, beds, definition = _severe(inputs, ends, p.severe_beds)
    if in_hospital := next(inputs.patients("hospitalised", ends), None):
        source, patients["hospitalised"] = in_hospital
        inputs.use(source)
        beds["hospitalised"] = _hospital_beds(inputs, p.beds)
    population = _population(inputs, p.population)
    deaths, doses = _deaths(inputs, days), _doses(inputs, days)
    return History(inputs.last_day, population, cases, deaths, doses, patients, beds), definition


def _weekly(daily: Floats) -> Floats:
    return np.asarray(daily.reshape(-1, 7).sum(axis=1))


def _population(inputs: Inputs, typed: int | None) -> float:
    if typed:
        inputs.ledger.add("population", "typed", typed)
        return typed
    for census in inputs.find("population"):
        inputs.use(census)
        people = float(census.curve("population", inputs.region)[-1])
        inputs.ledger.add("population", "data", people)
        return people
    raise InputError(message("refit.error.population", place=inputs.place), "population")


def _flow(inputs: Inputs, records: Records, measure: str, days: Dates) -> Floats | None:
    if not records.covers(inputs.region, measure):
        return None
    # A file may start before the cases do, and what it counted by then still happened.
    lead = max(int((days[0] - records.dates[0]).astype(int)) + records.step_days, 0)
    longer = days_until(inputs.last_day, len(days) + lead)
    daily = inputs.flow(records, records.curve(measure, inputs.region), longer)
    if daily is None:
        return None
    inputs.use(records)
    weekly = _weekly(daily[lead:])
    weekly[0] += daily[:lead].sum()
    return np.maximum(weekly, 0)


def _deaths(inputs: Inputs, days: Dates) -> Floats:
    for records in inputs.find("deaths"):
        if (deaths := _flow(inputs, records, "deaths", days)) is not None:
            inputs.ledger.add("deaths", "data", deaths[-FITTED_WEEKS:].sum())
            return deaths
    inputs.ledger.add("deaths", "absent")
    return np.zeros(len(days) // 7)


def dose_sources(inputs: Inputs) -> list[Records]:
    return [r for r in inputs.find("dose_1") if r.covers(inputs.region, "dose_1", "dose_2")]


def _doses(inputs: Inputs, days: Dates) -> Floats:
    none = np.zeros(len(days) // 7)
    if not (sources := dose_sources(inputs)):
        inputs.ledger.add("second_doses", "absent")
        return np.array([none] * 3)
    first, second, third = (_flow(inputs, sources[0], f"dose_{n}", days) for n in (1, 2, 3))
    if first is None or second is None:
        cause = message("omicron.error.doses_ended", day=sources[0].dates[-1].item())
        raise InputError(cause, "as_of")
    inputs.ledger.add("second_doses", "data", second.sum())
    inputs.warnings += sources[0].notes
    return np.array([first, second, none if third is None else third])


def _latest(inputs: Inputs, records: Records, measure: str) -> int:
    """Zero if there is none."""
    if not records.covers(inputs.region, measure):
        return 0
    values = records.curve(measure, inputs.region)[records.dates <= np.datetime64(inputs.last_day)]
    return int(np.append(0, values[~np.isnan(values)])[-1])


def _hospital_beds(inputs: Inputs, typed: int | None) -> int:
    if typed:
        inputs.ledger.add("beds", "typed", typed)
        return typed
    for records in inputs.find("beds"):
        if beds := _latest(inputs, records, "beds"):
            inputs.use(records)
            inputs.ledger.add("beds", "data", beds)
            return beds
    inputs.ledger.add("beds", "absent")
    return 0


def _severe(
    inputs: Inputs, ends: Dates, typed: int | None
) -> tuple[dict[str, Floats], dict[str, int], str]:
    """The first count that has beds of its own, and beside it the national one."""
    counts = [
        (records, definition, patients)
        for records, patients in inputs.patients("severe", ends)
        if (definition := inputs.severe_definition(records))
    ]
    if not counts:
        cause = message("omicron.error.no_severe", place=inputs.place, day=inputs.last_day)
        raise MissingDataError(cause, "dataset")
    capacities = [_severe_beds(inputs, records, definition) for records, definition, _ in counts]
    best = next((index for index, (beds, _) in enumerate(capacities) if beds), 0)
    records, definition, patients = counts[best]
    capacity, basis = capacities[best]
    if typed:
        capacity, basis = typed, "typed"
    if not capacity:
        cause = message("omicron.error.no_beds", patients=message(f"refit.severe.{definition}"))
        raise InputError(cause, "severe_beds")
    inputs.use(records)
    inputs.ledger.add("severe_beds", basis, capacity)
    found, beds = {"severe": patients}, {"severe": capacity}
    for (other, its_definition, its_patients), (its_beds, _) in zip(
        counts, capacities, strict=True
    ):
        if its_definition == "national" and "severe_national" not in found:
            inputs.use(other)
            found["severe_national"] = its_patients
            beds["severe_national"] = capacity if other is records else its_beds
    return found, beds, definition


def _severe_beds(inputs: Inputs, records: Records, definition: str) -> tuple[int, Basis]:
    if beds := _latest(inputs, records, "severe_beds"):
        return beds, "data"
    # No public file has Tokyo's beds by its own definition.
    if definition == "tokyo" and inputs.region == ("Tokyo",):
        return TOKYO.severe.beds, "tokyo"
    return 0, "absent"
