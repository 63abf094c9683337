"""The three-age SEIR. Each day, for age i, with start-of-day stocks on the right:

σ_i = (s_i − π p (1 − u_i)) / s°_i
F_i = B_i max(0, 1 + k(d − 1)) M σ_i (1 − C_i/N_i) Σ_j A_ij (I_j + φ x c°_j)      c_i = E_i/3
E_i ← E_i + F_i − c_i        I_i ← I_i + c_i − I_i/5        C_i ← C_i + F_i
U ← (1 − 1/L) U + Σ q_i c_i
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..renewal import convolve
from .calibration import (
    AUTUMN_LEVEL,
    INFECTIOUS_DAYS,
    INFLOW,
    KNOT_DAYS,
    LATENT_DAYS,
    MEASURES_START,
    MIXING,
    PASS_EFFECT,
    PROJECTED_DAYS,
    TOKYO,
    ByAge,
    Calibration,
    Rollout,
)
from .protection import EFFICACY, coverage_targets, first_dose_coverage, susceptibility

DAYS = np.arange(1, PROJECTED_DAYS + 1)
_LOWEST_TARGETS = coverage_targets(0.72)


@dataclass(frozen=True)
class Scenario:
    lift_day: int = MEASURES_START
    mobility_rise: float = 0.25
    efficacy: tuple[float, float] = EFFICACY["medium"]
    waning: str = "waning"
    targets: ByAge = _LOWEST_TARGETS
    pass_rate: float = 0.0
    relevel: bool = False
    """Take this efficacy to have held all along, so that only its change after day 0 counts."""
    inflow: float = INFLOW
    autumn_level: float = AUTUMN_LEVEL
    pass_effect: float = PASS_EFFECT


@dataclass(frozen=True)
class Projection:
    """[scenario, age, day] from day 1, except where said."""

    cases: Floats
    severe: Floats
    """Those who fell ill after day 0."""
    severe_from_before: Floats
    """[day]: what is left of day 0's patients, whose ages are not known."""
    coverage: Floats
    protection: Floats
    """1 − s: the share of infections that vaccines prevent."""

    @property
    def total_cases(self) -> Floats:
        return np.asarray(self.cases.sum(axis=1))

    @property
    def total_severe(self) -> Floats:
        return np.asarray(self.severe.sum(axis=1) + self.severe_from_before)


def project(scenarios: Sequence[Scenario], place: Calibration = TOKYO) -> Projection:
    growth = growth_ratio(place)
    immunity = [_immunity(place.rollout, s.targets, s.efficacy, s.waning) for s in scenarios]
    coverage, risk = np.stack(immunity, axis=1)[..., 1:]
    barred = np.outer([s.pass_effect * s.pass_rate for s in scenarios], DAYS >= MEASURES_START)
    at_start = np.array([_risk_at_start(scenario, place) for scenario in scenarios])
    transmission = (
        (np.array(place.transmission) / at_start)[..., None]
        * response(growth, place.growth_response)
        * np.array([_activity(scenario) for scenario in scenarios])[:, None]
        * np.maximum(risk - barred[:, None] * (1 - coverage), 0)
    )
    visitors = np.multiply.outer(
        np.outer([s.inflow for s in scenarios], place.cases), np.cumprod(growth)
    )
    start = np.array([place.exposed, place.infectious], dtype=float)
    cases, _ = run_seir(start, transmission, visitors, np.array(place.population))
    severe = still_severe(np.array(place.severe_per_case)[:, None] * cases, place.severe_stay)
    from_before = place.severe * (1 - 1 / place.severe_stay) ** DAYS
    return Projection(cases, severe, from_before, coverage, 1 - risk)


def growth_ratio(place: Calibration) -> Floats:
    """d: the recent ratio at first, then the mean of the last two days' and last year's."""
    ratios = [place.growth] * (MEASURES_START - 1)
    for last_year in np.interp(DAYS[MEASURES_START - 1 :], KNOT_DAYS, place.last_year).tolist():
        ratios.append((ratios[-1] + ratios[-2] + last_year) / 3)
    return np.array(ratios)


def response(growth: Floats, strength: Floats | float) -> Floats:
    return np.maximum(1 + strength * (growth - 1), 0)


def run_seir(
    start: Floats, transmission: Floats, visitors: Floats, population: Floats | None
) -> tuple[Floats, Floats]:
    """Cases as [..., age, day], and the last E and I. With no `population`, nobody runs out."""
    exposed, infectious = start
    cases, mixing, left = np.empty(transmission.shape), MIXING.T, population
    for day in range(transmission.shape[-1]):
        infected = transmission[..., day] * ((infectious + visitors[..., day]) @ mixing)
        if left is not None:
            infected = left * np.minimum(infected / population, 1)
            left = left - infected
        cases[..., day] = onsets = exposed / LATENT_DAYS
        exposed = exposed + infected - onsets
        infectious = infectious * (1 - 1 / INFECTIOUS_DAYS) + onsets
    return cases, np.array([exposed, infectious])


def still_severe(entries: Floats, stay: float) -> Floats:
    """Patients on each day, of whom 1/`stay` leave daily."""
    return convolve(entries, (1 - 1 / stay) ** np.arange(entries.shape[-1], dtype=float))


def _activity(scenario: Scenario) -> Floats:
    autumn = np.where(DAYS >= MEASURES_START, scenario.autumn_level, 1)
    return autumn * np.where(scenario.lift_day <= DAYS, 1 + scenario.mobility_rise, 1)


def _risk_at_start(scenario: Scenario, place: Calibration) -> Floats:
    efficacy = scenario.efficacy if scenario.relevel else EFFICACY["medium"]
    waning = scenario.waning if place.waned_at_start else "none"
    risk = _immunity(place.rollout, scenario.targets, efficacy, waning)[1, :, 0]
    return np.maximum(risk, 1e-3)  # A perfect vaccine, given to all, leaves nothing to scale by.


@lru_cache(maxsize=64)
def _immunity(
    rollout: Rollout, targets: ByAge, efficacy: tuple[float, float], waning: str
) -> Floats:
    """Coverage and susceptibility as [2, age, day], from day 0. Scenarios share most of these."""
    coverage = first_dose_coverage(rollout, targets)
    both = np.array([coverage, susceptibility(coverage, efficacy, waning)])
    return both[..., -PROJECTED_DAYS - 1 :]
