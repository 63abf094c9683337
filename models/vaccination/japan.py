"""Japan's first doses up to 29 August 2021, as fitted curves that serve where there are no files.

`mitooshi derive coverage` prints the two tables, from Kayano et al. 2023
(doi:10.1038/s41598-023-44942-6) and the 2020 census.
"""

from datetime import date

import numpy as np

from ..arrays import Floats
from .ages import YEARS, bands_from, merge, split, split_doses
from .uptake_curve import UptakeCurve

FIRST_DAY, LAST_DAY = date(2021, 2, 17), date(2021, 8, 29)
DAYS = (LAST_DAY - FIRST_DAY).days + 1

# Both are by the youngest age of each band.
THOUSANDS = {
    0: 12005,
    12: 3306,
    15: 5751,
    20: 12248,
    30: 14124,
    40: 8488,
    45: 9880,
    50: 16695,
    60: 7471,
    65: 8267,
    70: 16322,
    80: 9180,
    90: 2407,
}
CURVES = {
    12: UptakeCurve(0.1654, 0.0, 73.7, 4.3, 191.9, 16.2),
    20: UptakeCurve(0.4321, 0.088, 54.6, 12.0, 164.9, 20.6),
    30: UptakeCurve(0.4139, 0.094, 55.3, 12.8, 171.4, 23.2),
    40: UptakeCurve(0.4923, 0.071, 57.4, 10.5, 179.7, 24.3),
    50: UptakeCurve(0.6818, 0.056, 58.8, 9.3, 168.0, 18.3),
    60: UptakeCurve(0.8052, 0.029, 97.0, 40.0, 139.1, 16.2),
    70: UptakeCurve(0.9189, 0.054, 97.0, 3.0, 121.2, 11.0),
    80: UptakeCurve(0.9618, 0.185, 97.0, 3.6, 116.2, 10.7),
    90: UptakeCurve(0.9792, 0.205, 97.0, 4.5, 113.0, 12.0),
}


def population_by_age() -> Floats:
    people = 1000.0 * np.array(list(THOUSANDS.values()))
    return split(people, bands_from(list(THOUSANDS)), np.ones(YEARS))


def vaccinated_by_age() -> Floats:
    """People who have had a first dose, [year of age, day]."""
    population, starts = population_by_age(), list(CURVES)
    coverage = np.array([curve.coverage(DAYS) for curve in CURVES.values()])
    return split_doses(
        coverage * merge(population, starts)[:, None], bands_from(starts), population
    )
