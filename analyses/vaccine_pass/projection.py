"""`vaccine-pass`: one scenario, day by day, for Tokyo as published or for a refitted region."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from typing import Any

import numpy as np

from analyses.core import Analysis, Context, Domain, Result, Table, long_table
from analyses.exploring import explorable
from analyses.refit_inputs import PUBLISHED_DOMAINS, names_data, refuse_unused
from analyses.vaccine_pass.measures import contrasts, measure_table
from analyses.vaccine_pass.parameters import PassParameters
from analyses.vaccine_pass.published import EARLY_LIFT
from analyses.vaccine_pass.refit import Start, resolve_refit
from analyses.vaccine_pass.scenarios import comparisons
from analyses.vaccine_pass.sweep import EXPLORATION, first_peak_day, start_of
from datasets.library import Library
from errors import InputError
from locales import Message, message
from locales.numbers import count
from models.arrays import Floats
from models.vaccine_pass import TOKYO, Projection, project
from models.vaccine_pass.calibration import AGES, MEASURES_START, PROJECTED_DAYS
from models.vaccine_pass.projection import DAYS

_NOTICEABLE = 0.001


def resolve(p: PassParameters, library: Library) -> tuple[PassParameters, Mapping[str, Domain]]:
    if p.as_of or names_data(p, library):
        # An open lift date stays open, since it has to follow `as_of` as that is moved.
        p, domains = resolve_refit(p, library)
        assert p.as_of is not None
        return p, domains | {"lift_date": Domain(None, days=_lift_days(p, p.as_of))}
    refuse_unused(p, ["population"], "refit.error.needs_region")
    lift = Domain(EARLY_LIFT, days=_lift_days(p, TOKYO.last_day))
    return p.but(lift_date=p.lift_date or EARLY_LIFT), {**PUBLISHED_DOMAINS, "lift_date": lift}


def _lift_days(p: PassParameters, day_zero: date) -> tuple[date, date]:
    first, last = day_zero + timedelta(1), day_zero + timedelta(PROJECTED_DAYS)
    if p.lift_date and not first <= p.lift_date <= last:
        cause = message("vaccine-pass.error.lift_date", day=p.lift_date, first=first, last=last)
        raise InputError(cause, "lift_date")
    return first, last


def compute(p: PassParameters, context: Context) -> Result:
    start = start_of(p, context.library)
    chosen = p.scenario(start.place.last_day)
    pairs = contrasts(chosen)
    others = (scenario for pair in pairs for scenario in (pair.absent, pair.present))
    scenarios = list(dict.fromkeys([chosen, *others]))
    projection = project(scenarios, start.place)
    curves = {"cases": projection.total_cases, "severe": projection.total_severe}
    dates = np.datetime64(start.place.last_day) + DAYS
    first = int(first_peak_day(curves["cases"][0]))

    summary: dict[str, Any] = {"peaks_from": dates[first].item(), "last_day": dates[-1].item()}
    for name, curve in curves.items():
        day = first + curve[0, first:].argmax()
        summary |= {f"peak_{name}": float(curve[0, day]), f"peak_{name}_date": dates[day].item()}
    summary |= {
        "total_cases": float(curves["cases"][0].sum()),
        "lift_date": dates[chosen.lift_day - 1].item(),
        "pass_from": dates[MEASURES_START - 1].item(),
        "severe_beds": None,
        **start.summary,
    }
    peaks = {
        name: dict(zip(scenarios, curve[:, first:].max(axis=1), strict=True))
        for name, curve in curves.items()
    }
    tables = {
        "daily": _daily(projection, dates, start),
        "by_age": _by_age(projection, dates),
        "measures": measure_table(pairs, peaks),
        **start.tables,
    }
    warnings = (*start.warnings, *_warnings(p, summary, tables["measures"]))
    return Result(_answer(start, summary), summary, tables, warnings, start.data)


def _daily(projection: Projection, dates: Any, start: Start) -> Table:
    def overall(by_age: Floats) -> Floats:
        return np.asarray(np.average(by_age[0], axis=0, weights=start.place.population))

    return {
        "date": dates,
        "cases": projection.total_cases[0],
        "severe": projection.total_severe[0],
        "severe_from_before": projection.severe_from_before,
        "first_dose_coverage": overall(projection.coverage),
        "protection": overall(projection.protection),
    }


def _by_age(projection: Projection, dates: Any) -> Table:
    return long_table(
        age=np.array(AGES)[:, None],
        date=dates,
        cases=projection.cases[0],
        severe=projection.severe[0],
        first_dose_coverage=projection.coverage[0],
        protection=projection.protection[0],
    )


def _answer(start: Start, summary: dict[str, Any]) -> Message:
    day = summary["peak_cases_date"]
    ends = {summary["last_day"]: "rising", summary["peaks_from"]: "falling"}
    return message(
        f"vaccine-pass.answer.{ends.get(day, 'peak')}",
        place=start.name,
        cases=count(summary["peak_cases"]),
        severe=count(summary["peak_severe"]),
        day=day,
    )


def _warnings(p: PassParameters, summary: dict[str, Any], measures: Table) -> Iterator[Message]:
    raised = np.logical_or.reduce(
        [
            measures[f"{name}_removed"] < -_NOTICEABLE * measures[f"peak_{name}_without"]
            for name in ("cases", "severe")
        ]
    )
    if "coverage" in measures["measure"][raised] and p.pass_rate:
        yield message("vaccine-pass.warning.coverage_raises")
    if p.relevel:
        yield message("vaccine-pass.warning.relevel")
    if summary["lift_date"] != summary["pass_from"] and p.mobility_rise:
        yield message("vaccine-pass.warning.lift")


VACCINE_PASS = explorable(
    Analysis(
        id="vaccine-pass",
        kind="scenario",
        parameters=PassParameters,
        compute=compute,
        citation="kurahashi",
        resolve=resolve,
        reads=("cases", "cases_by_age", "census", "doses", "drivers"),
        comparisons=comparisons,
    ),
    EXPLORATION,
)
