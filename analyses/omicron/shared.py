"""The settings, tables and caveats that the Omicron analyses have in common."""

from dataclasses import fields
from datetime import date
from functools import cache
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from mitooshi.analyses.core import Integer, Number, Switch, Table, long_table
from mitooshi.analyses.inputs import DataUsed
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count
from mitooshi.models.arrays import ONE_DAY
from mitooshi.models.omicron import TOKYO, EmergencyRule, Projection, project

END_OF_MARCH = 15
PUBLISHED_BRN, PUBLISHED_VE, PUBLISHED_SEVERITY = (1, 1.25, 1.5), (1, 0.6, 0.2), (1, 0.5, 0.25)
DELTA_BRNS = (3, 3.75, 5, 6)
SEVERE_RULE = EmergencyRule("severe", 0.5 * TOKYO.severe.beds, 0.25 * TOKYO.severe.beds, 0.25)
DATA = DataUsed(last_day=TOKYO.last_day)
MEASURES = tuple(field.name for field in fields(Projection) if field.name != "emergency")

# Tokyo's reported cases a day from 31 January to 6 February 2022, to the nearest hundred.
_REAL_PEAK_WEEK, _REAL_PEAK_CASES = 7, 18_100


def _relative(maximum: float, symbol: str, marks: tuple[float, ...], minimum: float = 0) -> Number:
    return Number(
        minimum, maximum, step=0.01, symbol=symbol, unit="times_delta", marks=marks, source="beppu"
    )


RelativeBrn = Annotated[float, _relative(3, "ρ", PUBLISHED_BRN, minimum=0.5)]
RelativeVe = Annotated[float, _relative(1, "v", PUBLISHED_VE)]
RelativeSeverity = Annotated[float, _relative(1.5, "σ", PUBLISHED_SEVERITY)]
Weeks = Annotated[
    int, Integer(1, 52, step=1, unit="weeks", marks=(END_OF_MARCH,), place="advanced")
]
AdvancedSwitch = Annotated[bool, Switch(place="advanced", source="beppu")]


def published_scenarios() -> dict[str, NDArray[Any]]:
    """The 27 settings, on three axes."""
    grid = np.meshgrid(PUBLISHED_BRN, PUBLISHED_VE, PUBLISHED_SEVERITY, indexing="ij")
    return dict(zip(("rel_brn", "rel_ve", "rel_severity"), grid, strict=True))


def project_published_scenarios(weeks: int, rule: EmergencyRule | None) -> Projection:
    rel_brn, rel_ve, rel_severity = published_scenarios().values()
    return project(
        rel_brn=rel_brn, rel_ve=rel_ve, rel_severity=rel_severity, rule=rule, weeks=weeks
    )


def weekly_table(
    projection: Projection, last_day: date = TOKYO.last_day, /, **settings: Any
) -> Table:
    """One row for each scenario and week. A week is dated by its Thursday, as in the slides."""
    week = np.arange(1, projection.severe.shape[-1] + 1)
    sunday = np.datetime64(last_day) + 7 * week
    return long_table(
        **{name: np.asarray(values)[..., np.newaxis] for name, values in settings.items()},
        week=week,
        date=sunday - 3 * ONE_DAY,
        **vars(projection),
        week_end=sunday,
    )


@cache
def caveats() -> tuple[Message, ...]:
    cases = project_published_scenarios(_REAL_PEAK_WEEK, SEVERE_RULE).cases_per_day
    worst = round(float(cases[..., -1].max()), -2)
    return (
        message("omicron.warning.real_wave", real=count(_REAL_PEAK_CASES), worst=count(worst)),
        message("omicron.warning.no_policy"),
    )
