"""The parameters of `variant-sir`, and the settings of each of the paper's figures."""

from collections.abc import Mapping
from typing import Annotated

from mitooshi.analyses.core import Choice, Integer, Number, Parameters, Preset, Switch
from mitooshi.models.arrays import Floats
from mitooshi.models.variant_sir import Epidemic, solve_variant_sir, step_variant_sir

NUMBERS = ("mu1", "lambda1", "mu2", "lambda2", "a_v", "breakthrough", "i1", "i2")
# Fewer runs are quicker one by one, and then have every digit of the page's own.
_WORTH_STEPPING = 50
LONGEST_RUN = 730
RATE_SETS: Mapping[str, Mapping[str, object]] = {
    "A": {"mu1": 0.18, "lambda1": 0.06, "mu2": 0.42, "lambda2": 0.06},
    "B": {"mu1": 0.12, "lambda1": 0.06, "mu2": 0.56, "lambda2": 0.07},
}
JAPANS_PACE, FAST_PACE, FASTEST_PACE = 0.0024, 0.013, 0.024
PAPERS_BREAKTHROUGH = 1 / 12

PRESETS: Mapping[str, Mapping[str, object]] = {
    **RATE_SETS,
    "fig1": {},
    "fig2": {"days": 30},
    "fig3": {"view": "alone1"},
    "fig4": {"view": "alone2"},
    "fig5": {"view": "sets1"},
    "fig6": {"view": "sets2"},
    "fig7": {"view": "sums"},
    "fig8": {"view": "sums", **RATE_SETS["B"]},
    "fig9": {"view": "compartments", "a_v": JAPANS_PACE, "days": 56},
    "fig10": {"view": "sums", "a_v": JAPANS_PACE, "days": 56},
    "fig11": {"view": "compartments", "a_v": FAST_PACE},
    "fig12": {"view": "sums", "a_v": FAST_PACE},
    "fig13": {"view": "compartments", "a_v": JAPANS_PACE, "breakthrough": PAPERS_BREAKTHROUGH},
    "fig14": {"view": "sums", "a_v": JAPANS_PACE, "breakthrough": PAPERS_BREAKTHROUGH},
    "gaussian": {"view": "gaussian", "a_v": FAST_PACE, "days": 100},
}
VIEWS = ("variants", "alone1", "alone2", "sets1", "sets2", "gaussian", "compartments", "sums")


def _transmission(symbol: str, *published: float) -> Number:
    return Number(0, 1, step=0.01, symbol=symbol, unit="per_day", marks=published, source="saito")


def _removal(symbol: str, published: float) -> Number:
    return Number(
        0.01, 0.5, step=0.005, symbol=symbol, unit="per_day", marks=(published,), source="saito"
    )


def _first_infected(symbol: str) -> Number:
    return Number(0, 0.5, symbol=symbol, unit="share", place="advanced", source="saito")


class SirParameters(Parameters):
    preset: Annotated[str, Preset(PRESETS, source="saito")] = "A"
    mu1: Annotated[float, _transmission("μ₁", 0.18)] = 0.18
    lambda1: Annotated[float, _removal("λ₁", 0.06)] = 0.06
    mu2: Annotated[float, _transmission("μ₂", 0.42, 0.56)] = 0.42
    lambda2: Annotated[float, _removal("λ₂", 0.06)] = 0.06
    a_v: Annotated[
        float,
        Number(
            0,
            0.05,
            step=0.0002,
            symbol="aᵥ",
            unit="share_per_day",
            marks=(JAPANS_PACE, FAST_PACE, FASTEST_PACE),
            source="saito",
        ),
    ] = 0.0
    breakthrough: Annotated[
        float,
        Number(
            0, 1, step=0.01, symbol="k", unit="times", marks=(PAPERS_BREAKTHROUGH,), source="saito"
        ),
    ] = 0.0
    i1: Annotated[float, _first_infected("I₁(0)")] = 4e-4
    i2: Annotated[float, _first_infected("I₂(0)")] = 3e-6
    days: Annotated[int, Integer(1, LONGEST_RUN, step=1, unit="days", place="advanced")] = 200
    view: Annotated[str, Choice(VIEWS, place="charts")] = "variants"
    log: Annotated[bool, Switch(place="charts")] = False

    def solve(self, days: int, **varied: Floats) -> Epidemic:
        """One run, or one for each of the `varied` values."""
        many = any(len(values) >= _WORTH_STEPPING for values in varied.values())
        values = {name: getattr(self, name) for name in NUMBERS} | varied
        return (step_variant_sir if many else solve_variant_sir)(**values, days=days)
