"""The chance that any of the forecast weeks reaches a level."""

import numpy as np
from scipy import special

from ..arrays import Floats
from ..forecast.scores import QUANTILE_LEVELS

_STEP = 0.05
_REACH = 9.0  # of the grid; the walk's standard deviation is 2 at four weeks
_SLOPE, _SHIFT, _INFLUENZA_SHIFT = 1.25, 0.3, 1.85


def chance_of_reaching(quantiles: Floats, level: Floats | float) -> Floats:
    """From `quantiles` [..., horizon, quantile level] and `level` [...]; NaN with no forecast.

    A forecast gives each week by itself. Its errors are taken to add up like a random walk, so
    that the normal scores of weeks h ≤ k have correlation √(h/k). Nothing here is fitted.
    """
    scores = _normal_scores(quantiles, np.asarray(level)[..., None, None])
    grid = np.arange(-_REACH, _REACH + _STEP / 2, _STEP)
    move = _STEP * np.exp(-0.5 * (grid[:, None] - grid) ** 2) / np.sqrt(2 * np.pi)
    below = 1.0 * (np.abs(grid) < _STEP / 2)
    for week in range(scores.shape[-1]):
        barrier = scores[..., week, None] * np.sqrt(week + 1)
        below = (below @ move) * np.clip((barrier - grid) / _STEP + 0.5, 0, 1)
    return np.asarray(np.clip(1 - below.sum(axis=-1), 0, 1))


def calibrated_chance(chance: Floats, *, influenza: bool) -> Floats:
    """Platt's scaling of the chances that come from the blend's quantiles.

    The slope, and the shift for other diseases, are those of the years to 2023. Influenza's shift
    is fitted to the origins of 2024, the one year before 2025 that the networks have not seen.
    """
    shift = _INFLUENZA_SHIFT if influenza else _SHIFT
    return np.asarray(special.expit(shift + _SLOPE * special.logit(chance)))


def _normal_scores(quantiles: Floats, level: Floats) -> Floats:
    """Φ⁻¹ of the chance of staying below, linear in the log between quantiles and beyond them."""
    gaps = np.log(quantiles / level + 0.01) - np.log(1.01)
    upper = np.clip((gaps < 0).sum(axis=-1, keepdims=True), 1, len(QUANTILE_LEVELS) - 1)
    low, high = (np.take_along_axis(gaps, at, axis=-1) for at in (upper - 1, upper))
    scores = special.ndtri(QUANTILE_LEVELS)
    share = -low / np.maximum(high - low, 1e-9)
    return np.asarray((scores[upper - 1] + share * np.diff(scores)[upper - 1])[..., 0])
