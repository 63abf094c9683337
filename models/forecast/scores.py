"""How good a quantile forecast was."""

import numpy as np

from ..arrays import Flags, Floats

# The 23 levels of the European and US COVID-19 forecast hubs.
QUANTILE_LEVELS = np.array([0.01, 0.025, *(np.arange(1, 20) / 20), 0.975, 0.99])
QUANTILE_LEVELS.flags.writeable = False


def weighted_interval_score(
    quantiles: Floats, observed: Floats, levels: Floats = QUANTILE_LEVELS
) -> Floats:
    """WIS (Bracher et al. 2021) of `quantiles` [..., level] against `observed` [...].

    For a median and symmetric intervals it equals twice the mean pinball loss,
    2 mean_τ (1{y < q_τ} − τ)(q_τ − y). It is in the units of y, and lower is better.
    """
    excess = quantiles - observed[..., None]
    return np.asarray(2 * (((excess > 0) - levels) * excess).mean(axis=-1))


def central_interval(
    quantiles: Floats, probability: float, levels: Floats = QUANTILE_LEVELS
) -> tuple[Floats, Floats]:
    """The ends of the interval that holds this probability; both must be among `levels`."""
    lower, upper = (
        int(np.flatnonzero(np.isclose(levels, 0.5 + side * probability))[0]) for side in (-0.5, 0.5)
    )
    return quantiles[..., lower], quantiles[..., upper]


def is_covered(
    quantiles: Floats, observed: Floats, probability: float, levels: Floats = QUANTILE_LEVELS
) -> Flags:
    """Whether `observed` lies in the central interval, its ends included."""
    lower, upper = central_interval(quantiles, probability, levels)
    return (lower <= observed) & (observed <= upper)
