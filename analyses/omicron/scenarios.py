"""`omicron-scenarios`: the slides' 27 scenarios together."""

from typing import Annotated

from mitooshi.analyses.core import Analysis, Choice, Context, Parameters, Result, Switch
from mitooshi.analyses.omicron.projection import comparisons
from mitooshi.analyses.omicron.shared import (
    DATA,
    END_OF_MARCH,
    MEASURES,
    SEVERE_RULE,
    Weeks,
    caveats,
    project_published_scenarios,
    published_scenarios,
    weekly_table,
)
from mitooshi.locales import message
from mitooshi.locales.numbers import count
from mitooshi.models.omicron import TOKYO


class OmicronGridParameters(Parameters):
    measure: Annotated[str, Choice(MEASURES)] = "severe"
    emergency: Annotated[bool, Switch(source="beppu")] = True
    weeks: Weeks = END_OF_MARCH
    log: Annotated[bool, Switch(place="charts")] = False


def compute(p: OmicronGridParameters, _: Context) -> Result:
    projection = project_published_scenarios(p.weeks, SEVERE_RULE if p.emergency else None)
    table = weekly_table(projection, **published_scenarios())
    peaks = projection.severe.max(axis=-1)
    summary = {
        "last_day": table["week_end"][-1].item(),
        "scenarios": peaks.size,
        "severe_beds": TOKYO.severe.beds,
        "over_severe_beds": int((peaks >= TOKYO.severe.beds).sum()),
        "with_emergency": int(projection.emergency.any(axis=-1).sum()),
        "lowest_peak_severe": float(peaks.min()),
        "highest_peak_severe": float(peaks.max()),
    }
    span = {"low": count(peaks.min()), "high": count(peaks.max())}
    answer = message("omicron-scenarios.answer", **summary, **span)
    late_brake = (message("omicron.warning.late_brake"),) if p.emergency else ()
    return Result(answer, summary, {"scenarios": table}, (*caveats(), *late_brake), DATA)


OMICRON_SCENARIOS = Analysis(
    id="omicron-scenarios",
    kind="projection",
    parameters=OmicronGridParameters,
    compute=compute,
    citation="beppu",
    family="omicron",
    comparisons=comparisons,
)
