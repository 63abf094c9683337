"""Finding a place's vaccination programme: its doses, its population and where both came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

import numpy as np

from analyses.vaccination import stored
from analyses.vaccination.doses import FirstDoses, first_doses
from analyses.vaccination.population import census_population, like_japan
from datasets.library import PUBLIC, Library
from datasets.records import Records
from datasets.regions import NATION, region_label
from datasets.sources import Source
from errors import MissingDataError
from locales import Message, message
from locales.numbers import percent
from models.arrays import Floats
from models.delays import Distribution


@dataclass(frozen=True)
class People:
    by_age: Floats
    sources: tuple[Source, ...] = ()
    notes: tuple[Message, ...] = ()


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


def best_doses(library: Library, dataset: Sequence[str], regions: Sequence[str]) -> Records:
    """Of the sources for these regions, the one with the finest ages."""
    found = library.find(("dose_1",), dataset, regions=regions)
    return max(found, key=lambda records: len(records.ages))


def find_people(
    library: Library, dataset: Sequence[str], regions: tuple[str, ...], given: float | None
) -> People:
    """The census's, else the number given. That number also rescales the census's."""
    try:
        census = library.population(dataset or (PUBLIC,), regions)
    except MissingDataError:
        if regions == (NATION,):
            return People(like_japan(given) if given else stored.stored_population())
        if given:
            return People(like_japan(given), notes=(message("immunity.note.age_mix"),))
        cause = message("immunity.error.population", place=list(map(region_label, regions)))
        raise MissingDataError(cause, "population") from None
    by_age = census_population(census, regions)
    return People(by_age * (given / by_age.sum() if given else 1), census.sources)


def recorded_programme(
    records: Records,
    regions: tuple[str, ...],
    people: People,
    as_of: date,
    entry_delay: Distribution | None,
) -> Programme:
    doses = first_doses(records, regions, people.by_age, as_of, entry_delay)
    sources = tuple(dict.fromkeys((*records.sources, *people.sources)))
    return Programme(doses, people.by_age, records.origin, sources, (*doses.notes, *people.notes))


def stored_programme(as_of: date) -> Programme:
    days = int(np.clip((as_of - stored.FIRST_DAY).days + 1, 0, stored.DAYS))
    by_age = np.diff(stored.stored_vaccinated(), prepend=0)[:, :days]
    dates = np.datetime64(stored.FIRST_DAY) + np.arange(days)
    doses = FirstDoses(dates, by_age.sum(axis=0), by_age, ())
    return Programme(doses, stored.stored_population(), "published", (stored.SOURCE,), ())


def noted(programme: Programme, note: Message) -> Programme:
    return replace(programme, notes=(note, *programme.notes))
