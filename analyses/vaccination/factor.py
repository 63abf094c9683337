"""Immunity from vaccination, at the slides' assumptions, as an input to other analyses."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from analyses.vaccination import stored
from analyses.vaccination.doses import entered_late
from analyses.vaccination.programme import (
    Programme,
    best_doses,
    find_people,
    noted,
    recorded_programme,
    stored_programme,
)
from datasets.library import PUBLIC, SAMPLE, Library
from datasets.records import Records
from datasets.regions import NATION, SAMPLE_REGIONS, WHOLE, default_region, region_label
from datasets.sources import Source
from datasets.table import Dates
from errors import MissingDataError
from locales import Message, message
from models.arrays import Floats
from models.beds.matrix import AGE_STARTS, OSAKA_NEXT_GENERATION
from models.vaccination.ages import share_by_band
from models.vaccination.immunity import ENTRY_DELAY, immune_share, relative_eigenvalue

# Doses add little immunity in their first two weeks, so records may end that much early.
_GRACE = timedelta(days=14)
_SETTLED_DAYS = 120
_WANING_AFTER = np.timedelta64(300, "D")


@dataclass(frozen=True)
class ImmunityFactor:
    relative: Floats
    """Transmission as a share of what it would be with no vaccination."""
    sources: tuple[Source, ...]
    notes: tuple[Message, ...]


@dataclass(frozen=True)
class ImmuneShares:
    by_age: Floats
    """0–19, 20–39, 40–59 and 60+."""
    sources: tuple[Source, ...]
    notes: tuple[Message, ...]


def immunity_factor(
    library: Library,
    dataset: Sequence[str],
    regions: Sequence[str],
    dates: Dates,
    as_of: date,
    population: float | None = None,
) -> ImmunityFactor:
    """The relative eigenvalue on each of `dates`, from the doses given up to `as_of`.

    `population` is needed only with a user's doses for a place that the census lacks.
    """
    programme = _programme(library, dataset, tuple(regions), as_of, population)
    immune, notes = _immune_on(programme, dates, as_of)
    relative = relative_eigenvalue(1 - immune, np.asarray(OSAKA_NEXT_GENERATION))
    return ImmunityFactor(relative, programme.sources, notes)


def immune_shares(
    library: Library,
    dataset: Sequence[str],
    regions: Sequence[str],
    day: date,
    population: float | None = None,
) -> ImmuneShares:
    programme = _programme(library, dataset, tuple(regions), day, population)
    immune, notes = _immune_on(programme, np.array([day], dtype="datetime64[D]"), day)
    return ImmuneShares(immune[0], programme.sources, notes)


def _immune_on(
    programme: Programme, dates: Dates, as_of: date
) -> tuple[Floats, tuple[Message, ...]]:
    """[date, age]."""
    days = programme.doses.dates
    if not days.size:
        none_yet = message("immunity.note.none_yet", day=as_of)
        return np.zeros((len(dates), len(AGE_STARTS))), (none_yet,)
    vaccinated, notes = programme.vaccinated()
    coverage = share_by_band(vaccinated, programme.population, AGE_STARTS)
    coverage = np.pad(np.pad(coverage, ((0, 0), (0, _SETTLED_DAYS)), "edge"), ((0, 0), (1, 0)))
    index = np.clip((dates - days[0]).astype(int) + 1, 0, coverage.shape[1] - 1)
    if as_of - days[-1].item() > _GRACE:
        notes += (message("immunity.note.ended", day=days[-1].item()),)
    if np.datetime64(as_of) - days[0] > _WANING_AFTER:
        notes += (message("immunity.note.waning"),)
    return immune_share(coverage)[:, index].T, (*programme.notes, *notes)


def _programme(
    library: Library,
    dataset: Sequence[str],
    regions: tuple[str, ...],
    as_of: date,
    population: float | None,
) -> Programme:
    """The place's own doses, else Japan's, else the stored curves."""
    # Left empty, `dataset` would let the sample's doses stand beside real cases.
    dataset = dataset or ((SAMPLE,) if _is_sample(library, regions) else (PUBLIC,))

    def recorded(records: Records, held: tuple[str, ...], place: tuple[str, ...]) -> Programme:
        people = find_people(library, dataset, place, population if place == own else None)
        delay = ENTRY_DELAY if entered_late(records) else None
        return recorded_programme(records, held, people, as_of, delay)

    try:
        anywhere = best_doses(library, dataset, ())
    except MissingDataError:
        if as_of > stored.LAST_DAY + _GRACE:
            cause = message("immunity.error.stored_ended", day=stored.LAST_DAY)
            raise MissingDataError(cause, "dataset") from None
        return noted(stored_programme(as_of), message("immunity.note.stored"))
    own = regions or (default_region(anywhere.regions),)
    if anywhere.regions == (WHOLE,) and anywhere.origin == "upload":
        return recorded(anywhere, (WHOLE,), own)
    try:
        return recorded(best_doses(library, dataset, own), own, own)
    except MissingDataError as error:
        if anywhere.origin == "upload" and error.parameter == "population":
            raise
        if not anywhere.covers((NATION,), "dose_1"):
            raise
    national = recorded(best_doses(library, dataset, (NATION,)), (NATION,), (NATION,))
    return noted(national, message("immunity.note.national", place=list(map(region_label, own))))


def _is_sample(library: Library, regions: tuple[str, ...]) -> bool:
    invented = bool(regions) and set(regions) <= set(SAMPLE_REGIONS)
    return invented and library.cases().origin == "sample"
