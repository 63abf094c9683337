"""`variant-sir` at many settings at once."""

import numpy as np

from mitooshi.analyses.core import Context
from mitooshi.analyses.exploring import Exploration, Metric, Runs, Span, Sweep, Varied
from mitooshi.analyses.variant_sir.parameters import (
    FASTEST_PACE,
    LONGEST_RUN,
    NUMBERS,
    SirParameters,
)
from mitooshi.analyses.variant_sir.summary import curves, final_size
from mitooshi.models.arrays import Floats


def _plausible(p: SirParameters) -> dict[str, Span]:
    rates = {name: Span.times(getattr(p, name), 0.75, 1.25) for name in NUMBERS[:4]}
    first = {name: Span.times(getattr(p, name), 0.1, 10) for name in ("i1", "i2")}
    return rates | {"a_v": Span(0, FASTEST_PACE), "breakthrough": Span(0, 0.4)} | first


def _sweep(p: SirParameters, _: Context) -> Sweep:
    def sweep(varied: Varied) -> Runs:
        run = p.solve(LONGEST_RUN, **{name: varied[name] for name in NUMBERS})
        values = {
            "peak": _peak(run.i1 + run.i2),
            "peak_i1": _peak(run.i1),
            "peak_i2": _peak(run.i2),
            "final_size": final_size(run, varied),
        }
        return Runs(values, lambda: {name: c[:, : p.days + 1] for name, c in curves(run).items()})

    return sweep


def _peak(infected: Floats) -> Floats:
    return np.where(infected.argmax(axis=-1) == LONGEST_RUN, np.nan, infected.max(axis=-1))


EXPLORATION = Exploration(
    outcomes=(
        Metric("peak", "share", curve="infected"),
        Metric("final_size", "share"),
        Metric("peak_i1", "share", curve="i1"),
        Metric("peak_i2", "share", curve="i2"),
    ),
    other_figures=(
        Metric("peak_day", "day"),
        Metric("crossover_day", "day"),
        Metric("herd_threshold", "share"),
    ),
    numbers=NUMBERS,
    plausible=_plausible,
    sweep=_sweep,
    axis="day",
    tables=("trajectory", "comparison"),
)
