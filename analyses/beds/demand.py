"""`beds`: the demand for beds if R stayed fixed, and the day on which it reaches each line."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache
from typing import Any

import numpy as np

from mitooshi.analyses.beds.demand_answer import answer
from mitooshi.analyses.beds.initial_state import AGES, InitialState
from mitooshi.analyses.beds.parameters import BedsParameters, resolve
from mitooshi.analyses.beds.projection import (
    MODEL_RANGE,
    initial_state,
    most_people,
    project,
    scaled_beds,
    totals,
)
from mitooshi.analyses.beds.sweep import EXPLORATION
from mitooshi.analyses.beds.wording import definition_note
from mitooshi.analyses.core import (
    Analysis,
    Comparison,
    Context,
    Result,
    Table,
    known,
    long_table,
)
from mitooshi.analyses.exploring import Varied, explorable
from mitooshi.analyses.inputs import BEDS_OF
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import percent
from mitooshi.models.arrays import Floats
from mitooshi.models.beds.matrix import OSAKA_NEXT_GENERATION, scaled_to, spectral_radius
from mitooshi.models.beds.scenario import Demand, first_day_at, project_demand
from mitooshi.models.beds.tokyo import ELDERLY_IMMUNE, JUNE, PRESETS, report_serial_interval_pmf

_LINES = {"half": 0.5, "full": 1.0}
_LINES_WITH_HOME = _LINES | {"double": 2.0, "quadruple": 4.0}
_OTHER_R = (0.9, 1.2, 1.4)


@dataclass(frozen=True)
class _Run:
    """`totals` and the share `infected` since day 0 are [scenario, day]. The chosen R is first."""

    at: InitialState
    r: Floats
    totals: dict[str, Floats]
    infected: Floats

    def in_todays_beds(self, measure: str) -> Floats:
        """Patients shrunk as the beds grow, so that today's lines hold on every day."""
        return self.totals[measure] / self.at.bed_growth(measure, self.infected.shape[-1] - 1)

    def day_reaching(self, measure: str, line: float | None) -> date | None:
        if line is None or np.isnan(day := first_day_at(self.in_todays_beds(measure)[0], line)):
            return None
        return self.at.day + timedelta(days=int(day))


def compute(p: BedsParameters, context: Context) -> Result:
    at = _with_scaled_beds(initial_state(p, context.data), p.bed_scale)
    r = _values_of_r(p, at)
    spread, demand = project(p, at, Varied(p, {"r": r}), context.data)
    run = _Run(at, r, *totals(at, demand))
    summary = _summary(run, float(spectral_radius(spread.matrices[0])))
    now = _at_current_r(p, run, context)
    summary |= {f"current_{name}": now and now[name] for name in ("beds_full", "severe_beds_full")}
    warnings = (*_warnings(p, run, summary), *at.notes, *spread.notes)
    tables = _tables(run, demand, spread.matrices[0]) | at.tables
    return Result(answer(p, at, summary, now), summary, tables, warnings, spread.data)


def _at_current_r(p: BedsParameters, run: _Run, context: Context) -> dict[str, Any] | None:
    """The summary of the scenario in which nothing changes."""
    if (r := run.at.measured_r) is None:
        return None
    if (rows := np.flatnonzero(run.r == r)).size:
        curves = {name: values[rows] for name, values in run.totals.items()}
        return _summary(_Run(run.at, run.r[rows], curves, run.infected[rows]), r)
    demand = project(p, run.at, Varied(p, {"r": np.array([r])}), context.data)[1]
    return _summary(_Run(run.at, np.array([r]), *totals(run.at, demand)), r)


def _with_scaled_beds(at: InitialState, scale: float) -> InitialState:
    def scaled(beds: float | None) -> float | None:
        return None if beds is None else int(scaled_beds(beds, scale))

    planned = at.planned_beds if scale == 1 else None
    return replace(
        at, beds=scaled(at.beds), severe_beds=scaled(at.severe_beds), planned_beds=planned
    )


def _values_of_r(p: BedsParameters, at: InitialState) -> Floats:
    usual = PRESETS[p.preset].r_values if p.preset else _OTHER_R
    current = () if at.current_r is None else (round(at.current_r, 2),)
    return np.array([p.r, *sorted(set(p.other_r or (*usual, *current)) - {p.r})])


def _tables(run: _Run, demand: Demand, matrix: Floats) -> dict[str, Table]:
    at, days = run.at, np.arange(run.infected.shape[-1])
    when = {"date": np.datetime64(at.day) + days}
    columns = run.totals | {"population_share": run.infected}
    tables = {
        "census": when | {name: values[0] for name, values in columns.items()} | {"day": days},
        "scenarios": long_table(r=run.r[:, None], **when, **columns),
        "by_age": long_table(
            age=AGES[:, None],
            **when,
            cases=demand.onsets[0],
            hospitalised=demand.hospitalised[0],
            severe=demand.severe[0],
        ),
        "lines": _lines(run),
        "matrix": long_table(age=AGES[:, None], infector_age=AGES, infections=matrix),
        "rates": {
            "age": AGES,
            "admission_rate": at.start.admission_rates,
            "severe_rate": at.start.severe_rates * (1 if at.definition else np.nan),
        },
    }
    if at.bed_stages:
        wards = {"hospitalised": at.beds, "severe": at.severe_beds}
        tables["bed_stages"] = when | {
            BEDS_OF[ward]: (beds or np.nan) * at.bed_growth(ward, days[-1])
            for ward, beds in wards.items()
        }
    if fit := at.estimate:
        limits = {"lower": fit.lower, "upper": fit.upper}
        tables["susceptibility"] = {"age": AGES, "susceptibility": fit.susceptibility, **limits}
    return tables


