"""The weekly Delta and Omicron projection of Beppu, Fujii, Kawawaki, Maeda, Nakata and Okamoto.

Slides of 24 December 2021. Where they differ from the authors' archived calculation, this follows
the calculation, which is what gives their published numbers.
"""

from .calibration import TOKYO, Calibration, EmergencyRule, delta_transmission
from .identity import brn_for_ern, identity_ern
from .november import NOVEMBER_TRANSMISSION, project_from_november
from .projection import Projection, project

__all__ = [
    "NOVEMBER_TRANSMISSION",
    "TOKYO",
    "Calibration",
    "EmergencyRule",
    "Projection",
    "brn_for_ern",
    "delta_transmission",
    "identity_ern",
    "project",
    "project_from_november",
]
