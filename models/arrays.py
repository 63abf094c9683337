"""Array types shared by the models."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

ONE_DAY = np.timedelta64(1, "D")
"""NumPy deprecates adding a bare number to a date."""
