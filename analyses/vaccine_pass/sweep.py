"""`vaccine-pass` at many settings at once."""

from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analyses.core import Context
from analyses.exploring import Exploration, Figure, Runs, Span, Sweep, Varied
from analyses.vaccine_pass.parameters import PassParameters
from analyses.vaccine_pass.published import FIRST_PEAK_DAY
from analyses.vaccine_pass.refit import Start, refitted
from analyses.vaccine_pass.scenarios import CAVEATS, DATA
from datasets.library import Library
from datasets.regions import region_label
from models import omicron
from models.arrays import Floats
from models.vaccine_pass import TOKYO, project
from models.vaccine_pass.calibration import MEASURES_START
from models.vaccine_pass.projection import DAYS
from models.vaccine_pass.protection import EFFICACY, WANING

# The slides give no beds. These are Tokyo's in December 2021, under the same definition.
_TOKYOS = {"severe_definition": "tokyo", "severe_beds": omicron.TOKYO.severe.beds}
_PUBLISHED = Start(TOKYO, [region_label("Tokyo")], DATA, _TOKYOS, CAVEATS)
_ANCHORED = ("inflow", "autumn_level", "pass_effect")


def start_of(p: PassParameters, library: Library) -> Start:
    return refitted(p, library) if p.region else _PUBLISHED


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
    start = start_of(p, context.library)

    def sweep(varied: Varied) -> Runs:
        given = {name: values.tolist() for name, values in varied.given.items()}
        settings = (p.but(**{n: v[run] for n, v in given.items()}) for run in range(len(varied)))
        projection = project([s.scenario(start.place.last_day) for s in settings], start.place)
        cases, severe = projection.total_cases, projection.total_severe
        counted = np.arange(len(DAYS)) >= first_peak_day(cases)[:, None]
        values = {
            "peak_cases": (cases * counted).max(axis=-1),
            "peak_severe": (severe * counted).max(axis=-1),
            "total_cases": cases.sum(axis=-1),
            "severe_beds": np.full(len(varied), start.summary.get("severe_beds", np.nan)),
        }
        protection = np.average(projection.protection, axis=1, weights=start.place.population)
        return Runs(values, lambda: {"cases": cases, "severe": severe, "protection": protection})

    return sweep


EXPLORATION = Exploration(
    outcomes=(
        Figure("peak_severe", capacity="severe_beds", curve="severe"),
        Figure("peak_cases", curve="cases"),
        Figure("total_cases"),
    ),
    other_figures=(Figure("peak_severe_date", "date"), Figure("peak_cases_date", "date")),
    numbers=("pass_rate", "coverage", "mobility_rise", *_ANCHORED),
    plausible=_plausible,
    sweep=_sweep,
    axis="date",
    tables=("daily", "by_age", "measures"),
    horizon="last_day",
)
