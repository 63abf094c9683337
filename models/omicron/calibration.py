"""What the projection assumes of a place, and the authors' values for Tokyo."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

RECOVERY = 7 / 12
"""γ, per week."""

DOSE_EFFICACY = (0.475, 0.70, 0.85)
"""Against Delta infection, after one, two and three doses."""

CROSS_IMMUNITY = 0.2
"""θ, the share of Delta cases who are immune to Omicron."""

ECONOMIC_RECOVERY_WEEKS = 26


@dataclass(frozen=True)
class EmergencyRule:
    """An emergency holds from the week after `trigger` reaches `start`, until it is below `end`."""

    trigger: Literal["severe", "cases_per_day"]
    start: Floats | float
    end: float
    transmission: Floats | float
    """c₁: transmission in an emergency, as a multiple of its recent mean."""


@dataclass(frozen=True)
class Care:
    """One count of patients. Rates are per week."""

    patients: float
    entry_rate: float
    """Per active infection."""
    discharge_rate: float
    beds: int


@dataclass(frozen=True)
class Calibration:
    """A place at the end of its last week of data. Rates are per week."""

    last_day: date
    population: float
    susceptible: float
    """To Delta."""
    active: float
    recovered: float
    """From infection."""
    dead: float
    death_rate: float
    """δ, per active infection."""
    severe: Care
    severe_national: Care
    hospitalised: Care
    contacts_per_output: float
    """h: contacts lost per unit of output lost."""
    output_loss: float
    emergency_output_loss: float
    recent_transmission: float
    shock: float
    """The relative rise of transmission in week 1, of which three quarters remain each week."""
    season_offset: int
    doses_given: tuple[float, float, float]
    doses_taking_effect: tuple[tuple[float, ...], ...]
    """First, second and third doses, each from week 1."""
    season_amplitude: float = 0.1

    def season(self, week: int) -> float:
        angle = 2 * np.pi * (week + self.season_offset) / 52
        return float(1 + self.season_amplitude * np.sin(angle))


# fmt: off
_THIRD_DOSES_IN_THOUSANDS = (
    2.037, 1.463, 13.1, 28.4, 24.6, 42.5, 55.3, 38.0, 145.1, 289.8,
    370.5, 424.8, 472.0, 477.7, 490.6, 531.8, 837.8, 830.5, 579.6, 617.3,
    561.3, 441.4, 444.9, 461.9, 425.5, 420.3, 367.6, 281.1, 257.9, 212.6,
    135.1, 106.7, 81.7, 47.2, 23.2, 19.1, 8.2, 1.6, 0.7, 1.2,
)
# fmt: on

# Every digit matters: fifteen weeks of growth compound any rounding.
TOKYO = Calibration(
    last_day=date(2021, 12, 19),
    population=13_822_000,
    susceptible=5_969_146,
    active=252.548,
    recovered=379_128,
    dead=3_172,
    death_rate=0.0034315,
    severe=Care(patients=3, entry_rate=0.0066559, discharge_rate=7 / 12, beds=346),
    severe_national=Care(patients=12, entry_rate=0.0184246, discharge_rate=7 / 12, beds=1_468),
    hospitalised=Care(patients=96, entry_rate=0.059521, discharge_rate=7 / 10, beds=4_657),
    contacts_per_output=2.21215,
    output_loss=0.066738,
    emergency_output_loss=0.063388,
    recent_transmission=1.0091,
    shock=0.55,
    season_offset=9,
    doses_given=(10_740_420, 10_560_534, 2_346),
    doses_taking_effect=(
        (6_893, 3_567),
        (19_069, 8_230, 14_497, 6_893, 3_567),
        tuple(1000 * doses for doses in _THIRD_DOSES_IN_THOUSANDS),
    ),
)

TRANSMISSION_PER_BRN = 0.58625
_AUTHORS_TRANSMISSION = {3.0: 1.758, 3.75: 2.1984, 5.0: 2.93}


def delta_transmission(brn: ArrayLike) -> Floats:
    """β* for a basic reproduction number: 0.58625 × BRN, or the authors' own rounding of it."""
    brn = np.asarray(brn, dtype=float)
    transmission: Floats = TRANSMISSION_PER_BRN * brn
    for published, rounded in _AUTHORS_TRANSMISSION.items():
        transmission = np.where(brn == published, rounded, transmission)
    return transmission
