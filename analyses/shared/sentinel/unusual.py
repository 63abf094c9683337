"""Which weekly counts are unusually high for the time of year."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated

import numpy as np

from mitooshi.analyses.core import Integer, Several
from mitooshi.analyses.inputs.days import days_until
from mitooshi.models.arrays import Floats
from mitooshi.models.sentinel.farrington import YEARS, Limits, farrington

LeftOutYears = Annotated[tuple[int, ...] | None, Several(Integer(1999, 2100), 10)]


def unusually_high(counts: Floats, last_day: date, left_out: Sequence[int] = ()) -> Limits:
    """For `counts` [series, week]. An earlier year takes the place of each that is left out."""
    thursdays = days_until(last_day, 7 * counts.shape[1])[3::7]
    of_week = thursdays.astype("datetime64[Y]").astype(int) + 1970
    usable = [back for back in range(1, 30) if of_week[-1] - back not in left_out]
    return farrington(counts, last_day, np.isin(of_week, left_out), usable[YEARS - 1])
