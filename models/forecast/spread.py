"""Quantiles around a predicted change, from the errors of the same predictor's earlier weeks."""

import numpy as np
from scipy import special

from ..arrays import Floats
from .scores import QUANTILE_LEVELS
from .weeks import PSEUDO_CASES, Weeks, row_quantiles

_WEEKS = 52
_LEAST_ERRORS = 100
QUIET_CASES = 10
# Student's t with four degrees of freedom, whose mean absolute value is 1.
_PRIOR_SHAPE = special.stdtrit(4, QUANTILE_LEVELS)
_SHAPE_PRIOR_WEEKS = 20
_SIZE_PRIOR_WEEKS = 2


def quantiles_at(
    weeks: Weeks, predicted: Floats, errors: Floats, horizon: int, week: int
) -> Floats:
    """Cases per site [region, level], `horizon` weeks after `week`.

    `predicted` changes and their `errors`, in units of noise, are [region, week]. Only errors
    known by `week` are used. Quiet and busy weeks keep their errors apart, or a long run of
    zeros would make the next wave look predictable.
    """
    end = max(week - horizon + 1, 0)
    span = max(_WEEKS, -(-_LEAST_ERRORS // int(weeks.reporting[week])))
    past = np.s_[weeks.pooled, max(end - span, 0) : end]
    was_quiet = weeks.cases[past] < QUIET_CASES
    busy, quiet = (
        _error_quantiles(np.where(alike, errors[past], np.nan)) for alike in (~was_quiet, was_quiet)
    )
    now = np.s_[:, week, None]
    spread = np.where(weeks.cases[now] < QUIET_CASES, quiet, busy) * weeks.noise(horizon)[now]
    level = weeks.level[now] + predicted[now] + spread
    return np.maximum(np.exp(level) - PSEUDO_CASES / weeks.sites[now], 0.0)


def _error_quantiles(errors: Floats) -> Floats:
    """Centred quantiles of errors [region, week], leaning on a t distribution while few."""
    known = ~np.isnan(errors)
    weeks = int(known.any(axis=0).sum())
    if weeks == 0:
        return np.asarray(_PRIOR_SHAPE)
    seen = row_quantiles(errors[known][None], QUANTILE_LEVELS)[0]
    # A year's errors are few waves: their median is mostly chance, and so is half their skew.
    seen -= seen[len(seen) // 2]
    seen = 0.75 * seen - 0.25 * seen[::-1]
    size = (weeks * np.abs(errors[known]).mean() + _SIZE_PRIOR_WEEKS) / (weeks + _SIZE_PRIOR_WEEKS)
    trust = weeks / (weeks + _SHAPE_PRIOR_WEEKS)
    return np.asarray(trust * seen + (1 - trust) * size * _PRIOR_SHAPE)
