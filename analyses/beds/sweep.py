"""`beds` at many settings at once."""

import numpy as np

from mitooshi.analyses.beds.parameters import BedsParameters
from mitooshi.analyses.beds.projection import (
    MODEL_RANGE,
    initial_state,
    project,
    scaled_beds,
    totals,
)
from mitooshi.analyses.core import Context
from mitooshi.analyses.exploring import Exploration, Metric, Runs, Span, Sweep, Varied
from mitooshi.analyses.inputs import BEDS_OF
from mitooshi.locales import message
from mitooshi.locales.numbers import percent


def _plausible(p: BedsParameters) -> dict[str, Span]:
    return {
        "r": Span.around(p.r, 0.2),
        "immune_share": Span.around(p.immune_share, 0.1),
        "severity": Span.times(p.severity, 0.7, 1.3),
        "stay": Span.times(p.stay, 0.7, 1.3),
        "bed_scale": Span.times(p.bed_scale, 0.8, 1.2),
    }


def _sweep(p: BedsParameters, context: Context) -> Sweep:
    at = initial_state(p, context.data)
    beyond = message("beds.beyond_the_model", share=percent(MODEL_RANGE))

    def sweep(varied: Varied) -> Runs:
        curves, infected = totals(at, project(p, at, varied, context.data)[1])
        values = {
            "peak_hospitalised": curves["hospitalised"].max(axis=-1),
            "peak_severe": curves["severe"].max(axis=-1),
            "beds": scaled_beds(at.beds or np.nan, varied["bed_scale"]),
            "severe_beds": scaled_beds(at.severe_beds or np.nan, varied["bed_scale"]),
        }
        for ward, beds in BEDS_OF.items():
            values[f"{beds}_limit"] = values[beds] * (np.nan if ward in at.bed_stages else 1)
        return Runs(values, lambda: curves, {"beyond": (beyond, infected[:, -1] >= MODEL_RANGE)})

    return sweep


EXPLORATION = Exploration(
    outcomes=(
        Metric("peak_hospitalised", capacity="beds_limit", curve="hospitalised"),
        Metric("peak_severe", capacity="severe_beds_limit", curve="severe"),
    ),
    other_figures=(Metric("beds_full", "date"), Metric("severe_beds_full", "date")),
    numbers=("r", "immune_share", "severity", "stay", "bed_scale"),
    plausible=_plausible,
    sweep=_sweep,
    axis="date",
    tables=("census", "by_age"),
    horizon="end",
)
