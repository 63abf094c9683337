"""Immunity from vaccination, at the slides' assumptions, as an input to other analyses."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.shared.immunity.doses import entered_late
from mitooshi.analyses.shared.immunity.programme import (
    Programme,
    noted,
    recorded_programme,
    stored_programme,
)
from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import NATION, WHOLE, region_label
from mitooshi.datasets.sources import PUBLIC, Source
from mitooshi.datasets.table import Dates
from mitooshi.errors import MissingDataError
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Floats
from mitooshi.models.beds.matrix import AGE_STARTS, OSAKA_NEXT_GENERATION
from mitooshi.models.vaccination import japan
from mitooshi.models.vaccination.ages import share_by_band
from mitooshi.models.vaccination.immunity import ENTRY_DELAY, immune_share, relative_eigenvalue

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
    data: Snapshot, dates: Dates, population: float | None = None
) -> ImmunityFactor:
    """The relative eigenvalue on each of `dates`, from the doses given up to the snapshot's day.

    `population` is needed only with a user's doses for a place that the census lacks.
    """
    programme = _programme(data, population)
    immune, notes = _immune_on(programme, dates, data.day)
    relative = relative_eigenvalue(1 - immune, np.asarray(OSAKA_NEXT_GENERATION))
    return ImmunityFactor(relative, programme.sources, notes)


def immune_shares(data: Snapshot, population: float | None = None) -> ImmuneShares:
    programme = _programme(data, population)
    immune, notes = _immune_on(programme, np.array([data.day], dtype="datetime64[D]"), data.day)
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


def _programme(data: Snapshot, population: float | None) -> Programme:
    """The place's own doses, else Japan's, else the stored curves."""
    # Left empty, `dataset` would let the sample's doses stand beside real cases.
    data = data.select(dataset=data.dataset or (PUBLIC,))

    def recorded(records: Records, at: Snapshot, typed: float | None) -> Programme:
        return recorded_programme(
            records, at, typed, ENTRY_DELAY if entered_late(records) else None
        )

    try:
        anywhere = data.select(place=()).doses()
    except MissingDataError:
        if data.day > japan.LAST_DAY + _GRACE:
            cause = message("immunity.error.stored_ended", day=japan.LAST_DAY)
            raise MissingDataError(cause, "dataset") from None
        return noted(stored_programme(data.day), message("immunity.note.stored"))
    if anywhere.regions == (WHOLE,) and anywhere.origin == "upload":
        return recorded(anywhere.until(data.day, data.place), data, population)
    try:
        return recorded(data.doses(), data, population)
    except MissingDataError as error:
        own = anywhere.origin == "upload" and error.parameter == "population"
        if own or not anywhere.covers((NATION,), "dose_1"):
            raise
    nation, place = data.select(place=(NATION,)), list(map(region_label, data.place))
    return noted(
        recorded(nation.doses(), nation, None), message("immunity.note.national", place=place)
    )
