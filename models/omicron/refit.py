"""A calibration for another place or date: from its weekly history, or from this week's figures.

Rates are pooled over 17 weeks, as Σ events/Σ active infections. The authors average weekly ratios
to deaths, which fails in a week with none.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from ..arrays import Floats
from ..renewal import lagged
from .calibration import (
    DOSE_EFFICACY,
    RECOVERY,
    TOKYO,
    TRANSMISSION_PER_BRN,
    Calibration,
    Care,
)

FITTED_WEEKS = 17
HIGHEST_DEATH_RATE = 0.25
"""Much more, and a week would remove more people than are infected."""
KINDS_OF_CARE = ("severe", "severe_national", "hospitalised")
UNKNOWN_CARE = Care(np.nan, np.nan, RECOVERY, 0)
"""Projects to NaN."""

_EFFECT_DELAY, _SECOND_DOSE_AFTER, _THIRD_DOSE_AFTER = 2, 3, 35
_FEWEST_ACTIVE = 5
_HALF_A_PATIENT = 0.5
"""Stands in for none, which would make every future case harmless."""


@dataclass(frozen=True)
class History:
    """Weekly, from the start of the epidemic to `last_day`."""

    last_day: date
    population: float
    cases: Floats
    deaths: Floats
    doses: Floats
    """[dose, week], for the first three."""
    patients: Mapping[str, Floats]
    """At the end of the last 18 weeks, for those of `KINDS_OF_CARE` that are known."""
    beds: Mapping[str, int]


@dataclass(frozen=True)
class Refit:
    """The arrays are for the last 17 weeks."""

    place: Calibration
    rates: Mapping[str, Floats]
    """Deaths, and entries to each kind of care, per active infection. NaN with none active."""
    fitted: Mapping[str, Floats]
    """Patients, as the pooled rates give them."""
    recent_spread: float
    """New cases per active infection, over the last two weeks."""


def refit(history: History, contact_level: float, emergency_contact_level: float) -> Refit:
    """A contact level is 1 − hα, where 1 is life before the pandemic."""
    susceptible, active = _stocks(history)
    recent = np.s_[-FITTED_WEEKS - 1 : -1]
    at_start, cases = active[recent], history.cases[-FITTED_WEEKS:]
    deaths = history.deaths[-FITTED_WEEKS:]
    death_rate = min(float(deaths.sum() / at_start.sum()), HIGHEST_DEATH_RATE)
    care, rates, fitted = dict.fromkeys(KINDS_OF_CARE, UNKNOWN_CARE), {}, {}
    for kind, patients in history.patients.items():
        discharge = getattr(TOKYO, kind).discharge_rate
        dying = deaths * (kind != "hospitalised")
        entries = patients[1:] - (1 - discharge) * patients[:-1] + dying
        rate = (max((entries - dying).sum(), _HALF_A_PATIENT) + dying.sum()) / at_start.sum()
        care[kind] = Care(float(patients[-1]), float(rate), discharge, history.beds.get(kind, 0))
        # A ward that empties faster than the assumed discharges had no entries, not fewer.
        rates[kind] = _per(np.maximum(entries, 0), at_start)
        staying = rate - death_rate * (kind != "hospitalised")
        fitted[kind] = _patients(patients[0], discharge, staying * at_start)
    exposure = at_start * susceptible[recent] / history.population * contact_level**2
    place = replace(
        TOKYO,
        last_day=history.last_day,
        population=history.population,
        susceptible=float(susceptible[-1]),
        active=float(active[-1]),
        recovered=float(RECOVERY * active[:-1].sum()),
        dead=float(history.deaths.sum()),
        death_rate=death_rate,
        severe=care["severe"],
        severe_national=care["severe_national"],
        hospitalised=care["hospitalised"],
        output_loss=(1 - contact_level) / TOKYO.contacts_per_output,
        emergency_output_loss=(1 - emergency_contact_level) / TOKYO.contacts_per_output,
        recent_transmission=_mean_transmission(cases, exposure, at_start),
        # The authors' surge is the year's end of 2021, and belongs to no other date.
        shock=TOKYO.shock if history.last_day == TOKYO.last_day else 0.0,
        season_offset=season_offset(history.last_day),
        doses_given=tuple(history.doses[:, :-1].sum(axis=1).tolist()),
        doses_taking_effect=_doses_to_come(history.doses),
    )
    spread = float(_per(cases[-2:].sum(keepdims=True), at_start[-2:].sum(keepdims=True))[0])
    return Refit(place, rates | {"deaths": _per(deaths, at_start)}, fitted, spread)


def from_this_week(
    last_day: date,
    population: float,
    immune_share: float,
    cases: tuple[float, float],
    patients: Mapping[str, float],
    beds: Mapping[str, int],
) -> Refit:
    """A place in steady growth, from last week's `cases` and this week's, which exceed 5/12 of it.

    There is no season, no change in contacts and no vaccination, and deaths are not modelled.
    """
    growth = cases[1] / cases[0]
    spread = growth - 1 + RECOVERY
    active = growth * cases[1] / spread

    def care(kind: str) -> Care:
        discharge = getattr(TOKYO, kind).discharge_rate
        rate = (growth - 1 + discharge) * max(patients[kind], _HALF_A_PATIENT) / active
        return Care(patients[kind], rate, discharge, beds[kind])

    # As this many two-dose courses, all of the immunity is scaled by the relative efficacy.
    courses = immune_share * population / DOSE_EFFICACY[1]
    place = replace(
        TOKYO,
        last_day=last_day,
        population=population,
        susceptible=(1 - immune_share) * population,
        active=active,
        recovered=0.0,
        dead=0.0,
        death_rate=0.0,
        severe=care("severe"),
        severe_national=UNKNOWN_CARE,
        hospitalised=care("hospitalised"),
        output_loss=0.0,
        emergency_output_loss=0.0,
        recent_transmission=spread / (1 - immune_share),
        shock=0.0,
        season_amplitude=0.0,
        doses_given=(courses, courses, 0.0),
        doses_taking_effect=((), (), ()),
    )
    return Refit(place, {}, {}, spread)


def brn_for_spread(place: Calibration, spread: float) -> float:
    """The resident variant's BRN at which week 1, less any surge, has these cases per infection."""
    contacts = (1 - place.contacts_per_output * place.output_loss) ** 2
    reach = place.season(1) * contacts * place.susceptible / place.population
    return spread / reach / TRANSMISSION_PER_BRN


