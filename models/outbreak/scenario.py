"""What a plan assumes. `Assumptions` may differ from run to run, and `Setting` does not."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..arrays import Floats
from ..beds.matrix import AGE_STARTS, CONTACTS
from ..vaccination.ages import merge
from ..vaccination.japan import population_by_age

# Illustrative risks by age group, relative to each other: of admission, then of death.
AGE_PROFILES = {
    "flat": ((1, 1, 1, 1), (1, 1, 1, 1)),
    "rising": ((1, 2, 6, 17), (1, 3, 30, 500)),
    "young": ((4, 3, 1, 1), (4, 3, 1, 1)),
}


@dataclass(frozen=True)
class Assumptions:
    """Each is [run]. NaN switches off waning, the variant and the rule.

    `history` [run, day] holds the infections up to and including day 0, and `infected` the share
    of the population that has been infected by then. Delays run from infection.
    """

    history: Floats
    infected: Floats
    r0: Floats
    generation_mean: Floats
    generation_sd: Floats
    ascertainment: Floats
    admission_share: Floats
    severe_share: Floats
    fatality: Floats
    stay_days: Floats
    measure_start: Floats
    measure_days: Floats
    measure_cut: Floats
    trigger_on: Floats
    trigger_off: Floats
    trigger_cut: Floats
    vaccine_start: Floats
    doses_per_day: Floats
    uptake: Floats
    ve: Floats
    ve_severe: Floats
    waning_days: Floats
    season: Floats
    variant_day: Floats
    variant_brn: Floats
    variant_escape: Floats
    variant_severity: Floats

    def __len__(self) -> int:
        return len(self.r0)

    def part(self, runs: slice) -> Self:
        return replace(self, **{at.name: getattr(self, at.name)[runs] for at in fields(self)})


@dataclass(frozen=True)
class Setting:
    """`people` is [age], and `beds` [day] for days 0 to `days`. Each pmf runs from infection.

    `periods` are more measures, as start, length and cut. `counted` are the patients, and the
    severe ones, on day 0; NaN leaves them to the model.
    """

    people: Floats
    beds: Floats
    report_pmf: Floats
    admission_pmf: Floats
    death_pmf: Floats
    uniform: bool = False
    age_profile: str = "flat"
    periods: tuple[tuple[float, ...], ...] = ()
    oldest_first: bool = True
    build_up_days: int = 0
    season_peak: float = 0.0
    established: bool = False
    """The outbreak has run long enough for its past infections to have their lasting age mix."""
    counted: tuple[float, float] = (np.nan, np.nan)

    @property
    def days(self) -> int:
        return len(self.beds) - 1

    @cached_property
    def mixing(self) -> tuple[Floats, Floats]:
        """K with a spectral radius of 1, and the ages of the infected while few are immune."""
        shares = self.people / self.people.sum()
        if self.uniform:
            return np.outer(shares, np.ones(len(shares))), shares
        # People meet an age group more often where there are more of it than in Japan.
        matrix = (shares / merge(population_by_age(), AGE_STARTS))[:, None] * CONTACTS.T
        values, vectors = np.linalg.eig(matrix)
        largest = values.real.argmax()
        mix = abs(vectors[:, largest].real)
        return matrix / values.real[largest], mix / mix.sum()


def by_age(share: Floats, risks: tuple[int, ...], mix: Floats) -> Floats:
    """[age, run] whose mean over `mix` is `share`, flattened as far as keeps each at most 1."""
    excess = np.array(risks) / (risks @ mix) - 1
    room = (1 - share) / max(excess.max(), 1e-9)
    return np.asarray(np.maximum(share + np.outer(excess, np.minimum(share, room)), 0))
