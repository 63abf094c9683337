"""The slides' iso-ERN identity, which has figures of its own and involves no simulation.

ERN = 3.125 ρ × 0.8 × (1 − 0.8 × 0.75 v)
"""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

_DELTA_BRN, _MOBILITY, _COVERAGE, _EFFICACY = 3.125, 0.8, 0.8, 0.75


def identity_ern(rel_brn: ArrayLike, rel_ve: ArrayLike) -> Floats:
    """Mobility enters unsquared: only then does Delta, at (1, 1), have the slide's ERN of 1."""
    unprotected = 1 - _COVERAGE * _EFFICACY * np.asarray(rel_ve, dtype=float)
    return np.asarray(np.multiply(rel_brn, _DELTA_BRN * _MOBILITY * unprotected))


def brn_for_ern(ern: ArrayLike, rel_ve: ArrayLike) -> Floats:
    """The relative BRN that gives this ERN."""
    return np.asarray(np.divide(ern, identity_ern(1.0, rel_ve)))
