"""A patient's course: from onset to a bed, and out of it again."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..arrays import Floats
from ..delays import Gamma, discretise
from ..renewal import convolve

LONGEST_STAY = 100


@dataclass(frozen=True)
class Course:
    """The days from onset to entry, and the days in the bed."""

    delay: Gamma
    stay: Gamma

    @cached_property
    def delay_pmf(self) -> Floats:
        """f(τ) = F(τ) − F(τ − 1)."""
        return discretise(self.delay)

    @cached_property
    def staying(self) -> Floats:
        """G(u), the share still in the bed u days after entry: survival, not density."""
        return 1 - self.stay.cdf(np.arange(LONGEST_STAY))

    def with_stay_times(self, factor: float) -> Self:
        return replace(self, stay=Gamma(self.stay.shape, self.stay.scale * factor))

    def entries(self, onsets: Floats) -> Floats:
        """i ∗ f: entries a day if every case needed a bed."""
        return convolve(onsets, self.delay_pmf)

    def occupancy(self, entries: Floats) -> Floats:
        return convolve(entries, self.staying)

    def remaining(self, days: int) -> Floats:
        """E(t) = Σ_(u≥t) G(u)/ΣG for t = 0…days: the share of today's patients still in bed."""
        left = np.cumsum(self.staying[::-1])[::-1]
        return np.asarray(np.pad(left / left[0], (0, days))[: days + 1])


# The delays and the severe stay are Nishiura's (2021). The hospital stay is assumed.
HOSPITAL = Course(Gamma(1, 5), Gamma.from_moments(11, 7))
SEVERE = Course(Gamma(1, 10), Gamma.from_moments(14.2, 10))
# His estimates of severity use the delay to intubation instead.
INTUBATION = Course(Gamma.from_moments(6, 4), SEVERE.stay)
