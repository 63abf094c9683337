"""`omicron`: one scenario, week by week, from Tokyo as published or from another start."""

from datetime import date
from functools import cache
from typing import Any

import numpy as np

from mitooshi.analyses.core import Analysis, Comparison, Context, Resolved, Result, Table, known
from mitooshi.analyses.exploring import explorable
from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.omicron.parameters import SIZES, TYPED_ONLY, OmicronParameters
from mitooshi.analyses.omicron.refit import resolve_refit
from mitooshi.analyses.omicron.shared import DATA, MEASURES, caveats, weekly_table
from mitooshi.analyses.omicron.start import OmicronStart
from mitooshi.analyses.omicron.sweep import EXPLORATION, local_start
from mitooshi.analyses.omicron.typed import resolve_typed
from mitooshi.analyses.shared.refit import PUBLISHED_DOMAINS, names_data, refuse_unused
from mitooshi.analyses.shared.wording import with_provisos
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count, fixed
from mitooshi.models.omicron import TOKYO, Calibration
from mitooshi.models.omicron.refit import KINDS_OF_CARE

_REFIT_ONLY = ("match_growth", "contact_level", "emergency_contact_level")
_PUBLISHED_ONLY = ("emergency_start", "emergency_end")


def resolve(p: OmicronParameters, data: Snapshot) -> Resolved[OmicronParameters]:
    """Only a refit looks at the data."""
    typed = any(getattr(p, name) is not None for name in TYPED_ONLY)
    if names_data(p, data) or (p.as_of and not typed):
        refuse_unused(p, TYPED_ONLY, "omicron.error.typed_and_data")
        refuse_unused(p, _PUBLISHED_ONLY, "omicron.error.published_only")
        return resolve_refit(p, data)
    refuse_unused(p, _REFIT_ONLY, "refit.error.needs_region")
    if typed or any(getattr(p, name) for name in SIZES):
        refuse_unused(p, _PUBLISHED_ONLY, "omicron.error.published_only")
        return resolve_typed(p)
    return p, PUBLISHED_DOMAINS


def compute(p: OmicronParameters, context: Context) -> Result:
    if start := local_start(p, context.data):
        return _from_start(p, start)
    weekly = weekly_table(p.project())
    summary = _summarise(weekly, TOKYO)
    summary["severe_definition"] = "tokyo"
    answer = message(
        f"omicron.answer.{_outcome(summary)}", peak=count(summary["peak_severe"]), **summary
    )
    answer = message("omicron.scenario.published", scenario=_scenario(p), answer=answer)
    return Result(answer, summary, {"weekly": weekly}, _cautions(summary), DATA)


def _from_start(p: OmicronParameters, start: OmicronStart) -> Result:
    weekly = dict(weekly_table(p.project(start.place, start.brn), start.place.last_day))
    weekly |= {name: np.full(p.weeks, np.nan) for name in start.unknown}
    weekly["severe_definition"] = np.full(p.weeks, start.summary["severe_definition"])
    summary = _summarise(weekly, start.place) | dict(start.summary)
    if rule := p.rule(start.place):
        summary |= {"emergency_start": rule.start, "emergency_end": rule.end}
    tables = {"weekly": weekly, **start.tables}
    warnings = (*start.warnings, *_cautions(summary))
    return Result(_local_answer(p, start, summary), summary, tables, warnings, start.data)


def _cautions(summary: dict[str, Any]) -> tuple[Message, ...]:
    late_brake = (message("omicron.warning.late_brake"),) if summary["first_emergency"] else ()
    return (*caveats(), *late_brake)


def _summarise(weekly: Table, place: Calibration) -> dict[str, Any]:
    def first(holds: Any, column: str = "week_end") -> date | None:
        return weekly[column][holds.argmax()].item() if holds.any() else None

    weekly = {**weekly, "week_start": weekly["week_end"] - 6}
    summary: dict[str, Any] = {"last_day": weekly["week_end"][-1].item()}
    summary |= {f"final_{name}": known(weekly[name][-1]) for name in MEASURES}
    summary |= {
        "peak_cases_per_day": float(weekly["cases_per_day"].max()),
        "total_cases": float(7 * weekly["cases_per_day"].sum()),
        "total_deaths": known(7 * weekly["deaths_per_day"].sum()),
        "first_emergency": first(weekly["emergency"], "week_start"),
        "emergency_weeks": int(weekly["emergency"].sum()),
    }
    for name in KINDS_OF_CARE:
        beds = getattr(place, name).beds or None
        summary[f"peak_{name}"] = known(weekly[name].max())
        summary[f"{name}_beds"] = beds
        summary[f"{name}_full_by"] = beds and first(weekly[name] >= beds)
    return summary


def _outcome(summary: dict[str, Any]) -> str:
    """The headline must not reassure while another kind of bed has run out, or does so sooner."""
    hospital, severe = summary["hospitalised_full_by"], summary["severe_full_by"]
    if hospital and severe and hospital < severe:
        return "both_full"
    kinds = ("severe", "hospitalised", "severe_national")
    return next((f"{name}_full" for name in kinds if summary[f"{name}_full_by"]), "holds")


def _scenario(p: OmicronParameters) -> Message:
    """The new variant beside the resident one, and whether anything is done about it."""
    values = {name: f"{getattr(p, name):g}" for name in ("rel_brn", "rel_ve", "rel_severity")}
    scenario = message("omicron.scenario." + ("variant" if p.omicron_seed else "none"), **values)
    return scenario if p.emergency else message("omicron.scenario.no_rule", scenario=scenario)


def _local_answer(p: OmicronParameters, start: OmicronStart, summary: dict[str, Any]) -> Message:
    about = {"place": start.name, "day": start.place.last_day}
    if start.unfit:
        return message("omicron.local_answer.unfit", reason=start.unfit, **about)
    outcome = _outcome(summary)
    if outcome == "holds" and None in (summary["hospitalised_beds"], summary["peak_hospitalised"]):
        outcome = "severe_holds"
    elif outcome == "holds" and summary["first_emergency"]:
        outcome = "emergency_holds"
    answer = message(
        "omicron.local_answer." + ("doubted" if start.doubted_brn else "plain"),
        scenario=_scenario(p),
        **about,
        brn=f"{start.brn:.3g}",
        suggested=fixed(start.doubted_brn, 1),
        outcome=message(
            f"omicron.local_answer.{outcome}", peak=count(summary["peak_severe"]), **summary
        ),
    )
    return with_provisos(answer, *start.provisos)


@cache
def comparisons() -> tuple[Comparison, ...]:
    return tuple(
        Comparison(
            message(f"omicron.published.{preset}"),
            published,
            fixed(OmicronParameters.parse({"preset": preset}).project().severe[-1]),
        )
        for preset, published in (("evasive", "152"), ("transmissible", "85"))
    )


OMICRON = explorable(
    Analysis(
        id="omicron",
        kind="projection",
        parameters=OmicronParameters,
        compute=compute,
        citation="beppu",
        resolve=resolve,
        reads=("cases", "deaths", "census", "doses"),
        comparisons=comparisons,
    ),
    EXPLORATION,
)
