"""Day 0 of a bed scenario, from files of cases and patients."""

import numpy as np

from mitooshi.analyses.beds.census_by_age import start_by_age
from mitooshi.analyses.beds.incidence import AgeMix, Incidence, find_age_mix, regroup
from mitooshi.analyses.beds.initial_state import (
    BANDS,
    InitialState,
    age_shares,
    calibration_notes,
    current_r,
    local_rates,
)
from mitooshi.analyses.beds.parameters import BedsParameters
from mitooshi.analyses.beds.wording import no_census, refuse_more_severe
from mitooshi.analyses.core import Table
from mitooshi.analyses.inputs import (
    BEDS_OF,
    FRESH_DAYS,
    Census,
    Count,
    Snapshot,
    data_used,
)
from mitooshi.analyses.inputs.days import on_dates
from mitooshi.analyses.shared.delay_cautions import has_outdated_delays
from mitooshi.analyses.shared.wording import place_with_disease
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.records import Records
from mitooshi.datasets.table import Dates
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Floats
from mitooshi.models.beds.matrix import AGE_STARTS, LEAD_WEEKS, MatrixEstimate, estimate_matrix
from mitooshi.models.beds.onsets import HISTORY_DAYS, REPORT_LAG
from mitooshi.models.beds.scenario import start_from_totals
from mitooshi.models.beds.tokyo import report_serial_interval_pmf
from mitooshi.models.pathogens import PATHOGENS
from mitooshi.models.renewal import trailing_sum

_SHOWN_DAYS = 42


class _Today:
    """Day 0 and its census. What is typed in replaces the files' figures, and is of `as_of`."""

    def __init__(self, p: BedsParameters, census: Census) -> None:
        self.counts: dict[str, Count] = {}
        self._typed = dict(p)
        if p.hospitalised is None:
            alike = census.sources("hospitalised", p.severe_definition)
            if not (found := census.latest("hospitalised", alike) or census.latest("hospitalised")):
                raise no_census(census, ("hospitalised",))
            self.counts["hospitalised"], census = found, census.until(found.day)
        self.day, first = census.day, self._file("hospitalised")
        for measure, definition in ("severe", p.severe_definition), ("home", "auto"):
            sources = census.sources(measure, definition)
            sources.sort(key=lambda held: not (first and held.hindsight is first.hindsight))
            self._add(measure, census.latest(measure, sources, days=0))
        for ward, measure in BEDS_OF.items():
            self._add(measure, census.beds(ward, self._file(ward)))
        self.notes = tuple(census.stale_notes(map(self.counts.get, BEDS_OF.values())))

    def value(self, measure: str) -> float | None:
        found = self.counts.get(measure)
        return found.value if found else self._typed[measure]

    def _file(self, measure: str) -> Records | None:
        return self.counts[measure].records if measure in self.counts else None

    def _add(self, measure: str, found: Count | None) -> None:
        if found and self._typed[measure] is None:
            self.counts[measure] = found


def state_from_data(p: BedsParameters, data: Snapshot) -> InitialState:
    _refuse_typed_in_sample(p, data.counts)
    today = _Today(p, data.census)
    hospitalised, severe = today.value("hospitalised") or 0, today.value("severe")
    refuse_more_severe(hospitalised, severe or 0, today.day)
    daily, mix = Incidence.of(data.cases), find_age_mix(data)
    shares = mix.shares(BANDS, daily.dates) if mix and p.age_shares is None else None
    onsets = daily.onsets(age_shares(p)[:, None] if shares is None else shares, today.day)
    if not onsets.size:
        raise InputError(message("hospitals.error.short", day=today.day, days=14), "as_of")
    # A record that begins mid-wave says nothing of earlier cases, but they were not none.
    onsets = np.pad(onsets, ((0, 0), (HISTORY_DAYS, 0)), "edge")[:, -HISTORY_DAYS:]
    rates, factors = local_rates(onsets, hospitalised, severe or 0)
    start = start_from_totals(onsets, hospitalised, severe or 0, *rates)
    by_age = start_by_age(start, today.counts, today.day) if shares is not None else None
    people = None if p.population else data.population()
    used = [count.records for count in today.counts.values()]
    used += [mix.records] if mix and (shares is not None or p.matrix == "estimated") else []
    used += people.records if people else []
    weeks, worst = daily.last_two_weeks(), today.counts.get("severe")
    outdated = has_outdated_delays(data.counts.series, today.day)
    return InitialState(
        place=place_with_disease(data.counts.series, data.place),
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
        population=people.total if people else None,
        current_r=current_r(*weeks),
        weeks=weeks,
        rate_factors=None if by_age else factors,
        estimate=_estimate(mix, p.matrix_weeks) if p.matrix == "estimated" else None,
        tables={"observed": _observed(onsets, today), "happened": _happened(p, data, today)},
        notes=(
            *calibration_notes(weeks, None if by_age else factors, hospitalised, severe),
            *_age_notes(p, mix if shares is not None else None),
            *daily.notes,
            *today.notes,
            *data.census.fault_notes(),
            *([message("beds.note.outdated")] if outdated else []),
            *data.cases.notes(*used),
        ),
        data=data_used([data.counts, *used], data.day),
    )


def _refuse_typed_in_sample(p: BedsParameters, counts: CaseCounts) -> None:
    for name in ("hospitalised", "severe", "home") if counts.origin == "sample" else ():
        if getattr(p, name) is not None:
            raise InputError(message("beds.error.typed_in_sample"), name)


def _age_notes(p: BedsParameters, mix: AgeMix | None) -> list[Message]:
    if mix is None:
        return [message("beds.note.usual_ages")] if p.age_shares is None else []
    notes = []
    if any(low < start < past for low, past in mix.spans for start in AGE_STARTS):
        notes.append(message("beds.note.divided_ages"))
    if np.datetime64(p.as_of) - mix.records.dates[-1] > np.timedelta64(FRESH_DAYS, "D"):
        notes.append(message("beds.note.old_ages", day=mix.records.dates[-1].item()))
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


def _happened(p: BedsParameters, data: Snapshot, today: _Today) -> Table:
    """Later counts, the cases dated as the scenario's are."""
    dates = np.datetime64(today.day) + np.arange(1, p.days + 1)
    whole = data.hindsight.cases
    mean, lag = (
        trailing_sum(whole.reported[0], whole.steps_per_week) / 7,
        3 if whole.by_onset else REPORT_LAG,
    )
    table = _counted(dates, on_dates(whole.dates - lag, mean, dates), today)
    any_known = np.isfinite([table[name] for name in table if name != "date"]).any(axis=0)
    return {name: column[any_known] for name, column in table.items()}


def _counted(dates: Dates, cases: Floats, today: _Today) -> Table:
    patients = {
        name: today.counts[name].in_hindsight(dates)
        if name in today.counts
        else np.full(len(dates), np.nan)
        for name in ("hospitalised", "severe")
    }
    return {"date": dates, "cases": cases, **patients}