def _lines(run: _Run) -> Table:
    """Each line, and the first day at or above it, for every R."""
    at = run.at
    wards = (
        ("hospitalised", at.beds, _LINES),
        ("hospitalised", at.planned_beds, {"planned": 1.0}),
        ("severe", at.severe_beds, _LINES),
        ("hospital_and_home", at.beds, _LINES_WITH_HOME),
    )

    drawn = [
        (measure, name, share * beds)
        for measure, beds, lines in wards
        if beds and np.isfinite(run.totals[measure][0, 0])
        for name, share in lines.items()
    ]
    demand = {measure: run.in_todays_beds(measure) for measure in {line[0] for line in drawn}}
    days = np.array([first_day_at(demand[measure], patients) for measure, _, patients in drawn])
    days = days.reshape(len(drawn), len(run.r))
    reached = np.datetime64(at.day) + np.nan_to_num(days).astype(np.int64)
    return long_table(
        r=run.r,
        measure=np.array([measure for measure, _, _ in drawn], dtype=str)[:, None],
        line=np.array([name for _, name, _ in drawn], dtype=str)[:, None],
        patients=np.array([patients for _, _, patients in drawn])[:, None],
        date=np.where(np.isnan(days), np.datetime64("NaT", "D"), reached),
        day=days,
    )


def _summary(run: _Run, effective_r: float) -> dict[str, Any]:
    at, cases = run.at, run.totals["cases"][0]
    infected = (np.cumsum(cases) - cases[0]) / most_people(at)
    left, exhausted = first_day_at(infected, MODEL_RANGE), infected[-1] > 1 - 1e-9
    summary: dict[str, Any] = {
        "start": at.day,
        "end": at.day + timedelta(days=run.infected.shape[-1] - 1),
        "effective_r": effective_r,
        "current_r": at.current_r,
        "severe_definition": at.definition,
        "population": at.population,
        "out_of_range": None if np.isnan(left) else at.day + timedelta(days=int(left)),
        "admission_factor": at.rate_factors[0] if at.rate_factors else None,
        "severe_factor": at.rate_factors[1] if at.rate_factors and at.definition else None,
        "estimated_r": float(spectral_radius(at.estimate.matrix)) if at.estimate else None,
        "dispersion": at.estimate.dispersion if at.estimate else None,
    }
    for measure, name, beds in (
        ("hospitalised", "beds", at.beds),
        ("severe", "severe_beds", at.severe_beds),
    ):
        summary |= {
            measure: known(run.totals[measure][0, 0]),
            f"peak_{measure}": known(run.totals[measure][0].max()),
            # Once everyone has been infected, the fall that follows says nothing.
            f"final_{measure}": None if exhausted else known(run.totals[measure][0, -1]),
            name: beds,
            # Beds that come in stages are no one limit for a peak.
            f"{name}_limit": None if measure in at.bed_stages else beds,
            f"{name}_half_full": run.day_reaching(measure, beds and beds / 2),
            f"{name}_full": run.day_reaching(measure, beds),
        }
    return summary


def _warnings(p: BedsParameters, run: _Run, summary: dict[str, Any]) -> Iterator[Message]:
    at = run.at
    if (beyond := run.r[run.infected[:, -1] >= MODEL_RANGE]).size:
        values = [f"{r:g}" for r in sorted(beyond)]
        yield message("beds.warning.out_of_range", r=values, share=percent(MODEL_RANGE))
    if at.population is None:
        yield message("beds.warning.no_population", share=percent(MODEL_RANGE))
    if at.beds is None:
        yield message("hospitals.note.no_beds")
    if at.definition is None:
        yield message("hospitals.note.no_severe")
    else:
        yield definition_note(at.definition, () if p.has_typed_cases else p.region or ())
        if at.severe_beds is None:
            yield message("hospitals.note.no_severe_beds")
    if p.preset and (p.beds or p.severe_beds):
        yield message("beds.warning.preset_patients")
    if not p.preset and p.as_of != summary["start"]:
        yield message("beds.warning.earlier_census", day=at.day)


@cache
def comparisons() -> tuple[Comparison, ...]:
    """The June report's curves are not printed as numbers, so these are its conclusions."""
    matrices = scaled_to(np.array([1.2]), OSAKA_NEXT_GENERATION, 1 - np.array(ELDERLY_IMMUNE))
    demand = project_demand(JUNE.start(), matrices, report_serial_interval_pmf(), 60)
    half = first_day_at(demand.hospitalised[0].sum(axis=0), JUNE.beds / 2)
    ours = {
        "hospitalised": ("40-59", AGES[demand.hospitalised[0, :, -1].argmax()]),
        "severe": ("40-59", AGES[demand.severe[0, :, -1].argmax()]),
        "strain": ("≤ 2021-07-31", JUNE.day + timedelta(days=int(half))),
    }
    return tuple(
        Comparison(message(f"beds.published.{name}"), published, str(value))
        for name, (published, value) in ours.items()
    )


BEDS = explorable(
    Analysis(
        id="beds",
        kind="scenario",
        parameters=BedsParameters,
        compute=compute,
        citation="nishiura",
        family="hospitals",
        resolve=resolve,
        reads=("cases", "cases_by_age", "census"),
        comparisons=comparisons,
    ),
    EXPLORATION,
)
