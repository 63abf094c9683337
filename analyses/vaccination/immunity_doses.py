"""The doses that the settings of `immunity` ask for."""

from dataclasses import replace
from datetime import date
from functools import lru_cache

import numpy as np

from analyses.vaccination.immunity_parameters import ImmunityParameters
from analyses.vaccination.programme import (
    Programme,
    find_people,
    recorded_programme,
    stored_programme,
)
from datasets.library import Library
from locales import message
from models.delays import Gamma
from models.vaccination.ages import WORKING_AGES, split

# Japan's workplace programme began on 21 June 2021, ten weeks before the slides' last day.
_WORKPLACE_DAYS = 70
_REVISED_AFTER_DAYS = 14
_DECIDED_BY = (
    *("dataset", "doses_from", "region", "as_of", "population", "workplace_doses"),
    *("late_entry", "entry_mean", "entry_sd"),
)


def chosen_programme(p: ImmunityParameters, library: Library, as_of: date) -> Programme:
    """Kept, so that moving a slider does not correct the doses again."""
    bearing = ImmunityParameters().but(**{name: getattr(p, name) for name in _DECIDED_BY})
    return _programme(bearing, library, as_of, library.fingerprint(p.dataset or ()))


@lru_cache(maxsize=8)
def _programme(p: ImmunityParameters, library: Library, as_of: date, _: str) -> Programme:
    assert p.region is not None
    if p.doses_from == "stored":
        return _with_workplace(stored_programme(as_of), p)
    records = p.records(library)
    people = find_people(library, p.dataset or (), p.region, p.population)
    delay = Gamma.from_moments(p.entry_mean, p.entry_sd) if p.late_entry else None
    programme = recorded_programme(records, p.region, people, as_of, delay)
    if p.late_entry and (records.edition - as_of).days > _REVISED_AFTER_DAYS:
        revised = message("immunity.warning.revised", day=records.edition)
        programme = replace(programme, notes=(*programme.notes, revised))
    return _with_workplace(programme, p)


def _with_workplace(programme: Programme, p: ImmunityParameters) -> Programme:
    doses = programme.doses
    days_back = (np.datetime64(p.as_of) - doses.dates).astype(int)
    during = (days_back >= 0) & (days_back < _WORKPLACE_DAYS)
    daily = p.workplace_doses * during / during.sum()
    added = split(daily[None], [WORKING_AGES], programme.population)
    return replace(programme, doses=replace(doses, by_age=doses.by_age + added))
