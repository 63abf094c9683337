"""`vaccine-effectiveness`: how much lower the vaccinated's rate of cases is than the others'."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mitooshi.analyses.core import Analysis, Context, Result, Table, known, stack, where
from mitooshi.analyses.shared.wording import led_by_origin
from mitooshi.analyses.vaccination.comparison import Groups
from mitooshi.analyses.vaccination.effectiveness_parameters import (
    CALCULATOR,
    OVERALL,
    EffectivenessParameters,
    find_study,
    place_label,
    resolve,
)
from mitooshi.analyses.vaccination.effectiveness_warnings import change_over_time, warnings
from mitooshi.analyses.vaccination.study import Study
from mitooshi.datasets.regions import WHOLE
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import percent

UNKNOWN_RULES = ("left_out", "shared_out", "unvaccinated")
_USEFUL_VE = 0.5  # An interval from harm to more than this is no estimate.


def compute(p: EffectivenessParameters, context: Context) -> Result:
    study = find_study(p, context.data)
    tables = estimate_tables(p, study)
    summary = _summary(study, tables["overall"])
    answer = _answer(p, summary, tables)
    if p.series != CALCULATOR and not p.is_simulated:
        answer = led_by_origin(study.data.origin, answer)
    return Result(answer, summary, tables, tuple(warnings(p, study, tables)), study.data)


def estimate_tables(p: EffectivenessParameters, study: Study) -> dict[str, Table]:
    groups = Groups.of(study, p.method, p.unknown)
    tables = {"estimates": groups.by_stratum(), "overall": groups.overall()}
    if len(study.dates) > 1:
        tables["windows"] = groups.over_time(p.window)
    tables["expected"] = groups.expected(p.stratum or OVERALL, tables["estimates"])
    if study.unknown.any():
        tables["unknown_status"] = stack(*(_under(rule, p, study) for rule in UNKNOWN_RULES))
    if p.is_simulated:
        truth = np.array([p.true_ve_one_dose, p.true_ve])
        tables["truth"] = {"dose": np.array(study.doses), "true_ve": truth}
    return tables


def _under(rule: str, p: EffectivenessParameters, study: Study) -> Table:
    table = Groups.of(study, p.method, rule).overall()
    columns = {name: table[name] for name in ("dose", "ve", "lower", "upper", "reason")}
    return {"unknown": np.full(len(study.doses), rule), **columns}


def _summary(study: Study, overall: Table) -> dict[str, Any]:
    summary: dict[str, Any] = {
        "start": (study.dates[0] - (study.step_days - 1)).item(),
        "end": study.dates[-1].item(),
        "step_days": study.step_days,
    }
    for dose, name in ((2, "two_dose"), (1, "one_dose")):
        row = where(overall, dose=dose)
        for column in ("ve", "lower", "upper"):
            summary[f"{name}_{column}"] = known(row[column][0]) if dose in study.doses else None
    return summary | {
        "known_cases": float(np.nansum(study.cases[:, study.parts])),
        "unknown_cases": float(study.unknown[study.parts].sum()),
    }


def _answer(
    p: EffectivenessParameters, summary: Mapping[str, Any], tables: Mapping[str, Table]
) -> Message:
    reason = where(tables["overall"], dose=2)["reason"][0]
    key, ve = "vaccine-effectiveness.answer", summary["two_dose_ve"]
    about = {"when": _setting(p, summary), "outcome": message(f"{key}.{p.outcome}")}
    if ve is None:
        why = message(f"vaccine-effectiveness.reason.{reason}")
        return message(f"{key}.none", when=about["when"], reason=why)
    figures = {name: percent(summary[f"two_dose_{name}"]) for name in ("ve", "lower", "upper")}
    if reason:
        at_least = percent(min(summary["two_dose_lower"], 0.999))  # Not ">99.9% or more".
        return message(f"{key}.no_cases", **about, lower=at_least)
    if p.is_simulated:
        return message(f"{key}.simulated", truth=percent(p.true_ve), **figures)
    if summary["two_dose_lower"] < 0 and summary["two_dose_upper"] > _USEFUL_VE:
        why = message("vaccine-effectiveness.reason.too_wide")
        return message(f"{key}.none", when=about["when"], reason=why)
    if ve >= 0 and (change := change_over_time(tables)):
        return message(f"{key}.changing", ve=figures["ve"], **about, **change)
    return message(f"{key}.lower" if ve >= 0 else f"{key}.higher", **about, **figures)


def _setting(p: EffectivenessParameters, summary: Mapping[str, Any]) -> Message:
    if p.series == CALCULATOR:
        return message("vaccine-effectiveness.answer.typed")
    days = {"start": summary["start"], "end": summary["end"]}
    if p.region in (None, WHOLE):
        return message("vaccine-effectiveness.answer.period", **days)
    return message("vaccine-effectiveness.answer.place", place=place_label(str(p.region)), **days)


EFFECTIVENESS = Analysis(
    id="vaccine-effectiveness",
    kind="estimate",
    parameters=EffectivenessParameters,
    compute=compute,
    citation="nishiura",
    resolve=resolve,
    reads=("status",),
)
