"""Vaccination, waning, boosters and a vaccine pass, after Kurahashi's slides of 13 September 2021.

The slides leave most parameters unpublished, so these models are reconstructions.
"""

from .calibration import TOKYO, Calibration, Rollout
from .projection import Projection, Scenario, project

__all__ = ["TOKYO", "Calibration", "Projection", "Rollout", "Scenario", "project"]
