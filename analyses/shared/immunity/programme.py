"""Finding a place's vaccination programme: its doses, its population and where both came from."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

import numpy as np

from mitooshi.analyses.inputs import Population, Snapshot
from mitooshi.analyses.shared.immunity.doses import FirstDoses, first_doses
from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import NATION, region_label
from mitooshi.datasets.sources import Source
from mitooshi.errors import MissingDataError
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import percent
from mitooshi.models.arrays import Floats
from mitooshi.models.delays import Distribution
from mitooshi.models.vaccination import japan

_STORED = Source("Curves fitted to first doses by age", "Kayano et al. 2023", "conversion", "")


@dataclass(frozen=True)
class Programme:
    doses: FirstDoses
    population: Floats
    origin: Literal["published", "public", "upload", "sample"]
    sources: tuple[Source, ...]
    notes: tuple[Message, ...]

    def vaccinated(self) -> tuple[Floats, tuple[Message, ...]]:
        """People with a first dose, [year of age, day], and a warning if that had to be capped."""
        given, room = self.doses.by_age.cumsum(axis=1), self.population[:, None]
        capped = np.clip(given, 0, room)
        over = given > room * (1 + 1e-9)
        if not over.any():
            return capped, ()
        ages = np.flatnonzero(over.any(axis=1))
        warning = message(
            "immunity.note.capped",
            youngest=int(ages[0]),
            oldest=int(ages[-1]),
            day=self.doses.dates[over.any(axis=0).argmax()].item(),
            lost=percent((given - capped).sum(axis=0).max() / given.sum(axis=0).max()),
        )
        return capped, (warning,)


def dose_population(data: Snapshot, typed: float | None) -> Population:
    if (people := data.population(typed)) is None:
        cause = message("immunity.error.population", place=list(map(region_label, data.place)))
        raise MissingDataError(cause, "population")
    return people


def recorded_programme(
    records: Records, data: Snapshot, typed: float | None, entry_delay: Distribution | None
) -> Programme:
    """From the place's doses in `records`. `typed` is a population that the user gave."""
    people = dose_population(data, typed)
    doses = first_doses(records, data.place, people.by_age, entry_delay)
    sources = dict.fromkeys(
        source for held in (records, *people.records) for source in held.sources
    )
    assumed = (
        [] if people.records or data.place == (NATION,) else [message("immunity.note.age_mix")]
    )
    return Programme(doses, people.by_age, records.origin, tuple(sources), (*doses.notes, *assumed))


def stored_programme(as_of: date) -> Programme:
    days = int(np.clip((as_of - japan.FIRST_DAY).days + 1, 0, japan.DAYS))
    by_age = np.diff(japan.vaccinated_by_age(), prepend=0)[:, :days]
    dates = np.datetime64(japan.FIRST_DAY) + np.arange(days)
    doses = FirstDoses(dates, by_age.sum(axis=0), by_age, ())
    return Programme(doses, japan.population_by_age(), "published", (_STORED,), ())


def noted(programme: Programme, note: Message) -> Programme:
    return replace(programme, notes=(note, *programme.notes))
