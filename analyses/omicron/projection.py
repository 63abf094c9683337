"""`omicron`: one scenario for Tokyo, week by week."""

from collections.abc import Mapping
from datetime import date
from functools import cache
from typing import Annotated, Any

from analyses.core import (
    Analysis,
    Comparison,
    Context,
    Number,
    Parameters,
    Preset,
    Result,
    Switch,
    Table,
    known,
)
from analyses.omicron.shared import (
    DATA,
    DELTA_BRNS,
    END_OF_MARCH,
    MEASURES,
    SEVERE_RULE,
    AdvancedSwitch,
    RelativeBrn,
    RelativeSeverity,
    RelativeVe,
    Weeks,
    caveats,
    weekly_table,
)
from errors import InputError
from locales import Message, message
from locales.numbers import count, fixed
from models.omicron import TOKYO, EmergencyRule, Projection, project

PRESETS: Mapping[str, Mapping[str, object]] = {
    "middle": {},
    "evasive": {"rel_brn": 1.0, "rel_ve": 0.6, "rel_severity": 1.0},
    "transmissible": {"rel_brn": 1.25, "rel_ve": 1.0, "rel_severity": 1.0},
    "mildest": {"rel_brn": 1.0, "rel_ve": 1.0, "rel_severity": 0.25},
    "worst": {"rel_brn": 1.5, "rel_ve": 0.2, "rel_severity": 1.0},
    "none": {"omicron_seed": 0.0},
}


def _rule_setting(maximum: float, step: float, unit: str, published: float) -> Number:
    return Number(
        0,
        maximum,
        step=step,
        unit=unit,
        marks=(published,),
        place="advanced",
        source="beppu",
        only_when={"emergency": ("true",)},
    )


class OmicronParameters(Parameters):
    preset: Annotated[str, Preset(PRESETS, source="beppu")] = "middle"
    rel_brn: RelativeBrn = 1.25
    rel_ve: RelativeVe = 0.6
    rel_severity: RelativeSeverity = 0.5
    delta_brn: Annotated[
        float, Number(1, 8, step=0.05, marks=DELTA_BRNS, place="advanced", source="beppu")
    ] = 3.75
    omicron_seed: Annotated[
        float,
        Number(0, 5000, step=10, unit="people", marks=(10,), place="advanced", source="beppu"),
    ] = 10.0
    boosters: AdvancedSwitch = True
    emergency: AdvancedSwitch = True
    emergency_start: Annotated[float, _rule_setting(700, 0.5, "people", SEVERE_RULE.start)] = (
        SEVERE_RULE.start
    )
    emergency_end: Annotated[float, _rule_setting(700, 0.5, "people", SEVERE_RULE.end)] = (
        SEVERE_RULE.end
    )
    emergency_transmission: Annotated[
        float, _rule_setting(1.5, 0.05, "times", SEVERE_RULE.transmission)
    ] = SEVERE_RULE.transmission
    weeks: Weeks = END_OF_MARCH
    log: Annotated[bool, Switch(place="charts")] = False

    def check(self) -> None:
        if self.emergency and self.emergency_end > self.emergency_start:
            cause = message(
                "omicron.error.rule", start=self.emergency_start, end=self.emergency_end
            )
            moved = "emergency_end" in self.model_fields_set
            raise InputError(cause, "emergency_end" if moved else "emergency_start")

    def project(self) -> Projection:
        rule = EmergencyRule(
            "severe", self.emergency_start, self.emergency_end, self.emergency_transmission
        )
        return project(
            rel_brn=self.rel_brn,
            rel_ve=self.rel_ve,
            rel_severity=self.rel_severity,
            delta_brn=self.delta_brn,
            omicron_seed=self.omicron_seed,
            boosters=self.boosters,
            rule=rule if self.emergency else None,
            weeks=self.weeks,
        )


def compute(p: OmicronParameters, _: Context) -> Result:
    weekly = weekly_table(p.project())
    summary = _summarise(weekly)
    return Result(_answer(summary), summary, {"weekly": weekly}, caveats(), DATA)


def _summarise(weekly: Table) -> dict[str, Any]:
    def first(holds: Any, column: str = "week_end") -> date | None:
        return weekly[column][holds.argmax()].item() if holds.any() else None

    weekly = {**weekly, "week_start": weekly["week_end"] - 6}
    summary: dict[str, Any] = {"last_day": weekly["week_end"][-1].item()}
    summary |= {f"final_{name}": known(weekly[name][-1]) for name in MEASURES}
    summary |= {
        "peak_cases_per_day": float(weekly["cases_per_day"].max()),
        "total_cases": float(7 * weekly["cases_per_day"].sum()),
        "total_deaths": float(7 * weekly["deaths_per_day"].sum()),
        "first_emergency": first(weekly["emergency"], "week_start"),
        "emergency_weeks": int(weekly["emergency"].sum()),
    }
    for name in ("severe", "severe_national", "hospitalised"):
        beds = getattr(TOKYO, name).beds
        summary[f"peak_{name}"] = float(weekly[name].max())
        summary[f"{name}_beds"] = beds
        summary[f"{name}_full_by"] = first(weekly[name] >= beds)
    return summary


def _answer(summary: dict[str, Any]) -> Message:
    if summary["severe_full_by"]:
        outcome = "severe_full"
    else:
        # The headline must not reassure while another kind of bed has run out.
        others = [
            name for name in ("hospitalised", "severe_national") if summary[f"{name}_full_by"]
        ]
        outcome = f"{others[0]}_full" if others else "holds"
    return message(f"omicron.answer.{outcome}", peak=count(summary["peak_severe"]), **summary)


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


OMICRON = Analysis(
    id="omicron",
    kind="projection",
    parameters=OmicronParameters,
    compute=compute,
    citation="beppu",
    comparisons=comparisons,
)
