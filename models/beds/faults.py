"""Faults of reporting in a count of patients."""

import numpy as np

from ..arrays import Flags, Floats

# With stays of ten days or so, this many patients do not all leave in one day, or one week.
_TOO_MANY_TO_LEAVE = {1: 10, 7: 20}
_BRIEF_DAYS = 7


def find_false_zeros(patients: Floats, step_days: int) -> Flags:
    """Zeros [step] that follow a busy ward for at most a week: a holiday, or a placeholder.

    They either end the series, or give way to at least half of the patients before them.
    """
    found = np.zeros(len(patients), dtype=np.bool_)
    occupied = np.flatnonzero(patients > 0)
    for last, following in zip(occupied, [*occupied[1:], None], strict=False):
        between = np.s_[last + 1 : following]
        zeros = patients[between] == 0
        if not zeros.any() or patients[last] < _TOO_MANY_TO_LEAVE[step_days]:
            continue
        brief = (np.flatnonzero(zeros)[-1] + 1) * step_days <= _BRIEF_DAYS
        if brief and (following is None or patients[following] >= patients[last] / 2):
            found[between] = zeros
    return found