def season_offset(last_day: date) -> int:
    """From the week of the year of the last Thursday. Week 1 holds 1 January; Sunday starts one."""
    thursday = last_day - timedelta(days=3)
    new_year = date(thursday.year, 1, 1)
    week = ((thursday - new_year).days + new_year.isoweekday() % 7) // 7 + 1
    return (week + 10) % 52


def _stocks(history: History) -> tuple[Floats, Floats]:
    """S and I at the start of each week, and at the end of the last."""
    protected = lagged(np.diff(DOSE_EFFICACY, prepend=0) @ history.doses, _EFFECT_DELAY, 0.0)
    susceptible = history.population - np.cumsum(np.append(0, history.cases + protected))
    active = [0.0]
    for cases, deaths in zip(history.cases, history.deaths, strict=True):
        # Deaths come late, and in a small place they can outnumber the infections that are left.
        active.append(max((1 - RECOVERY) * active[-1] + cases - deaths, 0))
    return susceptible, np.array(active)


def _patients(first: float, discharge: float, entries: Floats) -> Floats:
    patients = [first]
    for entering in entries:
        patients.append((1 - discharge) * patients[-1] + entering)
    return np.array(patients[1:])


def _mean_transmission(cases: Floats, exposure: Floats, active: Floats) -> float:
    """β̄. A week with almost nobody infectious would swamp the plain mean with its imports."""
    telling = active >= _FEWEST_ACTIVE
    if telling.sum() < 4:
        return float(cases.sum() / exposure.sum())
    return float(np.mean(cases[telling] / exposure[telling]))


def _doses_to_come(doses: Floats) -> tuple[tuple[float, ...], ...]:
    """No new first doses. Third doses repeat the second, less those known to have been given."""
    weeks, pending = doses.shape[1], doses[:, -_EFFECT_DELAY:]
    seconds = np.append(doses[1], doses[0, -_SECOND_DOSE_AFTER:])
    due = np.cumsum(np.pad(seconds, (_THIRD_DOSE_AFTER, 0)))[weeks - 1 :]
    thirds = np.diff(np.maximum(due, doses[2].sum()))
    schedules = (pending[0], seconds[weeks - _EFFECT_DELAY :], np.append(pending[2], thirds))
    return tuple(tuple(schedule.tolist()) for schedule in schedules)


def _per(events: Floats, active: Floats) -> Floats:
    return events / np.where(active >= 1, active, np.nan)
