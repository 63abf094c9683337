"""What the SEIR projection assumes of a place, and the values fitted to Tokyo.

Every triple is by age: 0–39, 40–59 and 60 or over. Day 0 is the last day of data.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np

from ..arrays import Floats

ByAge = tuple[float, ...]

AGES = ("0-39", "40-59", "60+")
FITTED_DAYS, PROJECTED_DAYS = 196, 201
MEASURES_START = 19
"""From this day the pass applies, and growth follows the year before."""
KNOT_DAYS = np.arange(MEASURES_START, PROJECTED_DAYS + 1, 14)
LATENT_DAYS, INFECTIOUS_DAYS = 3, 5
MIXING = np.array([[0.77, 0.23, 0], [0.004, 0.93, 0.07], [0, 0.33, 0.67]])
"""From the slides. A row is the age infected, and a column the age that infects."""


@dataclass(frozen=True)
class Rollout:
    """First-dose coverage up to day 0, u(t) = K / (1 + exp(−(t − h)/w))."""

    ceiling: ByAge
    midpoint: ByAge
    width: ByAge
    days: int = FITTED_DAYS
    """Nobody had a dose before these."""

    def coverage(self) -> Floats:
        """[age, day], ending on day 0."""
        ceiling, midpoint, width = np.array([self.ceiling, self.midpoint, self.width])[..., None]
        coverage: Floats = ceiling / (1 + np.exp((midpoint - np.arange(1 - self.days, 1)) / width))
        return coverage


@dataclass(frozen=True)
class Calibration:
    last_day: date
    population: ByAge
    cases: ByAge
    """c°, a day."""
    exposed: ByAge
    infectious: ByAge
    transmission: ByAge
    growth_response: float
    """k: the relative change in transmission for a unit change in the growth ratio."""
    growth: float
    """d°: the recent ratio of one day's cases to the day before's."""
    last_year: tuple[float, ...]
    """g: that ratio a year before each of `KNOT_DAYS`."""
    rollout: Rollout
    severe: float
    severe_per_case: ByAge
    severe_stay: float
    waned_at_start: bool = False
    """Day 0's transmission already holds the waning so far. Otherwise it all lands on day 1."""


TOKYO = Calibration(
    last_day=date(2021, 9, 12),
    population=(6.10e6, 4.25e6, 3.70e6),
    cases=(901.8, 378.2, 108.4),
    exposed=(2704, 1110, 324),
    infectious=(7884, 3638, 969),
    transmission=(0.2274, 0.1461, 0.0801),
    growth_response=7.36,
    growth=0.9164,
    last_year=(
        *(0.9905, 0.9999, 0.9945, 1.0704, 1.0028, 1.0194, 1.0191),
        *(1.0853, 0.9466, 0.9417, 0.9689, 0.9940, 1.0147, 1.0211),
    ),
    rollout=Rollout((0.864, 1, 0.888), (11.9, -26.2, -84.9), (37.4, 27.6, 14.1)),
    severe=230,
    severe_per_case=(0, 0.01435, 0.0213),
    severe_stay=14,
)

# Solved so that peak cases match the slides' scenarios 4, 9 and 18. Nothing else is fitted to them.
INFLOW, AUTUMN_LEVEL, PASS_EFFECT = 1.68, 0.671, 0.69
