"""`omicron` at many settings at once."""

import numpy as np

from mitooshi.analyses.core import Context
from mitooshi.analyses.exploring import Exploration, Metric, Runs, Span, Sweep, Varied
from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.omicron.parameters import OmicronParameters
from mitooshi.analyses.omicron.refit import refitted
from mitooshi.analyses.omicron.shared import (
    DELTA_BRNS,
    MEASURES,
    PUBLISHED_BRN,
    PUBLISHED_SEVERITY,
    PUBLISHED_VE,
)
from mitooshi.analyses.omicron.start import OmicronStart
from mitooshi.analyses.omicron.typed import typed_in
from mitooshi.models.omicron import TOKYO
from mitooshi.models.omicron.refit import KINDS_OF_CARE

_PUBLISHED = {
    "rel_brn": PUBLISHED_BRN,
    "rel_ve": PUBLISHED_VE,
    "rel_severity": PUBLISHED_SEVERITY,
    "delta_brn": DELTA_BRNS,
}


def local_start(p: OmicronParameters, data: Snapshot) -> OmicronStart | None:
    """None for Tokyo as published."""
    if p.region:
        return refitted(p, data)
    return typed_in(p, data.day) if p.cases_this_week else None


def _plausible(p: OmicronParameters) -> dict[str, Span | tuple[object, ...]]:
    found: dict[str, Span | tuple[object, ...]] = {
        name: Span(min(values), max(values)) for name, values in _PUBLISHED.items()
    }
    found |= {"omicron_seed": Span(1, 100), "boosters": (False, True), "emergency": (False, True)}
    if rule := p.rule(TOKYO):
        found["emergency_transmission"] = Span(0.1, 0.5)
        if p.emergency_start_share is None:
            beds = TOKYO.severe.beds
            found["emergency_start"] = Span(0.25 * beds, 0.75 * beds, at_least=float(rule.end))
    return found


def _sweep(p: OmicronParameters, context: Context) -> Sweep:
    start = local_start(p, context.data)
    place = start.place if start else TOKYO

    def sweep(varied: Varied) -> Runs:
        projection = p.project(
            place, start.brn if start else None, {"rel_brn": varied["rel_brn"], **varied.given}
        )
        curves = {name: getattr(projection, name) for name in MEASURES}
        curves |= {name: curves[name] * np.nan for name in (start.unknown if start else ())}
        values = {f"peak_{name}": curves[name].max(axis=-1) for name in KINDS_OF_CARE}
        for name in KINDS_OF_CARE:
            values[f"{name}_beds"] = np.full(len(varied), getattr(place, name).beds or np.nan)
        values |= {
            "peak_cases_per_day": curves["cases_per_day"].max(axis=-1),
            "total_deaths": 7 * curves["deaths_per_day"].sum(axis=-1),
        }
        return Runs(values, lambda: curves)

    return sweep


EXPLORATION = Exploration(
    outcomes=(
        Metric("peak_severe", capacity="severe_beds", curve="severe"),
        Metric("peak_hospitalised", capacity="hospitalised_beds", curve="hospitalised"),
        Metric("peak_severe_national", capacity="severe_national_beds", curve="severe_national"),
        Metric("peak_cases_per_day", curve="cases_per_day"),
        Metric("total_deaths"),
    ),
    other_figures=(
        Metric("severe_full_by", "date"),
        Metric("hospitalised_full_by", "date"),
        Metric("first_emergency", "date"),
    ),
    numbers=(*_PUBLISHED, "omicron_seed", "emergency_start", "emergency_transmission"),
    plausible=_plausible,
    sweep=_sweep,
    axis="date",
    tables=("weekly",),
    horizon="last_day",
    points=1001,
)
