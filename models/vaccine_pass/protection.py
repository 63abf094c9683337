"""Who is vaccinated, and how much of their protection is left.

s(t) = 1 − Σ_τ (u(τ) − u(τ − 1)) e(t − τ), summed over the days τ of first doses.
"""

import numpy as np

from ..arrays import Floats
from ..renewal import convolve
from .calibration import PROJECTED_DAYS, ByAge, Rollout

EFFICACY = {"low": (0.55, 0.65), "medium": (0.65, 0.75), "high": (0.70, 0.95)}
"""Against infection, after one dose and after two."""
WANING = ("none", "waning", "booster")

_DOSE_GAP, _BOOSTER_AFTER, _LOST_AFTER_BOOSTER = 21, 180, 0.10
_FIRST_DOSES_A_DAY = 0.0065
_TARGETS = {0.72: (0.60, 0.72, 0.90), 0.8: (0.70, 0.85, 0.90), 0.85: (0.80, 0.85, 0.93)}


def coverage_targets(overall: float) -> ByAge:
    """The slides' three sets of targets by age, with straight lines between them."""
    by_age = zip(*_TARGETS.values(), strict=True)
    return tuple(float(np.interp(overall, list(_TARGETS), targets)) for targets in by_age)


def first_dose_coverage(rollout: Rollout, targets: ByAge) -> Floats:
    """[age, day], from the first dose to the end of the projection. It never falls to a target."""
    past = rollout.coverage()
    now = past[:, -1:]
    rising = now + _FIRST_DOSES_A_DAY * np.arange(1, PROJECTED_DAYS + 1)
    return np.hstack([past, np.minimum(rising, np.maximum(np.array(targets)[:, None], now))])


def susceptibility(coverage: Floats, efficacy: tuple[float, float], waning: str) -> Floats:
    """The mean risk of infection of each age on each day, where 1 is that of the unvaccinated."""
    since_second = np.arange(coverage.shape[-1]) - _DOSE_GAP
    remaining = np.maximum(efficacy[1] - _lost(since_second.astype(float), waning), 0)
    protection = np.where(since_second < 0, efficacy[0], remaining)
    return 1 - convolve(np.diff(coverage, prepend=0), protection)


def _lost(days: Floats, waning: str) -> Floats:
    """In points of efficacy, by days since the second dose."""
    lost = np.interp(days, (0, 180, 240), (0, 0.30, 0.50))
    boosted = np.where(days < _BOOSTER_AFTER, lost, _LOST_AFTER_BOOSTER)
    return {"none": np.zeros_like(lost), "waning": lost, "booster": boosted}[waning]
