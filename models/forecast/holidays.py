"""The days on which most Japanese clinics close, which lower a week's reports."""

import datetime
from types import MappingProxyType

import numpy as np

from ..arrays import Floats

# The month and day on which each begins, and how many days it lasts.
CLOSURES = MappingProxyType({"new_year": (12, 29, 6), "golden_week": (5, 3, 3), "obon": (8, 13, 3)})


def closure_shares(first_week_end: datetime.date, weeks: int) -> Floats:
    """The share [closure, week] of each closure's days that falls in each week."""
    days = np.datetime64(first_week_end) + np.arange(-6, 7 * weeks - 6).astype("timedelta64[D]")
    shares = []
    for month, day, length in CLOSURES.values():
        moved = days - np.timedelta64(day - 1, "D")
        months = moved.astype("datetime64[M]")
        closed = (months.astype(np.int64) % 12 == month - 1) & (
            (moved - months).astype(np.int64) < length
        )
        shares.append(closed.reshape(-1, 7).sum(axis=1) / length)
    return np.array(shares)
