"""Day 0 of a bed scenario, from files of cases and patients."""

from datetime import date

import numpy as np

from analyses.beds.census import (
    FRESH_DAYS,
    Census,
    Count,
    Place,
    file_notes,
    no_census,
    place_names,
    refuse_more_severe,
)
from analyses.beds.census_by_age import start_by_age
from analyses.beds.incidence import AgeMix, DailyCases, find_age_mix, regroup
from analyses.beds.parameters import BedsParameters
from analyses.beds.situation import (
    BANDS,
    Situation,
    age_shares,
    calibration_notes,
    current_r,
    local_rates,
)
from analyses.combining import data_used
from analyses.core import Table
from analyses.days import on_dates
from datasets.cases import CaseCounts
from datasets.library import Library
from datasets.records import Records
from datasets.table import Dates
from errors import InputError, MissingDataError
from locales import Message, message
from models.arrays import Floats
from models.beds.matrix import AGE_STARTS, LEAD_WEEKS, MatrixEstimate, estimate_matrix
from models.beds.onsets import HISTORY_DAYS, REPORT_LAG
from models.beds.scenario import start_from_totals
from models.beds.tokyo import report_serial_interval_pmf
from models.pathogens import PATHOGENS
from models.renewal import trailing_sum

_SHOWN_DAYS = 42


class _Today:
    """Day 0 and its census. What is typed in replaces the files' figures, and is of `as_of`."""

    def __init__(self, p: BedsParameters, census: Census, place: Place, as_of: date) -> None:
        self._census, self._place = census, place
        self.counts: dict[str, Count] = {}
        self.day = as_of
        if p.hospitalised is None:
            self.counts["hospitalised"] = self._hospitalised(p)
            self.day = self.counts["hospitalised"].day
        for measure, definition in ("severe", p.severe_definition), ("home", "auto"):
            if getattr(p, measure) is None:
                self._add_same_day(measure, definition)
        for target, measure in ("hospitalised", "beds"), ("severe", "severe_beds"):
            found = census.beds(target, place, self.day, self.counts.get(target))
            if found and found.value and getattr(p, measure) is None:
                self.counts[measure] = found
        self._typed = dict(p)

    def value(self, measure: str) -> float | None:
        found = self.counts.get(measure)
        return found.value if found else self._typed[measure]

    def _hospitalised(self, p: BedsParameters) -> Count:
        sources = self._census.sources("hospitalised", p.severe_definition)
        found = self._census.latest("hospitalised", self._place, self.day, sources or None)
        found = found or self._census.latest("hospitalised", self._place, self.day)
        if found:
            return found
        raise no_census(self._census, ("hospitalised",), self._place, self.day)

    def _add_same_day(self, measure: str, definition: str) -> None:
        first = self.counts.get("hospitalised")
        sources = self._census.sources(measure, definition)
        sources.sort(key=lambda records: not (first and records is first.records))
        found = self._census.latest(measure, self._place, self.day, sources)
        if found and found.day == self.day:
            self.counts[measure] = found


def data_situation(p: BedsParameters, library: Library) -> Situation:
    assert p.region is not None
    assert p.as_of is not None
    dataset, counts = p.dataset or (), p.counts(library)
    _refuse_typed_in_sample(p, counts)
    today = _Today(p, Census(library, dataset, counts), p.region, p.as_of)
    hospitalised, severe = today.value("hospitalised") or 0, today.value("severe")
    refuse_more_severe(hospitalised, severe or 0, today.day, "severe")
    daily = DailyCases.up_to(counts, p.region, p.as_of)
    mix = find_age_mix(library, dataset, counts, p.region, p.as_of)
    shares = mix.shares(BANDS, daily.dates) if mix and p.age_shares is None else None
    onsets = daily.onsets(age_shares(p)[:, None] if shares is None else shares, today.day)
    if not onsets.size:
        raise InputError(message("hospitals.error.short", day=today.day, days=14), "as_of")
    # A record that begins mid-wave says nothing of earlier cases, but they were not none.
    onsets = np.pad(onsets, ((0, 0), (HISTORY_DAYS, 0)), "edge")[:, -HISTORY_DAYS:]
    rates, factors = local_rates(onsets, hospitalised, severe or 0)
    start = start_from_totals(onsets, hospitalised, severe or 0, *rates)
    by_age = start_by_age(start, today.counts, today.day) if shares is not None else None
    people = _people(library, dataset, p.region) if p.population is None else None
    used = [count.records for count in today.counts.values()]
    used += [mix.records] if mix and (shares is not None or p.matrix == "estimated") else []
    used += [people] if people else []
    weeks, worst = daily.last_two_weeks(), today.counts.get("severe")
    return Situation(
        place=place_names(p.region),
        day=today.day,
        start=by_age or start,
        serial_interval_pmf=PATHOGENS["ancestral"].serial_interval_pmf,
        definition=worst.records.severe_definition
        if worst
        else None
        if severe is None
        else "typed",
        home=today.value("home"),
        beds=today.value("beds"),
        severe_beds=today.value("severe_beds"),
        population=float(people.curve("population", p.region)[-1]) if people else None,
        current_r=current_r(*weeks),
        rate_factors=None if by_age else factors,
        estimate=_estimate(mix, p.matrix_weeks) if p.matrix == "estimated" else None,
        tables={"observed": _observed(onsets, today), "happened": _happened(p, counts, today)},
        notes=(
            *calibration_notes(weeks, None if by_age else factors, hospitalised, severe),
            *_age_notes(p, mix if shares is not None else None),
            *daily.notes,
            *file_notes(counts, used),
        ),
        data=data_used([counts, *used], p.as_of),
    )


