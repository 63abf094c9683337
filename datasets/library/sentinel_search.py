"""Which of the files in view hold weekly reports, sentinel or notifiable."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.diseases import (
    AS_NOTIFIABLE,
    AS_SENTINEL,
    SIMULATED,
    disease_of,
    in_usual_order,
)
from mitooshi.datasets.library.search import FileScope, Query, named_readings, search
from mitooshi.datasets.lru_cache import LRUCache
from mitooshi.datasets.measures import DataKind, measures_of
from mitooshi.datasets.notifiable import NOTIFIABLE
from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.parsing.sentinel_editions import Editions, join_editions
from mitooshi.datasets.parsing.weekly_series import Diseases, notifiable_series, sentinel_series
from mitooshi.datasets.sources import Origin
from mitooshi.datasets.storage.file_cache import FileCache, FileVersion
from mitooshi.errors import MissingDataError
from mitooshi.locales import message

_HELD_BYTES, _ENTRY_BYTES = 100_000_000, 2_000_000
_SERIES: dict[DataKind, Callable[[Editions, Origin], Diseases]] = {
    "sentinel": sentinel_series,
    "notifiable": notifiable_series,
}
_CASE_KINDS = {"cases", *_SERIES}
_OPENS_ON = ("measles", "rubella", "pertussis", "syphilis")


def published_diseases(cache: FileCache, view: FileScope, kind: DataKind) -> Diseases:
    """Those of the named files, else of both folders together, since one continues the other."""
    named = named_readings(cache, view)
    if own := [reading for reading in named if kind in reading.table.kinds]:
        return _SERIES[kind](join_editions(own, measures_of(kind)), "upload")
    if any(_CASE_KINDS.intersection(reading.table.kinds) for reading in named):
        return {}
    if not (versions := _in_folders(cache, view, kind)):
        return {}
    join = partial(_joined, cache, versions, kind)
    return _SERIES[kind](cache.joined_weeks.get_or_make(kind, versions, join), "public")


def _joined(cache: FileCache, versions: list[FileVersion], kind: DataKind) -> tuple[Editions, bool]:
    """And whether they would read the same on a later day."""
    read = list(map(cache.read, versions))
    failures = [item for item in read if isinstance(item, ReadingError)]
    if not (readings := [item for item in read if isinstance(item, Reading)]):
        raise type(failures[0])(failures[0].cause, failures[0].choices)
    editions = join_editions(readings, measures_of(kind))
    unread = [message("data.note.unreadable", cause=error.cause) for error in failures]
    table = replace(editions.table, notes=(*unread, *editions.table.notes))
    lasting = not unread and all(note.key != "data.note.later_weeks" for note in table.notes)
    return replace(editions, table=table), lasting


class WeeklyReports:
    """The sentinel and the notifiable diseases, each kind read only when it is asked for."""

    def __init__(self, cache: FileCache) -> None:
        self._cache = cache
        self._held: LRUCache[Diseases] = LRUCache(_HELD_BYTES, fewest=4)

    def sentinel(self, view: FileScope) -> Diseases:
        return self._of_kind(view, "sentinel")

    def notifiable(self, view: FileScope) -> Diseases:
        return self._of_kind(view, "notifiable")

    def tidy(self, view: FileScope) -> Diseases:
        return self._kept(view, "tidy", lambda: tidy_diseases(self._cache, view))

    def among(self, view: FileScope, series: str | None) -> Diseases:
        """The diseases among which to look for a series. None is the first."""
        if (
            series
            and disease_of(series) in NOTIFIABLE
            and named(series, tuple(self.notifiable(view)))
        ):
            return self.notifiable(view)
        sentinel = self.sentinel(view)
        if sentinel and (series is None or named(series, tuple(sentinel))):
            return sentinel
        notifiable = self.notifiable(view)
        return (
            sentinel
            | {name: notifiable[name] for name in _OPENS_ON if name in notifiable}
            | notifiable
        )

    def names(self, view: FileScope) -> tuple[str, ...]:
        return (*self.sentinel(view), *self.notifiable(view))

    def _of_kind(self, view: FileScope, kind: DataKind) -> Diseases:
        return self._kept(view, kind, lambda: published_diseases(self._cache, view, kind))

    def _kept(self, view: FileScope, name: str, make: Callable[[], Diseases]) -> Diseases:
        return self._held.get_or_make(
            (view.named, view.folders, name),
            make,
            lambda held: _ENTRY_BYTES + sum(map(_size, held.values())),
        )


def _size(counts: CaseCounts) -> int:
    return 2 * counts.counts.nbytes + (0 if counts.by_age is None else counts.by_age.nbytes)


def tidy_diseases(cache: FileCache, view: FileScope) -> Diseases:
    """Weekly cases in anyone's own layout, if they come with their number of sites."""
    found: Diseases = {}
    with suppress(MissingDataError):
        for records in search(cache, view._replace(sample=False), Query(("cases",))):
            if records.step_days == 7 and "sites" in records.measures:
                found.setdefault(records.series, CaseCounts.from_records(records))
    return {name: counts for name, counts in found.items() if counts.sites is not None}


def names_in_folders(cache: FileCache, view: FileScope, *kinds: DataKind) -> tuple[str, ...]:
    """From the files' openings alone, so that a list of them slows no other analysis."""
    versions = _in_folders(cache, view, *(kinds or _SERIES))
    return in_usual_order({name for version in versions for name in cache.diseases(version)})


def named(series: str, held: tuple[str, ...]) -> str | None:
    """The held series that is meant, under any name of its disease."""
    if series in held:
        return series
    disease = None if series.startswith(SIMULATED) else disease_of(series)
    meant = (disease, (AS_SENTINEL | AS_NOTIFIABLE).get(disease or ""))
    return next(
        (name for one in filter(None, meant) for name in held if disease_of(name) == one), None
    )


def _in_folders(cache: FileCache, view: FileScope, *kinds: DataKind) -> list[FileVersion]:
    return [
        version
        for folder in view.folders
        for version in folder
        if not cache.kinds(version).isdisjoint(kinds)
    ]
