"""`vaccine-pass` at many settings at once."""

from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mitooshi.analyses.core import Context
from mitooshi.analyses.exploring import Exploration, Metric, Runs, Span, Sweep, Varied
from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.shared.wording import place_with_disease
from mitooshi.analyses.vaccine_pass.parameters import PassParameters
from mitooshi.analyses.vaccine_pass.published import FIRST_PEAK_DAY
from mitooshi.analyses.vaccine_pass.refit import PassStart, refitted
from mitooshi.analyses.vaccine_pass.scenarios import CAVEATS, DATA
from mitooshi.datasets.table import DAILY_COVID
from mitooshi.models import omicron
from mitooshi.models.arrays import Floats
from mitooshi.models.vaccine_pass import TOKYO, Projection, Scenario, project
from mitooshi.models.vaccine_pass.calibration import MEASURES_START
from mitooshi.models.vaccine_pass.projection import DAYS
from mitooshi.models.vaccine_pass.protection import EFFICACY, WANING

# The slides give no beds. These are Tokyo's in December 2021, under the same definition.
_TOKYOS = {"severe_definition": "tokyo", "severe_beds": omicron.TOKYO.severe.beds}
_PUBLISHED = PassStart(TOKYO, place_with_disease(DAILY_COVID, ("Tokyo",)), DATA, _TOKYOS, CAVEATS)
_ANCHORED = ("inflow", "autumn_level", "pass_effect")


def start_of(p: PassParameters, data: Snapshot) -> PassStart:
    return refitted(p, data) if p.region else _PUBLISHED


def run_scenarios(
    scenarios: list[Scenario], start: PassStart
) -> tuple[Projection, dict[str, Floats]]:
    """The projection, and its curves over all ages as [scenario, day]."""
    projection = project(scenarios, start.place)
    shares = np.array(start.place.population) / sum(start.place.population)
    curves = {"cases": projection.total_cases, "severe": projection.total_severe}
    return projection, curves | {
        n: shares @ getattr(projection, n) for n in ("coverage", "protection")
    }


def first_peak_day(cases: Floats) -> NDArray[Any]:
    """The slides take the peaks of the last three months, which must not hide an earlier wave."""
    inner = cases[..., 1:-1]
    crests = (inner > cases[..., :-2]) & (inner >= cases[..., 2:]) & (DAYS[1:-1] >= 7)
    early = np.where(crests, inner, 0).max(axis=-1) > cases[..., FIRST_PEAK_DAY - 1 :].max(axis=-1)
    return np.where(early, 0, FIRST_PEAK_DAY - 1)


def _plausible(p: PassParameters) -> dict[str, Span | tuple[object, ...]]:
    lifted = (p.as_of or TOKYO.last_day) + timedelta(MEASURES_START)
    return {
        "pass_rate": Span(0, 0.7),
        "coverage": Span(0.72, 0.85),
        "mobility_rise": Span(0.15, 0.35),
        **{name: Span.times(getattr(p, name), 0.9, 1.1) for name in _ANCHORED},
        "waning": WANING,
        "ve_level": tuple(EFFICACY),
        "lift_date": (lifted, lifted + timedelta(14)),
    }


def _sweep(p: PassParameters, context: Context) -> Sweep:
    start = start_of(p, context.data)

    def sweep(varied: Varied) -> Runs:
        given = {name: values.tolist() for name, values in varied.given.items()}
        settings = (
            p.replace(**{n: v[run] for n, v in given.items()}) for run in range(len(varied))
        )
        _, curves = run_scenarios([s.scenario(start.place.last_day) for s in settings], start)
        cases, severe = curves["cases"], curves["severe"]
        counted = np.arange(len(DAYS)) >= first_peak_day(cases)[:, None]
        values = {
            "peak_cases": (cases * counted).max(axis=-1),
            "peak_severe": (severe * counted).max(axis=-1),
            "total_cases": cases.sum(axis=-1),
            "severe_beds": np.full(len(varied), start.summary["severe_beds"] or np.nan),
        }
        return Runs(
            values, lambda: {name: curves[name] for name in ("cases", "severe", "protection")}
        )

    return sweep


EXPLORATION = Exploration(
    outcomes=(
        Metric("peak_severe", capacity="severe_beds", curve="severe"),
        Metric("peak_cases", curve="cases"),
        Metric("total_cases"),
    ),
    other_figures=(Metric("peak_severe_date", "date"), Metric("peak_cases_date", "date")),
    numbers=("pass_rate", "coverage", "mobility_rise", *_ANCHORED),
    plausible=_plausible,
    sweep=_sweep,
    axis="date",
    tables=("daily", "by_age", "measures"),
    horizon="last_day",
)
