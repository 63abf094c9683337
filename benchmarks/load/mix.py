"""The pages under load: the slider that is dragged on each, and the charts that follow it."""

from dataclasses import dataclass
from random import Random
from typing import NamedTuple

_REPEATED = 0.1


class Lines(NamedTuple):
    """One chart, as plotly.express is asked for it."""

    table: str
    x: str
    y: str
    """Columns, separated by spaces."""
    color: str | None = None


@dataclass(frozen=True)
class Slider:
    page: str
    name: str
    low: float
    high: float
    charts: tuple[Lines, ...]
    in_view: tuple[str, ...]
    """The blocks that a window of 1440 × 1000 shows when the page opens."""

    def position(self, chance: Random) -> float:
        """One in ten is the middle, which others have asked for. The rest are new to any cache."""
        share = 0.5 if chance.random() < _REPEATED else chance.random()
        return round(self.low + share * (self.high - self.low), 9)


def _each(table: str, columns: str, color: str | None = None) -> tuple[Lines, ...]:
    return tuple(Lines(table, "date", column, color) for column in columns.split())


_OMICRON = "severe cases_per_day hospitalised severe_national deaths_per_day omicron_share ern gdp"
_SIR = ("i1 i2", "s s_v i1 i2 r", "share_2")
SLIDERS = (
    Slider("omicron", "rel_brn", 0.8, 2, _each("weekly", _OMICRON), tuple(_OMICRON.split()[:4])),
    Slider(
        "variant-sir",
        "mu2",
        0.2,
        0.8,
        tuple(Lines("trajectory", "day", y) for y in _SIR),
        ("chosen", "other", "share"),
    ),
    Slider(
        "beds",
        "r",
        0.7,
        2,
        _each("scenarios", "hospitalised severe hospital_and_home cases", "r")
        + _each("by_age", "hospitalised severe cases", "age"),
        ("hospitalised",),
    ),
    Slider(
        "vaccine-pass",
        "pass_rate",
        0,
        1,
        _each("by_age", "cases severe protection", "age"),
        ("cases",),
    ),
    Slider(
        "rt",
        "si_mean",
        3,
        7,
        (Lines("rt", "date", "rt lower upper"), Lines("cases", "date", "cases week_mean")),
        ("rt",),
    ),
    Slider(
        "immunity",
        "ve",
        0.4,
        0.95,
        (
            Lines("scenarios", "date", "relative", "scenario"),
            Lines("ages", "date", "susceptible", "age"),
            Lines("rollout", "date", "coverage", "age"),
            Lines("herd", "immune", "r_even r_oldest_first"),
            Lines("doses", "date", "recorded planned"),
            Lines("build_up", "day", "protection"),
        ),
        ("eigenvalue",),
    ),
)
BACKTEST_CHARTS = (Lines("one_region", "target_end", "observed median lower upper"),) * 2
