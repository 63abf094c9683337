"""`variant-sir` at many settings at once."""

import numpy as np

from analyses.core import Context
from analyses.exploring import Exploration, Figure, Runs, Span, Sweep, Varied
from analyses.variant_sir.parameters import FASTEST_PACE, LONGEST_RUN, SirParameters
from analyses.variant_sir.summary import curves, final_size
from models.arrays import Floats
from models.variant_sir import solve_variant_sir, step_variant_sir

_NUMBERS = ("mu1", "lambda1", "mu2", "lambda2", "a_v", "breakthrough", "i1", "i2")
# Fewer runs are quicker one by one, and then have every digit of the page's own.
_WORTH_STEPPING = 50


def _plausible(p: SirParameters) -> dict[str, Span]:
    rates = {name: Span.times(getattr(p, name), 0.75, 1.25) for name in _NUMBERS[:4]}
    first = {name: Span.times(getattr(p, name), 0.1, 10) for name in ("i1", "i2")}
    return rates | {"a_v": Span(0, FASTEST_PACE), "breakthrough": Span(0, 0.4)} | first


def _sweep(p: SirParameters, _: Context) -> Sweep:
    def sweep(varied: Varied) -> Runs:
        solve = step_variant_sir if len(varied) >= _WORTH_STEPPING else solve_variant_sir
        run = solve(**{name: varied[name] for name in _NUMBERS}, days=LONGEST_RUN)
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
        Figure("peak", "share", curve="infected"),
        Figure("final_size", "share"),
        Figure("peak_i1", "share", curve="i1"),
        Figure("peak_i2", "share", curve="i2"),
    ),
    other_figures=(
        Figure("peak_day", "day"),
        Figure("crossover_day", "day"),
        Figure("herd_threshold", "share"),
    ),
    numbers=_NUMBERS,
    plausible=_plausible,
    sweep=_sweep,
    axis="day",
    tables=("trajectory", "comparison"),
)
