"""Numbers as they are written in a sentence, alike in both languages."""

import numpy as np

UNKNOWN = "–"


def half_up(value: float) -> float:
    """Nudge a value so that a half rounds away from zero (四捨五入), as publishers round it.

    Formats round 19.125 to the even 19.12, and hold 2.005 as a little less than itself.
    """
    return value * (1 + 2e-15)


def significant(value: float, digits: int = 3) -> str:
    nudged = half_up(value)
    return np.format_float_positional(nudged, digits, unique=False, fractional=False, trim="-")


def count(value: float | None) -> str:
    """People or cases: whole, but a small expected number keeps a decimal."""
    if value is None:
        return UNKNOWN
    return fixed(value, 0 if abs(value) >= 10 or value == round(value) else 1)


def percent(share: float | None) -> str:
    """Three digits, and never a 0% or 100% that is not one."""
    if share is None:
        return UNKNOWN
    if 0 < share < 1e-6:
        return "<0.0001%"
    if 0.9995 <= share < 1:
        return ">99.9%"
    return f"{significant(100 * share)}%"


def fixed(value: float | None, decimals: int = 2) -> str:
    return UNKNOWN if value is None else f"{half_up(value):,.{decimals}f}"
