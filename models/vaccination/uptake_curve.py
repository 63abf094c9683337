"""A few numbers that stand for an age band's first doses: two S-shaped waves.

In Japan the first wave was health workers and the second the public.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..arrays import Floats


class UptakeCurve(NamedTuple):
    """Days count from the start of the programme, and `final` is the coverage on its last day."""

    final: float
    early_weight: float
    early_day: float
    early_width: float
    main_day: float
    main_width: float

    def coverage(self, days: int) -> Floats:
        """On each of `days` days, rising from zero on the day before the first."""
        day = np.arange(-1, days)
        early = special.expit((day - self.early_day) / self.early_width)
        main = special.expit((day - self.main_day) / self.main_width)
        waves = [(wave[1:] - wave[0]) / (wave[-1] - wave[0]) for wave in (early, main)]
        return np.asarray(self.final * np.dot([self.early_weight, 1 - self.early_weight], waves))


def fit_uptake_curve(coverage: Floats) -> UptakeCurve:
    """Least squares, through the last day's coverage exactly."""
    from scipy.optimize import least_squares

    days, final = len(coverage), float(coverage[-1])

    def error(shape: Floats) -> Floats:
        return UptakeCurve(final, *shape).coverage(days) - coverage

    start = [0.1, 0.35 * days, 15, 0.8 * days, 15]
    bounds = ([0, 0, 3, 0.5 * days, 3], [1, 0.5 * days, 40, 1.5 * days, 40])
    fitted = least_squares(error, start, bounds=bounds, x_scale=start, gtol=1e-14, ftol=1e-12)
    return UptakeCurve(final, *map(float, fitted.x))