def _refuse_typed_in_sample(p: BedsParameters, counts: CaseCounts) -> None:
    for name in ("hospitalised", "severe", "home") if counts.origin == "sample" else ():
        if getattr(p, name) is not None:
            raise InputError(message("beds.error.typed_in_sample"), name)


def _people(library: Library, dataset: tuple[str, ...], place: Place) -> Records | None:
    try:
        return library.population(dataset, place)
    except MissingDataError:
        return None


def _age_notes(p: BedsParameters, mix: AgeMix | None) -> list[Message]:
    if mix is None:
        return [message("beds.note.usual_ages")] if p.age_shares is None else []
    notes = []
    if any(low < start < past for low, past in mix.spans for start in AGE_STARTS):
        notes.append(message("beds.note.divided_ages"))
    if np.datetime64(p.as_of) - mix.dates[-1] > np.timedelta64(FRESH_DAYS, "D"):
        notes.append(message("beds.note.old_ages", day=mix.dates[-1].item()))
    return notes


def _estimate(mix: AgeMix | None, weeks: int) -> MatrixEstimate:
    if mix is None:
        raise InputError(message("beds.error.matrix_needs_ages"), "matrix")
    per_week, needed = 7 // mix.records.step_days, weeks + LEAD_WEEKS
    cases = regroup(np.maximum(mix.cases, 0), mix.spans, BANDS)[:, -needed * per_week :]
    if cases.shape[1] < needed * per_week or np.isnan(cases).any():
        raise InputError(message("beds.error.matrix_needs_weeks", weeks=needed), "matrix")
    weekly = cases.reshape(len(BANDS), needed, per_week).sum(axis=-1)
    try:
        return estimate_matrix(weekly, report_serial_interval_pmf())
    except ValueError:
        raise InputError(message("beds.error.matrix_needs_cases"), "matrix") from None


def _observed(onsets: Floats, today: _Today) -> Table:
    dates = np.datetime64(today.day) + np.arange(-_SHOWN_DAYS, 1)
    return _counted(dates, onsets.sum(axis=0)[-len(dates) :], today)


def _happened(p: BedsParameters, counts: CaseCounts, today: _Today) -> Table:
    """Later counts, the cases dated as the scenario's are."""
    assert p.region is not None
    dates = np.datetime64(today.day) + np.arange(1, p.days + 1)
    mean, reported = trailing_sum(counts.total(p.region), 7 // counts.step_days) / 7, counts.dates
    lag = REPORT_LAG if counts.dated_by == "report" else 3
    table = _counted(dates, on_dates(reported - lag, mean, dates), today)
    any_known = np.isfinite([table[name] for name in table if name != "date"]).any(axis=0)
    return {name: column[any_known] for name, column in table.items()}


def _counted(dates: Dates, cases: Floats, today: _Today) -> Table:
    patients = {
        name: today.counts[name].on(dates) if name in today.counts else np.full(len(dates), np.nan)
        for name in ("hospitalised", "severe")
    }
    return {"date": dates, "cases": cases, **patients}
