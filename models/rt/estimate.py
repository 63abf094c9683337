"""What every Rt method returns, and the rules for giving no number."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..arrays import Flags, Floats, Integers
from ..delays import mean_lag
from ..renewal import lagged, trailing_sum

MINIMUM_CASES = 12
Z_95 = 1.959963984540054


class Withheld(IntEnum):
    """Why a day has no number."""

    NO = 0
    TOO_EARLY = 1  # The series or the outbreak has only just begun, or resumed after no cases.
    TOO_FEW = 2  # Under `MINIMUM_CASES` in the window.
    MISSING_DAYS = 3
    TOO_RECENT = 4  # Too few of that day's infections can have been reported yet.
    JUMP = 5  # Cases rose tenfold in a week: an import, a cluster or a backlog, rather than R.
    NO_SERIAL_INTERVAL = 6


@dataclass(frozen=True)
class RtEstimate:
    """Rt with its 95% interval [..., day]: NaN wherever `withheld` is not `Withheld.NO`."""

    rt: Floats
    lower: Floats
    upper: Floats
    withheld: Integers


def withhold(
    rt: Floats, lower: Floats, upper: Floats, reasons: dict[Withheld, Flags]
) -> RtEstimate:
    """Blank the days on which any reason holds, and record the first that does."""
    flags = [np.broadcast_to(days, rt.shape) for days in reasons.values()]
    withheld = np.select(flags, [int(reason) for reason in reasons], int(Withheld.NO))
    rt, lower, upper = (np.where(withheld == Withheld.NO, x, np.nan) for x in (rt, lower, upper))
    return RtEstimate(rt, lower, upper, withheld.astype(np.int64))


def outbreak_age(cases: Floats, quiet_steps: int = 7) -> Floats:
    """Steps since the first case of the series, or the first after `quiet_steps` with none.

    It is −1 until that case. Whoever infected it is not in the data, so until a serial interval
    has passed, every estimator credits too few infectors and gives a huge Rt.
    """
    steps = np.arange(cases.shape[-1])
    unstarted = np.cumsum(cases > 0, axis=-1) == 0
    quiet = unstarted | (trailing_sum(np.abs(cases), quiet_steps) == 0)
    return np.asarray(steps - np.maximum.accumulate(np.where(quiet, steps, -1), axis=-1) - 1.0)


def quiet_days(serial_interval_pmf: Floats) -> int:
    """The run of days with no cases that ends an outbreak: a week, or a longer serial interval."""
    return max(7, round(mean_lag(serial_interval_pmf)))


def is_jump(rt: Floats, weekly_cases: Floats, steps_per_week: int = 7) -> Flags:
    """Rt over 4 together with a tenfold rise in a week.

    Either alone can be real: the first with a long serial interval, the second with a short one.
    """
    return (rt > 4) & (weekly_cases > 10 * lagged(weekly_cases, steps_per_week))
