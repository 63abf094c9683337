"""The doses that the settings of `immunity` ask for."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.shared.immunity.programme import (
    Programme,
    recorded_programme,
    stored_programme,
)
from mitooshi.analyses.vaccination.immunity_parameters import ImmunityParameters
from mitooshi.locales import message
from mitooshi.models.delays import Gamma
from mitooshi.models.vaccination.ages import WORKING_AGES, split

# Japan's workplace programme began on 21 June 2021, ten weeks before the slides' last day.
_WORKPLACE_DAYS = 70
_REVISED_AFTER_DAYS = 14
_DECIDED_BY = (
    *("dataset", "doses_from", "region", "as_of", "population", "workplace_doses"),
    *("late_entry", "entry_mean", "entry_sd"),
)


def chosen_programme(p: ImmunityParameters, data: Snapshot) -> Programme:
    """Kept, so that moving a slider does not correct the doses again."""
    bearing = ImmunityParameters().replace(**{name: getattr(p, name) for name in _DECIDED_BY})
    return _programme(bearing, data, data.version)


@lru_cache(maxsize=8)
def _programme(p: ImmunityParameters, data: Snapshot, _: str) -> Programme:
    if p.doses_from == "stored":
        return _with_workplace(stored_programme(data.day), p)
    records = data.doses()
    delay = Gamma.from_moments(p.entry_mean, p.entry_sd) if p.late_entry else None
    programme = recorded_programme(records, data, p.population, delay)
    if p.late_entry and (records.edition - data.day).days > _REVISED_AFTER_DAYS:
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
