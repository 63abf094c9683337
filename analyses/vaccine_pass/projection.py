"""`vaccine-pass`: one scenario, day by day, for Tokyo as published or for a refitted region."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import numpy as np

from mitooshi.analyses.core import Analysis, Context, Domain, Resolved, Result, Table, long_table
from mitooshi.analyses.exploring import explorable
from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.shared.refit import PUBLISHED_DOMAINS, names_data, refuse_unused
from mitooshi.analyses.shared.wording import with_provisos
from mitooshi.analyses.vaccine_pass.measures import contrasts, measure_table
from mitooshi.analyses.vaccine_pass.parameters import PassParameters
from mitooshi.analyses.vaccine_pass.published import EARLY_LIFT
from mitooshi.analyses.vaccine_pass.refit import PassStart, resolve_refit
from mitooshi.analyses.vaccine_pass.scenarios import comparisons
from mitooshi.analyses.vaccine_pass.sweep import (
    EXPLORATION,
    first_peak_day,
    run_scenarios,
    start_of,
)
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count, percent
from mitooshi.models.arrays import Floats
from mitooshi.models.vaccine_pass import TOKYO, Projection
from mitooshi.models.vaccine_pass.calibration import AGES, MEASURES_START, PROJECTED_DAYS
from mitooshi.models.vaccine_pass.projection import DAYS

_NOTICEABLE = 0.001


def resolve(p: PassParameters, data: Snapshot) -> Resolved[PassParameters]:
    if p.as_of or names_data(p, data):
        # An open lift date stays open, since it has to follow `as_of` as that is moved.
        p, domains = resolve_refit(p, data)
        return p, domains | {"lift_date": Domain(None, days=_lift_days(p, p.snapshot(data).day))}
    refuse_unused(p, ["population"], "refit.error.needs_region")
    lift = Domain(EARLY_LIFT, days=_lift_days(p, TOKYO.last_day))
    return p.replace(lift_date=p.lift_date or EARLY_LIFT), {**PUBLISHED_DOMAINS, "lift_date": lift}


def _lift_days(p: PassParameters, day_zero: date) -> tuple[date, date]:
    first, last = day_zero + timedelta(1), day_zero + timedelta(PROJECTED_DAYS)
    if p.lift_date and not first <= p.lift_date <= last:
        cause = message("vaccine-pass.error.lift_date", day=p.lift_date, first=first, last=last)
        raise InputError(cause, "lift_date")
    return first, last


def compute(p: PassParameters, context: Context) -> Result:
    start = start_of(p, context.data)
    chosen = p.scenario(start.place.last_day)
    pairs = contrasts(chosen)
    others = (scenario for pair in pairs for scenario in (pair.absent, pair.present))
    scenarios = list(dict.fromkeys([chosen, *others]))
    projection, curves = run_scenarios(scenarios, start)
    dates = np.datetime64(start.place.last_day) + DAYS
    first = int(first_peak_day(curves["cases"][0]))

    summary: dict[str, Any] = {"peaks_from": dates[first].item(), "last_day": dates[-1].item()}
    peaking = {name: curves[name] for name in ("cases", "severe")}
    for name, curve in peaking.items():
        day = first + curve[0, first:].argmax()
        summary |= {f"peak_{name}": float(curve[0, day]), f"peak_{name}_date": dates[day].item()}
        summary[f"highest_{name}"] = float(curve[0].max())
    summary |= {
        "total_cases": float(curves["cases"][0].sum()),
        "lift_date": dates[chosen.lift_day - 1].item(),
        "pass_from": dates[MEASURES_START - 1].item(),
        **start.summary,
    }
    peaks = {
        name: dict(zip(scenarios, curve[:, first:].max(axis=1), strict=True))
        for name, curve in peaking.items()
    }
    tables = {
        "daily": _daily(projection, dates, curves),
        "by_age": _by_age(projection, dates),
        "measures": measure_table(pairs, peaks),
        **start.tables,
    }
    warnings = (*start.warnings, *_warnings(p, summary, tables["measures"]))
    return Result(_answer(p, start, summary), summary, tables, warnings, start.data)


def _daily(projection: Projection, dates: Any, curves: dict[str, Floats]) -> Table:
    return {
        "date": dates,
        "cases": projection.total_cases[0],
        "severe": projection.total_severe[0],
        "severe_from_before": projection.severe_from_before,
        "first_dose_coverage": curves["coverage"][0],
        "protection": curves["protection"][0],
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


def _answer(p: PassParameters, start: PassStart, summary: dict[str, Any]) -> Message:
    if start.doubt:
        reason = message(f"vaccine-pass.doubt.{start.doubt}")
        about = {"place": start.name, "day": start.place.last_day}
        return message("vaccine-pass.answer.unfit", reason=reason, **about)
    day = summary["peak_cases_date"]
    ends = {summary["last_day"]: "rising", summary["peaks_from"]: "falling"}
    scenario = message(
        "vaccine-pass.scenario." + ("pass" if p.pass_rate else "no_pass"),
        rate=percent(p.pass_rate),
        waning=message(f"vaccine-pass.scenario.{p.waning}"),
        lift=summary["lift_date"],
    )
    answer = message(
        f"vaccine-pass.answer.{ends.get(day, 'peak')}",
        place=start.name,
        scenario=scenario,
        start=summary["peaks_from"],
        end=summary["last_day"],
        cases=count(summary["peak_cases"]),
        severe=count(summary["peak_severe"]),
        day=day,
    )
    if all(summary[f"highest_{name}"] <= summary[f"peak_{name}"] for name in ("cases", "severe")):
        return answer
    earlier = {name: count(summary[f"highest_{name}"]) for name in ("cases", "severe")}
    return with_provisos(answer, message("vaccine-pass.answer.earlier", **earlier))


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
