"""Advisories (注意報) and warnings (警報), from cases per site and week."""

from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats

INFLUENZA_SEASON = 1.0  # The season has begun once the rate is above this.
# Rates are published, and levels judged, to two decimals. A half rounds up, however it is stored.
_ROUNDING = 0.005 + 1e-12


class Levels(NamedTuple):
    """A warning starts at `warning` and lasts until the rate falls below `warning_end`."""

    warning: float
    warning_end: float
    advisory: float | None = None


# As Osaka, Toyama and Ibaraki publish them. They give none for COVID-19 or RSV.
ALERT_LEVELS = MappingProxyType(
    {
        "influenza": Levels(30.0, 10.0, 10.0),
        "pharyngoconjunctival-fever": Levels(3.0, 1.0),
        "strep-a": Levels(8.0, 4.0),
        "gastroenteritis": Levels(20.0, 12.0),
        "chickenpox": Levels(2.0, 1.0, 1.0),
        "hand-foot-mouth": Levels(5.0, 2.0),
        "erythema-infectiosum": Levels(2.0, 1.0),
        "herpangina": Levels(6.0, 2.0),
        "mumps": Levels(6.0, 2.0, 3.0),
        "haemorrhagic-conjunctivitis": Levels(1.0, 0.1),
        "keratoconjunctivitis": Levels(8.0, 4.0),
    }
)


def reaches(rates: Floats, level: float) -> Flags:
    return np.asarray(rates >= level - _ROUNDING)


def in_influenza_season(rate: float) -> bool:
    """Whether the rate, as published, is above the one that starts the season."""
    return bool(reaches(np.asarray(rate), INFLUENZA_SEASON + 0.01))


def under_warning(rates: Floats, levels: Levels, *, at_first: bool = False) -> Flags:
    """Whether a warning stands in each week [..., week]. A missing week changes nothing.

    `at_first` is whether one stood before the data began.
    """
    starts = reaches(rates, levels.warning)
    ends = ~reaches(rates, levels.warning_end) & ~np.isnan(rates)
    weeks = np.arange(rates.shape[-1])
    started = np.maximum.accumulate(np.where(starts, weeks, -1 if at_first else -3), axis=-1)
    ended = np.maximum.accumulate(np.where(ends, weeks, -2), axis=-1)
    return np.asarray(started > ended)


def count_boundary(level: float, sites: Floats) -> Floats:
    """The rate halfway between the first whole count that reaches a level and the one below."""
    return np.asarray((np.maximum(np.ceil((level - _ROUNDING) * sites), 1) - 0.5) / sites)
