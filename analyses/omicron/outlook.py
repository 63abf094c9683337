"""`omicron-outlook`: Delta alone, at each of the slides' four basic reproduction numbers."""

from functools import cache
from typing import Annotated

from mitooshi.analyses.core import Analysis, Comparison, Context, Number, Parameters, Result, Switch
from mitooshi.analyses.omicron.shared import (
    DATA,
    DELTA_BRNS,
    END_OF_MARCH,
    Weeks,
    caveats,
    weekly_table,
)
from mitooshi.locales import message
from mitooshi.locales.numbers import count, fixed
from mitooshi.models.omicron import EmergencyRule, Projection, project

# The rules of the table that the authors saved for this slide. It has no third doses either.
_LIFTED_BELOW, _EMERGENCY_TRANSMISSION = 200, 1.2
_BASELINE = DELTA_BRNS.index(3.75)


class OutlookParameters(Parameters):
    case_limit: Annotated[
        float,
        Number(
            _LIFTED_BELOW, 20_000, step=100, unit="cases_per_day", marks=(5000,), source="beppu"
        ),
    ] = 5000.0
    boosters: Annotated[bool, Switch(source="beppu")] = False
    weeks: Weeks = END_OF_MARCH
    log: Annotated[bool, Switch(place="charts")] = False

    def project(self) -> Projection:
        rule = EmergencyRule(
            "cases_per_day", self.case_limit, _LIFTED_BELOW, _EMERGENCY_TRANSMISSION
        )
        return project(
            delta_brn=DELTA_BRNS,
            omicron_seed=0,
            boosters=self.boosters,
            rule=rule,
            weeks=self.weeks,
        )


def compute(p: OutlookParameters, _: Context) -> Result:
    projection = p.project()
    table = weekly_table(projection, delta_brn=DELTA_BRNS)
    cases, severe = projection.cases_per_day[_BASELINE, -1], projection.severe[_BASELINE, -1]
    summary = {
        "last_day": table["week_end"][-1].item(),
        "final_cases_per_day": float(cases),
        "final_severe": float(severe),
        "scenarios": len(DELTA_BRNS),
        "reaching_limit": int((projection.cases_per_day >= p.case_limit).any(axis=-1).sum()),
    }
    figures = {"cases": count(cases), "severe": count(severe), "limit": count(p.case_limit)}
    answer = message("omicron-outlook.answer", **summary, **figures)
    return Result(answer, summary, {"outlook": table}, caveats(), DATA)


@cache
def comparisons() -> tuple[Comparison, ...]:
    ours = OutlookParameters().project()
    saved = {"cases_per_day": (182, 1803, 1858, 759), "severe": (10, 72, 227, 96)}
    return tuple(
        Comparison(
            message(f"omicron-outlook.published.{measure}", brn=brn), count(theirs), fixed(value, 1)
        )
        for measure, row in saved.items()
        for brn, theirs, value in zip(DELTA_BRNS, row, getattr(ours, measure)[:, -1], strict=True)
    )


OMICRON_OUTLOOK = Analysis(
    id="omicron-outlook",
    kind="projection",
    parameters=OutlookParameters,
    compute=compute,
    citation="beppu",
    family="omicron",
    comparisons=comparisons,
)
