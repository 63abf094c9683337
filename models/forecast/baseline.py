"""The forecast that nothing changes, against which the others are scored."""

import numpy as np

from ..arrays import Floats
from .scores import QUANTILE_LEVELS
from .weeks import HORIZONS, row_quantiles


def no_change_quantiles(history: Floats) -> Floats:
    """[region, horizon, level] from weekly values [region, week], as the forecast hubs do it.

    The last value, plus the quantiles of all past h-week changes taken with both signs, floored
    at 0. Changes that involve a missing week are left out.
    """
    changes = [history[:, h:] - history[:, :-h] for h in HORIZONS]
    spreads = [row_quantiles(np.hstack([change, -change]), QUANTILE_LEVELS) for change in changes]
    return np.maximum(history[:, -1, None, None] + np.nan_to_num(np.stack(spreads, axis=1)), 0.0)
