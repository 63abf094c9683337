"""Rough seconds for the analyses that work on every region, measured on simulated districts."""

from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.rt.methods import MethodParameters

_RT_SECONDS_A_DAY = {"renewal": 6e-6, "infectiousness": 6e-6, "cori": 2e-6, "ratio": 2e-6}
_FIT_SECONDS_A_REGION = 0.008  # `infectiousness` fits one region after another.
_ROUGH_SMOOTHING = 8  # Below it, `renewal` has many more unknowns.
_FORECAST_SECONDS_A_WEEK = 7e-6


def regions_cost(p: MethodParameters, data: Snapshot) -> float:
    counts = data.counts
    rough = p.method == "renewal" and p.smoothing < _ROUGH_SMOOTHING
    daily = _RT_SECONDS_A_DAY[p.method] * (2 if rough else 1)
    each = daily * len(counts.dates) * counts.step_days
    return len(counts.regions) * (each + _FIT_SECONDS_A_REGION * (p.method == "infectiousness"))


def forecast_cost(_: object, data: Snapshot) -> float:
    """The same for one region as for all, since they learn from each other."""
    counts = data.counts
    return _FORECAST_SECONDS_A_WEEK * counts.counts.size * counts.step_days / 7
