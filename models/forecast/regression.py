"""Regressions of the h-week change in level, pooled over regions and refitted every week."""

from types import MappingProxyType

import numpy as np

from ..arrays import Floats
from .predictors import Predictors
from .weeks import Weeks

_GROWTH = ("growth", "growth_before", "overall_growth", "late_growth", "height")
_WAVE = (*_GROWTH, "growth_by_height", "above_quartile")
_CALENDAR = ("new_year", "new_year_before", "new_year_ahead")
_SEASON = (*_WAVE, *_CALENDAR, "last_year_growth", "last_year_change")
REGRESSIONS = MappingProxyType({"growth": _GROWTH, "wave": _WAVE, "season": _SEASON})

_RIDGE = 5.0
_PRIOR_DAMPING = 0.6


def predicted_changes(
    weeks: Weeks, predictors: Predictors, names: tuple[str, ...], horizon: int
) -> Floats:
    """The change [region, week] predicted at each week, from the outcomes known by then.

    Rows are weighted by 1/noise². A second fit gives Huber's weights to the rows that the first
    missed by more than their noise, since WIS counts absolute errors and not squares.
    """
    columns = predictors.matrix(names, horizon)
    change, noise = weeks.change(horizon).T.copy(), weeks.noise(horizon).T.copy()
    usable = ~np.isnan(change) & weeks.pooled
    # Regions rise and fall together, so n of them are worth about √n.
    weight = np.where(usable, noise**-2.0, 0.0) / np.sqrt(weeks.reporting)[:, None]
    # With nothing to learn from, the latest growth fades by 40% a week.
    prior = (np.array(names) == "growth") * (_PRIOR_DAMPING ** np.arange(1, horizon + 1)).sum()
    change = np.nan_to_num(change)
    first = _expanding_ridge(columns, change, weight, prior, horizon)
    weight /= np.fmax(np.abs(change - first) / noise, 1.0)
    return _expanding_ridge(columns, change, weight, prior, horizon).T


def _expanding_ridge(
    columns: Floats, change: Floats, weight: Floats, prior: Floats, horizon: int
) -> Floats:
    """x β_w, with β_w = (Σ XᵀWX + λI)⁻¹ (Σ XᵀWy + λ prior) summed over the weeks to w − horizon."""
    weighted = (columns * weight[..., None]).transpose(0, 2, 1)

    def known_by_then(by_week: Floats) -> Floats:
        total = np.zeros(by_week.shape)
        total[horizon:] = np.cumsum(by_week, axis=0)[:-horizon]
        return total

    gram = known_by_then(weighted @ columns) + _RIDGE * np.eye(len(prior))
    moment = known_by_then(weighted @ change[..., None]) + _RIDGE * prior[:, None]
    return np.asarray((columns @ np.linalg.solve(gram, moment))[..., 0])
