"""The next-generation matrix of four age bands. Row a, column b: cases in a from one in b."""

import numpy as np

from ..arrays import Floats

AGE_STARTS = (0, 20, 40, 60)

# Osaka's fourth wave, spring 2021 (Kayano et al. 2023).
OSAKA_NEXT_GENERATION = np.array(
    [
        [0.618, 0.082, 0.176, 0.060],
        [0.184, 0.797, 0.527, 0.303],
        [0.278, 0.334, 0.579, 0.344],
        [0.070, 0.159, 0.280, 0.659],
    ]
)
OSAKA_NEXT_GENERATION.flags.writeable = False


def spectral_radius(matrix: Floats) -> Floats:
    """ρ, the largest eigenvalue of each `matrix` [..., age, age]: its reproduction number."""
    return np.asarray(np.abs(np.linalg.eigvals(matrix)).max(axis=-1))
