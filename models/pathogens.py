"""Published delays of the diseases that have a preset. docs/methods/rt.md lists the papers."""

from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType
from typing import Self

import numpy as np

from .arrays import Floats
from .delays import Distribution, Gamma, LogNormal, Weibull, discretise, discretise_keeping_mean
from .renewal import convolve

TOKYO_2021_ONSET_TO_REPORT = Gamma(2.0, 2.0)


@dataclass(frozen=True)
class Delays:
    """The three delays of a disease, in days.

    With `round_up` they are discretised as F(t) − F(t − 1), which adds half a day to each mean
    and is the Nishiura group's convention. Otherwise each pmf keeps its distribution's mean.
    With `counted_at_onset` the counts are dated by onset, so only incubation delays them.
    """

    serial_interval: Distribution
    incubation: Distribution
    onset_to_report: Distribution = TOKYO_2021_ONSET_TO_REPORT
    round_up: bool = False
    counted_at_onset: bool = False

    def with_serial_interval(self, mean: float, sd: float) -> Self:
        """The same delays, with a serial interval of the same family and these moments."""
        return replace(self, serial_interval=self.serial_interval.from_moments(mean, sd))

    @cached_property
    def serial_interval_pmf(self) -> Floats:
        return self._in_days(self.serial_interval, first_lag=1)

    @cached_property
    def incubation_pmf(self) -> Floats:
        return self._in_days(self.incubation)

    @cached_property
    def onset_to_report_pmf(self) -> Floats:
        return self._in_days(self.onset_to_report)

    @cached_property
    def infection_to_report_pmf(self) -> Floats:
        if self.counted_at_onset:
            return self.incubation_pmf
        onset = np.pad(self.incubation_pmf, (0, len(self.onset_to_report_pmf) - 1))
        pmf = convolve(onset, self.onset_to_report_pmf)
        # The two tails together reach far past any weight that matters, and cost time.
        pmf = pmf[: np.searchsorted(np.cumsum(pmf), 0.999) + 1]
        return np.asarray(pmf / pmf.sum())

    def _in_days(self, distribution: Distribution, first_lag: int = 0) -> Floats:
        if self.round_up:
            return discretise(distribution, first_lag=first_lag)
        return discretise_keeping_mean(distribution, first_lag=first_lag)


PATHOGENS = MappingProxyType(
    {
        # Jung, Akhmetzhanov, Mizumoto and Nishiura 2020, contactmodel/COVID19-Japan-Reff.
        "ancestral": Delays(Weibull(2.305, 5.452), LogNormal(1.519, 0.615), round_up=True),
        # Backer et al. 2022; Ogata 2023.
        "delta": Delays(Gamma.from_moments(4.1, 2.8), LogNormal.from_moments(3.7, 1.3)),
        # BA.1: Backer et al. 2022; Tanaka et al. 2022.
        "omicron": Delays(Gamma.from_moments(3.5, 2.4), LogNormal.from_moments(3.03, 1.35)),
        # Cowling et al. 2009; Lessler et al. 2009, type A.
        "influenza": Delays(Gamma.from_moments(3.6, 1.6), LogNormal.from_moments(1.52, 0.66)),
        # Vink et al. 2014; Lessler et al. 2009.
        "rsv": Delays(Gamma.from_moments(7.5, 2.1), LogNormal.from_moments(4.5, 0.98)),
    }
)
