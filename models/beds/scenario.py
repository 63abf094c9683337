"""Demand for beds at a fixed R, by the age-structured renewal equation (Nishiura 2021)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..renewal import renewal_step
from .course import HOSPITAL, SEVERE, Course

# Patients' worth of weight on the assumed rates, so that an empty ward does not give a rate of 0.
PRIOR_PATIENTS = 5


@dataclass(frozen=True)
class Start:
    """Day 0: `onsets` [age, day] up to it, and by age the patients and rates of each ward.

    `hospitalised` includes `severe`.
    """

    onsets: Floats
    hospitalised: Floats
    severe: Floats
    admission_rates: Floats
    severe_rates: Floats


@dataclass(frozen=True)
class Demand:
    """Each is [scenario, age, day], from day 0."""

    onsets: Floats
    hospitalised: Floats
    severe: Floats


def expected_patients(onsets: Floats, rates: Floats, course: Course) -> Floats:
    """M_a = p_a (i_a ∗ f ∗ G)(0): those whom these rates would have in bed today."""
    return np.asarray(rates * course.occupancy(course.entries(onsets))[..., -1])


def rate_factor(patients: Floats | float, expected: Floats | float) -> Floats:
    """What to multiply rates by so that they explain the patients counted."""
    return np.asarray((patients + PRIOR_PATIENTS) / (expected + PRIOR_PATIENTS))


def start_from_totals(
    onsets: Floats,
    hospitalised: float,
    severe: float,
    admission_rates: Floats,
    severe_rates: Floats,
) -> Start:
    """Share today's patients among the ages as the rates and the recent onsets would."""
    if severe > hospitalised:
        raise ValueError("severe patients are among those in hospital, so cannot outnumber them")

    def shares(rates: Floats, course: Course) -> Floats:
        expected = expected_patients(onsets + 1e-9, rates, course)
        return np.asarray(expected / expected.sum())

    worst = severe * shares(severe_rates, SEVERE)
    others = (hospitalised - severe) * shares(admission_rates, HOSPITAL)
    return Start(onsets, worst + others, worst, admission_rates, severe_rates)


def project_demand(
    start: Start,
    matrices: Floats,
    serial_interval_pmf: Floats,
    days: int,
    *,
    severity: Floats | float = 1.0,
    stay: Floats | float = 1.0,
    population: float = np.inf,
    most_onsets: float = np.inf,
) -> Demand:
    """Run each of `matrices` [scenario, age, age] forward. Beds never limit admission.

    `severity` multiplies the entries and `stay` the stays of new patients, from day 1; either
    may have a value for each scenario. A finite `population` is depleted by the onsets from day 1.
    Onsets stop once there have been `most_onsets` since then, as nobody is left to infect.
    """
    onsets = _spread(start.onsets, matrices, serial_interval_pmf, days, population)
    future = onsets[..., -days:]
    daily = future.sum(axis=1, keepdims=True)
    if (daily.sum(axis=-1) > most_onsets).any():
        allowed = np.diff(np.minimum(daily.cumsum(axis=-1), most_onsets), prepend=0)
        future *= np.where(daily.cumsum(axis=-1) > most_onsets, allowed / (daily + 1e-300), 1)

    def patients(today: Floats, rates: Floats, course: Course) -> Floats:
        entries = rates[:, None] * course.entries(onsets)[..., -days - 1 :]
        entries *= np.reshape(severity, (-1, 1, 1))
        entries[..., 0] = 0  # Those of day 0 are in the census.
        new, stays = np.empty_like(entries), np.broadcast_to(stay, len(entries))
        for factor in np.unique(stays).tolist():
            alike = stays == factor
            new[alike] = course.with_stay_times(factor).occupancy(entries[alike])
        return np.asarray(today[:, None] * course.remaining(days) + new)

    severe = patients(start.severe, start.severe_rates, SEVERE)
    hospitalised = patients(start.hospitalised, start.admission_rates, HOSPITAL)
    return Demand(onsets[..., -days - 1 :], np.maximum(hospitalised, severe), severe)


def first_day_at(values: Floats, line: float) -> Floats:
    """The first day on which `values` [..., day] are at or above `line`; NaN if there is none."""
    # Day 0 is a sum over ages, and must count as full when the census equals the beds.
    reached = values >= line * (1 - 1e-12)
    return np.where(reached.any(axis=-1), reached.argmax(axis=-1), np.nan)


def _spread(
    history: Floats, matrices: Floats, serial_interval_pmf: Floats, days: int, population: float
) -> Floats:
    """i(t) = K′ Σ g(τ) i(t − τ), after the history."""
    past = history.shape[-1]
    onsets = np.zeros((len(matrices), len(history), past + days))
    onsets[..., :past] = history
    untouched = np.ones((len(matrices), 1))
    for day in range(past, past + days):
        infectious = renewal_step(onsets[..., :day], serial_interval_pmf)
        new = (matrices @ infectious[..., None])[..., 0]
        if population < np.inf:
            new *= np.maximum(untouched, 0)
            untouched -= new.sum(axis=-1, keepdims=True) / population
        onsets[..., day] = new
    return onsets
