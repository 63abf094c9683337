"""The weekly step. For each variant x, with y the other and start-of-week values on the right:

    N = min(ρ β_t (1 − h α_t)² S I / P, S)        d = σ δ I
    S ← max(0, S − N − θ N^y − V_t − d^y)         I ← I + N − γ I − d
    U ← max(0, (1 − γ_U) U + σ q_U I − d)         H ← (1 − γ_H) H + σ q_H I

Inside this module arrays are [variant, scenario], Delta first.
"""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Flags, Floats
from .calibration import (
    CROSS_IMMUNITY,
    DOSE_EFFICACY,
    ECONOMIC_RECOVERY_WEEKS,
    RECOVERY,
    TOKYO,
    Calibration,
    Care,
    EmergencyRule,
    delta_transmission,
)

_PROTECTED_BY_OTHER = np.array([[1.0], [CROSS_IMMUNITY]])


@dataclass(frozen=True)
class Projection:
    """Both variants together as [..., week], from week 1. Patients are those at the week's end."""

    cases_per_day: Floats
    severe: Floats
    severe_national: Floats
    hospitalised: Floats
    deaths_per_day: Floats
    omicron_share: Floats
    ern: Floats
    gdp: Floats
    emergency: Flags


def project(
    *,
    rel_brn: ArrayLike = 1.0,
    rel_ve: ArrayLike = 1.0,
    rel_severity: ArrayLike = 1.0,
    delta_brn: ArrayLike = 3.75,
    omicron_seed: ArrayLike = 10.0,
    boosters: ArrayLike = 1.0,
    rule: EmergencyRule | None,
    weeks: int,
    place: Calibration = TOKYO,
) -> Projection:
    """Project `weeks` ahead. Array arguments broadcast into leading axes of scenarios.

    `boosters` scales the third doses still to come. With no `rule` there is never an emergency.
    """
    settings = np.broadcast_arrays(rel_brn, rel_ve, rel_severity, delta_brn, omicron_seed, boosters)
    rho, ve, sigma, brn, seed, booster_share = (np.ravel(x).astype(float) for x in settings)
    state = _State(place, rho, ve, sigma, seed, booster_share)
    regime = _Regime(place, delta_transmission(brn), rule)
    rows = []
    for week in range(1, weeks + 1):
        transmission, output_loss = regime.in_week(week)
        contacts = (1 - place.contacts_per_output * output_loss) ** 2
        row = state.step(week, transmission * contacts)
        rows.append(row | {"gdp": 100 * (1 - output_loss), "emergency": regime.emergency})
        if rule:
            regime.review(week, row[rule.trigger], rule)
    shape = (*settings[0].shape, weeks)
    return Projection(
        *(np.array([row[f.name] for row in rows]).T.reshape(shape) for f in fields(Projection))
    )


class _State:
    def __init__(
        self,
        place: Calibration,
        rho: Floats,
        ve: Floats,
        sigma: Floats,
        seed: Floats,
        boosters: Floats,
    ) -> None:
        def by_variant(delta: float, omicron: Floats | float) -> Floats:
            return np.stack([np.full_like(rho, delta), np.broadcast_to(omicron, rho.shape)])

        self.place, self.seed = place, seed
        self.rho, self.sigma = by_variant(1, rho), by_variant(1, sigma)
        # Omicron evades the first two doses only, so its third dose adds that much more.
        first, second, third = DOSE_EFFICACY
        kept = by_variant(1, ve)
        gains = [kept * first, kept * (second - first), third - kept * second]
        immune = sum(gain[1] * n for gain, n in zip(gains, place.doses_given, strict=True))
        self.gain_per_dose = [gains[0], gains[1], gains[2] * boosters]
        living = place.population - place.dead
        self.ern_population = np.array([[place.population], [living]])
        unprotected = living - seed - immune - CROSS_IMMUNITY * place.recovered
        self.susceptible = by_variant(place.susceptible, np.maximum(unprotected, 0))
        self.active = by_variant(place.active, 0)
        self.severe = by_variant(place.severe.patients, 0)
        self.severe_national = by_variant(place.severe_national.patients, 0)
        self.hospitalised = by_variant(place.hospitalised.patients, 0)

    def step(self, week: int, transmission: Floats) -> dict[str, NDArray[Any]]:
        place, susceptible, active = self.place, self.susceptible, self.active
        spread = self.rho * transmission * susceptible
        cases = np.minimum(spread * active / place.population, susceptible)
        exit_rate = RECOVERY + self.sigma * place.death_rate
        ern = spread / self.ern_population / exit_rate
        severity = self.sigma * active
        deaths = place.death_rate * severity

        lost = cases + _PROTECTED_BY_OTHER * cases[::-1] + self._protected(week) + deaths[::-1]
        self.susceptible = np.maximum(susceptible - lost, 0)
        self.active = active + cases - exit_rate * active
        if week == 1:
            self.active[1] += self.seed
        self.severe = _patients(self.severe, place.severe, severity, deaths)
        self.severe_national = _patients(
            self.severe_national, place.severe_national, severity, deaths
        )
        self.hospitalised = _patients(self.hospitalised, place.hospitalised, severity, 0)
        all_cases = cases.sum(0)
        return {
            "cases_per_day": all_cases / 7,
            "severe": self.severe.sum(0),
            "severe_national": self.severe_national.sum(0),
            "hospitalised": self.hospitalised.sum(0),
            "deaths_per_day": deaths.sum(0) / 7,
            "omicron_share": _ratio(cases[1], all_cases),
            "ern": _ratio((ern * active).sum(0), active.sum(0)),
        }

    def _protected(self, week: int) -> Floats | float:
        schedules = zip(self.gain_per_dose, self.place.doses_taking_effect, strict=True)
        return sum(gain * doses[week - 1] for gain, doses in schedules if week <= len(doses))


class _Regime:
    """Before any emergency, in one, or after one: each has its own β_t and α_t."""

    def __init__(self, place: Calibration, base: Floats, rule: EmergencyRule | None) -> None:
        self.place, self.base = place, base
        self.restricted = rule.transmission * place.recent_transmission if rule else 0.0
        self.emergency = np.zeros(base.shape, dtype=bool)
        self.lifted_in = np.zeros(base.shape)

    def in_week(self, week: int) -> tuple[Floats, Floats]:
        place, lifted = self.place, self.lifted_in > 0
        season = place.season(week)
        shock = np.where(lifted, 0, place.shock * 0.75 ** (week - 1))
        remaining = np.maximum(1 - (week - self.lifted_in - 1) / ECONOMIC_RECOVERY_WEEKS, 0)
        loss = np.where(lifted, place.emergency_output_loss, place.output_loss) * remaining
        return (
            np.where(self.emergency, self.restricted, self.base * season * (1 + shock)),
            np.where(self.emergency, place.emergency_output_loss, loss),
        )

    def review(self, week: int, level: Floats, rule: EmergencyRule) -> None:
        holds = (level >= rule.start) | (self.emergency & (level >= rule.end))
        self.lifted_in = np.where(self.emergency & ~holds, week, self.lifted_in)
        self.emergency = holds


def _patients(patients: Floats, care: Care, severity: Floats, deaths: Floats | float) -> Floats:
    staying = (1 - care.discharge_rate) * patients
    return np.maximum(staying + care.entry_rate * severity - deaths, 0)


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.full_like(part, np.nan), where=whole > 0)
