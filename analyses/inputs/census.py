"""Patients and beds, from files that differ in their days and in what "severe" means."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, lru_cache

import numpy as np

from mitooshi.analyses.inputs.cases import Place, place_names
from mitooshi.analyses.inputs.days import FRESH_DAYS as FRESH_DAYS
from mitooshi.analyses.inputs.days import on_dates, stock_on
from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import GROUPS, NATION
from mitooshi.datasets.table import CurveTable, Dates, Key
from mitooshi.locales import Message, message, numbers
from mitooshi.models import omicron
from mitooshi.models.arrays import Flags, Floats
from mitooshi.models.beds.faults import find_false_zeros
from mitooshi.models.beds.tokyo import PRESETS

BEDS_OF = {"hospitalised": "beds", "severe": "severe_beds"}
_BEDS_HOLD_DAYS = 56
_RECENT_DAYS = 35  # Faults are left out, and named, this far back.
_COUNTING_SLACK = 2  # Two surveys of one day are taken at different hours.


@dataclass(frozen=True)
class Count:
    """One measure for one place, from one source. `day` is that of its latest `value`."""

    records: Records
    place: Place
    measure: str
    curve: Floats
    day: date
    value: float

    def on(self, dates: Dates) -> Floats:
        return on_dates(self.records.dates, self.curve, dates)

    def in_hindsight(self, dates: Dates) -> Floats:
        """What the same source went on to count. It may feed no estimate."""
        whole = self.records.hindsight
        return on_dates(whole.dates, whole.curve(self.measure, self.place), dates)


@dataclass(frozen=True)
class Census:
    """A place's patients and beds as they were known on a day. `files` are best first."""

    files: tuple[Records, ...]
    place: Place
    day: date

    def at(self, place: Place) -> "Census":
        return replace(self, place=place)

    def until(self, day: date) -> "Census":
        return self if day >= self.day else Census(_until(self.files, day), self.place, day)

    def sources(self, measure: str, definition: str = "auto") -> list[Records]:
        """Those that have it for any place. `definition` is `national`, `local` or `auto` (any)."""
        return [
            records
            for records in self.files
            if measure in records.measures
            and definition != ("local" if records.severe_definition == "national" else "national")
        ]

    def covering(self, measure: str) -> list[Records]:
        return [records for records in self.sources(measure) if records.covers(self.place, measure)]

    def definitions(self, asked: str) -> tuple[str, ...]:
        """Those to try in turn. Local ones differ, so a sum of regions avoids them."""
        if asked != "auto":
            return (asked,)
        return ("national", "local") if is_sum(self.place) else ("local", "national")

    def definition_of(self, records: Records) -> str | None:
        """What "severe" means in a source here. None where adding up regions would mix meanings."""
        if records.severe_definition != "prefectural":
            return records.severe_definition
        return (
            None if is_sum(self.place) else "tokyo" if self.place == ("Tokyo",) else "prefectural"
        )

    def last_day(self) -> date | None:
        """The last day for which the files have all that they ever have of patients and beds."""
        measures = ("hospitalised", "severe", "admissions", "beds")
        ends = [[held.dates[-1] for held in self.covering(measure)] for measure in measures]
        return min((max(days).item() for days in ends if days), default=None)

    def latest(
        self, measure: str, sources: Iterable[Records] | None = None, days: int = FRESH_DAYS
    ) -> Count | None:
        """The most recent count, unless it is over so many `days` old. Ties go to the first."""
        held = self.sources(measure) if sources is None else sources
        counts = filter(None, (self._count(records, measure) for records in held))
        counts = filter(lambda count: not self._conflict(count.records, measure), counts)
        fresh = [count for count in counts if (self.day - count.day).days <= days]
        return max(fresh, key=lambda count: count.day, default=None)

    def spanning(self, measure: str, dates: Dates) -> Iterator[tuple[Records, Floats]]:
        """Each source whose counts span `dates`, best first, with its counts on them."""
        for records in self.covering(measure):
            counted = stock_on(records.dates, self._screened(records, measure), dates)
            if counted is not None and not self._conflict(records, measure):
                yield records, counted

    def beds(self, ward: str, patients: Records | None) -> Count | None:
        """Beds in the patients' own file hold until it gives others, and any others for 8 weeks.

        Severe beds come only from a source that shares the patients' definition.
        """
        measure = BEDS_OF[ward]
        if not (found := patients and self._count(patients.until(self.day), measure)):
            sources = self.sources(measure)
            if ward == "severe":
                definition = patients and self.definition_of(patients)
                alike = definition not in ("unstated", "prefectural")
                sources.append(_tokyo_severe_beds().until(self.day))
                sources = [
                    held for held in sources if alike and held.severe_definition == definition
                ]
            found = self.latest(measure, sources, _BEDS_HOLD_DAYS)
        return found if found and found.value else None

    def stale_notes(self, beds: Iterable[Count | None]) -> Iterator[Message]:
        for count in beds:
            if count and (self.day - count.day).days > FRESH_DAYS:
                what = message(f"data.measure.{count.measure}")
                yield message("inputs.old_beds", what=what, day=count.day)

    def fault_notes(self) -> Iterator[Message]:
        """Name the zeros that were taken as unreported, and the files that were passed over."""
        days: set[date] = set()
        for ward in BEDS_OF:
            for records in self.covering(ward):
                days.update(records.dates[self._false_zeros(records, ward)].tolist())
                if conflict := self._conflict(records, ward):
                    yield conflict
        if days:
            yield message("inputs.census.false_zeros", days=sorted(days)[-7:])

    def _screened(self, records: Records, measure: str) -> Floats:
        curve = records.curve(measure, self.place)
        if measure not in BEDS_OF or not (curve[self._recent(records)] == 0).any():
            return curve
        return np.where(self._false_zeros(records, measure), np.nan, curve)

    def _recent(self, records: Records) -> slice:
        first = np.datetime64(self.day) - np.timedelta64(_RECENT_DAYS, "D")
        return slice(int(np.searchsorted(records.dates, first)), None)

    def _false_zeros(self, records: Records, ward: str) -> Flags:
        """A day on which nobody is said to be in hospital has no count of the severe either."""
        found, recent = np.zeros(len(records.dates), dtype=np.bool_), self._recent(records)
        for measure in {ward, "hospitalised"}:
            if records.covers(self.place, measure):
                patients = records.curve(measure, self.place)[recent]
                found[recent] |= find_false_zeros(patients, records.step_days)
        return np.asarray(found & (records.curve(ward, self.place) == 0))

    def _conflict(self, records: Records, measure: str) -> Message | None:
        """Why a file's severe patients cannot be used: another has fewer in hospital in all.

        A file that contradicts itself is not passed over, since its author can correct it.
        """
        if measure != "severe" or records.covers(self.place, "hospitalised"):
            return None
        hospital = self.latest("hospitalised")
        if not hospital or hospital.records.origin != records.origin:
            return None
        dates = records.dates[recent := self._recent(records)]
        severe, in_hospital = records.curve(measure, self.place)[recent], hospital.on(dates)
        slack = np.where(dates == np.datetime64(hospital.day), 0, _COUNTING_SLACK)
        if not (over := np.flatnonzero(severe > in_hospital + slack)).size:
            return None
        return message(
            "inputs.census.conflict",
            files=[source.name for source in records.sources],
            place=place_names(self.place),
            day=dates[over[-1]].item(),
            severe=numbers.count(severe[over[-1]]),
            hospitalised=numbers.count(in_hospital[over[-1]]),
        )

    def _count(self, records: Records, measure: str) -> Count | None:
        if not records.covers(self.place, measure):
            return None
        curve = self._screened(records, measure)
        if not (known := np.flatnonzero(np.isfinite(curve))).size:
            return None
        day, value = records.dates[known[-1]].item(), float(curve[known[-1]])
        return Count(records, self.place, measure, curve, day, value)


@lru_cache(maxsize=8)  # A forecast of every region asks for the same day again and again.
def _until(files: tuple[Records, ...], day: date) -> tuple[Records, ...]:
    return tuple(records.until(day) for records in files)


def is_sum(place: Place) -> bool:
    return len(place) > 1 or any(name in (NATION, *GROUPS) for name in place)


@cache
def _tokyo_severe_beds() -> Records:
    """No public file has them by Tokyo's own definition, but three of the documents print them."""
    printed = {preset.day: preset.severe_beds for preset in PRESETS.values()}
    printed[omicron.TOKYO.last_day] = omicron.TOKYO.severe.beds
    days = np.array(list(printed), dtype="datetime64[D]")
    dates = np.arange(days[0], days[-1] + 1)
    beds = on_dates(days, np.array([list(printed.values())], dtype=float), dates)
    keys, hidden = (Key("severe_beds", "Tokyo"),), np.zeros(beds.shape, dtype=bool)
    return Records(CurveTable("published", keys, dates, 1, beds, hidden, (), "tokyo"), "public", ())
