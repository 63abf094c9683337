"""The authors' earlier, Delta-only projection of 2 November 2021. With u = (t − 1)/13:

β_t = β* (0.6 + 0.4u) (1 + 0.4 sin(2π(t + 2)/52))
N = β_t (1 − h α (1 − u))² S I / P        S ← S − N − V_t        I ← I + N − (γ + δ_t) I
"""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .calibration import RECOVERY, TOKYO

NOVEMBER_TRANSMISSION = {3.0: 1.7588, 3.75: 2.1984, 5.0: 2.9313, 6.0: 3.5175}
"""β* for each basic reproduction number that the authors drew."""

_SUSCEPTIBLE, _ACTIVE = 5_919_090.0, 494.774
_CONTACT_LOSS = 1.93808 * 0.07616
# fmt: off
_PROTECTED = 1000 * np.array(
    [106.07, 76.96, 71.05, 47.19, 53.86, 55.03, 57.05, 60.80, 60.80, 50.03, 42.33, 23.49, 0]
)
_DEATH_RATE = np.array(
    [39.87, 21.40, 12.41, 7.97, 5.71, 4.47, 3.70, 3.12, 2.64, 2.19, 1.75, 1.76, 1.75]
) / 1000
# fmt: on


def project_from_november(base_transmission: ArrayLike) -> Floats:
    """Cases a day as [..., week], for the 13 weeks from 1–7 November 2021, given β*."""
    base = np.asarray(base_transmission, dtype=float)
    susceptible, active = np.full_like(base, _SUSCEPTIBLE), np.full_like(base, _ACTIVE)
    weekly = []
    for week, (protected, death_rate) in enumerate(zip(_PROTECTED, _DEATH_RATE, strict=True), 1):
        progress = (week - 1) / len(_PROTECTED)
        season = 1 + 0.4 * np.sin(2 * np.pi * (week + 2) / 52)
        contacts = (1 - _CONTACT_LOSS * (1 - progress)) ** 2
        transmission = base * (0.6 + 0.4 * progress) * season * contacts
        cases = transmission * susceptible * active / TOKYO.population
        susceptible = susceptible - cases - protected
        active = active + cases - (RECOVERY + death_rate) * active
        weekly.append(cases / 7)
    return np.stack(weekly, axis=-1)
