"""A young outbreak, person by person, whose truth is known."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..delays import Gamma, LogNormal

Delay = Gamma | LogNormal
_GENERATION, _INCUBATION, _REPORT = Gamma(4.0, 1.25), Gamma(4.0, 1.0), Gamma(2.5, 1.2)
_ADMISSION, _DEATH, _STAY = Gamma(3.0, 5 / 3), Gamma(4.0, 3.0), Gamma(3.0, 3.0)


@dataclass(frozen=True)
class Truth:
    """Delays run from onset, and the stay from admission. `dispersion` is the offspring's k."""

    r: float = 2.0
    dispersion: float = 0.5
    generation: Gamma = _GENERATION
    incubation: Delay = _INCUBATION
    report: Delay = _REPORT
    admission: Delay = _ADMISSION
    death: Delay = _DEATH
    stay: Delay = _STAY
    admission_share: float = 0.25
    fatality: float = 0.06

    @property
    def growth_rate(self) -> float:
        """The root of R = (1 + r θ)^shape."""
        return float((self.r ** (1 / self.generation.shape) - 1) / self.generation.scale)


@dataclass(frozen=True)
class CaseDays:
    """The day of each event [case] as a whole number; NaN where there is none."""

    onset: Floats
    report: Floats
    admission: Floats
    discharge: Floats
    death: Floats

    def as_listed(self, first: int, days: int) -> "CaseDays":
        """The cases reported in so many days from `first`, with their events up to the last of
        those days. Days are counted from `first`."""
        listed = (self.report >= first) & (self.report < first + days)
        since = (column[listed] - first for column in vars(self).values())
        return CaseDays(*(np.where(column < days, column, np.nan) for column in since))


def simulate_cases(truth: Truth, first_cases: int, days: int, rng: np.random.Generator) -> CaseDays:
    """A branching process in continuous time, with all infected before `days` and all their events.

    `first_cases` are infected over the one generation before day 0.
    """

    def delay(distribution: Delay, number: int) -> Floats:
        if isinstance(distribution, Gamma):
            return rng.gamma(distribution.shape, distribution.scale, number)
        return rng.lognormal(distribution.meanlog, distribution.sdlog, number)

    generations = [-truth.generation.mean * rng.random(first_cases)]
    while (parents := generations[-1]).size:
        infectiousness = rng.gamma(truth.dispersion, truth.r / truth.dispersion, parents.size)
        times = np.repeat(parents, rng.poisson(infectiousness))
        times += delay(truth.generation, times.size)
        generations.append(times[times < days])
    infected = np.concatenate(generations)
    cases = infected.size
    onset = infected + delay(truth.incubation, cases)

    def for_some(share: float, distribution: Delay) -> Floats:
        return np.where(rng.random(cases) < share, onset + delay(distribution, cases), np.nan)

    report, admission = for_some(1, truth.report), for_some(truth.admission_share, truth.admission)
    discharge = admission + delay(truth.stay, cases)
    death = for_some(truth.fatality, truth.death)
    return CaseDays(*np.floor([onset, report, admission, discharge, death]))
