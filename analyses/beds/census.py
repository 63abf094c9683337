"""Finding patients and beds among files that differ in their days and in what "severe" means."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from analyses.combining import each_once, same_disease
from analyses.days import on_dates
from datasets.cases import CaseCounts
from datasets.library import Library
from datasets.records import Records
from datasets.regions import GROUPS, NATION, WHOLE, region_label
from datasets.table import Dates
from errors import InputError, MissingDataError
from locales import Message, message
from models.arrays import Floats

FRESH_DAYS = 14
BEDS_OF = {"hospitalised": "beds", "severe": "severe_beds"}
Place = tuple[str, ...]
"""Regions whose counts are added up."""


@dataclass(frozen=True)
class Count:
    """One measure for one place, from one source. `day` is that of the latest `value` in sight."""

    records: Records
    regions: Place
    measure: str
    curve: Floats
    day: date
    value: float

    def on(self, dates: Dates) -> Floats:
        return on_dates(self.records.dates, self.curve, dates)


class Census:
    """The files of patients and beds that go with some case counts."""

    def __init__(self, library: Library, dataset: Sequence[str], cases: CaseCounts) -> None:
        try:
            found = library.census(dataset)
        except MissingDataError:
            found = ()
        self._cases = cases
        self._sources = [records for records in found if goes_with(records, cases)]

    def sources(self, measure: str, definition: str = "auto") -> list[Records]:
        """`definition` is `national`, `local` (any other) or `auto` (any)."""
        return [
            records
            for records in self._sources
            if measure in records.measures and definition in ("auto", family_of(records))
        ]

    def last_day(self, place: Place) -> date | None:
        """The last day for which the files have all that they ever have of patients and beds."""
        ends = [
            [held.dates[-1] for held in self.sources(measure) if self.within(held, measure, place)]
            for measure in ("hospitalised", "severe", "admissions", "beds")
        ]
        return min((max(days).item() for days in ends if days), default=None)

    def within(self, records: Records, measure: str, place: Place) -> Place:
        """What this source calls the place; empty if it lacks it."""
        if records.covers(place, measure):
            return place
        return records.regions if is_taken_for_any(records, self._cases) else ()

    def latest(
        self, measure: str, place: Place, day: date, sources: Iterable[Records] | None = None
    ) -> Count | None:
        """The most recent count, unless it is over `FRESH_DAYS` old. Ties go to the first."""
        held = self.sources(measure) if sources is None else sources
        counts = filter(None, (self._count(records, measure, place, day) for records in held))
        fresh = [count for count in counts if (day - count.day).days <= FRESH_DAYS]
        return max(fresh, key=lambda count: count.day, default=None)

    def beds(self, target: str, place: Place, day: date, patients: Count | None) -> Count | None:
        """Severe beds come only from a source that shares the patients' definition.

        Beds seldom change, so those in the patients' own file hold until it gives others.
        """
        measure, own = BEDS_OF[target], patients.records if patients else None
        sources = self.sources(measure)
        if own in sources and own and (count := self._count(own, measure, place, day)):
            return count
        if target == "severe":
            definition = own.severe_definition if own else "unstated"
            alike = definition not in ("unstated", "prefectural")
            sources = [held for held in sources if alike and held.severe_definition == definition]
        return self.latest(measure, place, day, sources)

    def _count(self, records: Records, measure: str, place: Place, day: date) -> Count | None:
        if not (regions := self.within(records, measure, place)):
            return None
        curve = records.curve(measure, regions)
        seen = np.flatnonzero(np.isfinite(curve) & (records.dates <= np.datetime64(day)))
        if not seen.size:
            return None
        at = seen[-1]
        return Count(records, regions, measure, curve, records.dates[at].item(), float(curve[at]))


def family_of(records: Records) -> str:
    return "national" if records.severe_definition == "national" else "local"


def families(definition: str, place: Place) -> tuple[str, ...]:
    """The definitions to try in turn. Local ones differ, so a sum of regions avoids them."""
    if definition != "auto":
        return (definition,)
    return ("national", "local") if _is_sum(place) else ("local", "national")


def _is_sum(place: Place) -> bool:
    return len(place) > 1 or any(name in (NATION, *GROUPS) for name in place)


def goes_with(records: Records, cases: CaseCounts) -> bool:
    """One disease's patients say nothing of another's cases, nor simulated ones of real ones."""
    equally_real = (records.origin == "sample") == (cases.origin == "sample")
    return equally_real and same_disease(records, cases)


def is_taken_for_any(records: Records, cases: CaseCounts) -> bool:
    """A user's file of one region, where either it or the cases leave the region unnamed."""
    one = records.origin == "upload" and len(records.regions) == 1
    return one and (WHOLE,) in (records.regions, cases.regions)


def place_names(place: Place | None) -> list[Message | str]:
    """Typed figures, and a file with no region column, are of the user's own area."""
    if not place or place == (WHOLE,):
        return [message("hospitals.own_place")]
    return list(map(region_label, place))


def no_census(census: Census, measures: tuple[str, ...], place: Place, day: date) -> InputError:
    """A day can be corrected, so is not reported as missing data."""
    about = {"place": place_names(place)}
    held = (
        census.within(records, name, place) for name in measures for records in census.sources(name)
    )
    if any(held):
        return InputError(
            message("hospitals.error.stale", day=day, days=FRESH_DAYS, **about), "as_of"
        )
    return MissingDataError(message("hospitals.error.no_census", **about), "hospitalised")


def refuse_more_severe(hospitalised: float, severe: float, day: date, parameter: str) -> None:
    if severe > hospitalised:
        figures = {"severe": f"{severe:,.0f}", "hospitalised": f"{hospitalised:,.0f}"}
        raise InputError(message("hospitals.error.more_severe", day=day, **figures), parameter)


def file_notes(cases: CaseCounts, others: Iterable[Records]) -> list[Message]:
    """The repairs made to a user's files. The public files' known faults are in docs/data.md."""
    notes = list(cases.notes)
    for records in dict.fromkeys(others):
        own = records.origin == "upload"
        notes += [n for n in records.notes if own or n.key == "data.note.unreadable"]
    return each_once(notes)


def definition_note(definition: str, place: Place = ()) -> Message:
    """Every result with severe patients names the definition in use."""
    if definition in ("typed", "unstated"):
        return message(f"hospitals.definition.{definition}")
    if definition == "prefectural" and _is_sum(place):
        return message("hospitals.definition.summed")
    return message("hospitals.definition.named", definition=message(f"data.severe.{definition}"))
