"""Which of the files in view answer a request for some measures."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mitooshi.datasets.diseases import SIMULATED, disease_of
from mitooshi.datasets.library.joining import join_alike, with_notes
from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.records import Records
from mitooshi.datasets.sample.daily import sample_readings
from mitooshi.datasets.sources import Origin
from mitooshi.datasets.spelling import fold
from mitooshi.datasets.storage.file_cache import FileCache, FileVersion
from mitooshi.datasets.table import ALL
from mitooshi.errors import MissingDataError
from mitooshi.locales import message

# In a folder, the fullest source of each measure comes first and partial ones come last.
_PREFERRED = ("tokyo_patients", "mhlw_wide", "mhlw_long", "nhk", "bed_survey", "vrs", "israel")


class FileScope(NamedTuple):
    """What a request may see. `folders` are in order of precedence."""

    named: tuple[FileVersion, ...]
    folders: tuple[tuple[FileVersion, ...], ...]
    sample: bool


@dataclass(frozen=True)
class Query:
    """A file answers if it has any of `measures`. It brings its other measures of that kind."""

    measures: tuple[str, ...]
    series: str | None = None
    by_age: bool = False


def search(cache: FileCache, view: FileScope, request: Query) -> tuple[Records, ...]:
    """The answers, best first. Files that were named are never mixed with others."""
    if found := _answers(named_readings(cache, view), "upload", request):
        return _of_series(found, request)
    found, failures = _in_folders(cache, view, request)
    if found:
        notes = [message("data.note.unreadable", cause=error.cause) for error in failures]
        return _of_series([with_notes(records, notes) for records in found], request)
    if failures:
        raise type(failures[0])(failures[0].cause, failures[0].choices)
    if view.sample and request.series in (None, "sample"):
        found = _answers(list(sample_readings()), "sample", request)
    if not found:
        raise missing(request)
    return tuple(found)


def named_readings(cache: FileCache, view: FileScope) -> list[Reading]:
    return [_named(cache, version) for version in view.named]


def named_measures(cache: FileCache, view: FileScope) -> set[str]:
    return {name for reading in named_readings(cache, view) for name in reading.table.measures}


def missing(request: Query) -> MissingDataError:
    what = "data.kind.cases_by_age" if request.by_age else f"data.measure.{request.measures[0]}"
    return MissingDataError(message("data.missing.kind", what=message(what)), "dataset")


def no_such_series(series: str, held: Sequence[str]) -> MissingDataError:
    names = list(dict.fromkeys(held))[:25]
    return MissingDataError(
        message("data.missing.series", series=series[:60], held=names), "series"
    )


def _named(cache: FileCache, version: FileVersion) -> Reading:
    reading = cache.read(version)
    if isinstance(reading, ReadingError):
        raise type(reading)(reading.cause, reading.choices)
    return reading


def _in_folders(
    cache: FileCache, view: FileScope, request: Query
) -> tuple[list[Records], list[ReadingError]]:
    kinds = {MEASURES[name].kind for name in request.measures}
    found: list[Records] = []
    failures = []
    for versions in view.folders:
        read = [cache.read(version) for version in versions if kinds & cache.kinds(version)]
        failures += [item for item in read if isinstance(item, ReadingError)]
        readings = sorted((item for item in read if isinstance(item, Reading)), key=_preference)
        found += _answers(readings, "public", request)
    return found, failures


def _preference(reading: Reading) -> tuple[int, int, int]:
    table = reading.table
    rank = _PREFERRED.index(table.layout) if table.layout in _PREFERRED else len(_PREFERRED)
    return rank, -len(table.labels("region")), -table.edition.toordinal()


def _answers(readings: list[Reading], origin: Origin, request: Query) -> list[Records]:
    kinds = {MEASURES[name].kind for name in request.measures}
    # Counts by report date and by onset date are alternatives, not companions.
    unwanted = {"cases", "onsets"} - set(request.measures)
    by_series: dict[str, list[Records]] = {}
    for reading in (reading for reading in readings if kinds.intersection(reading.table.kinds)):
        rows: dict[str, list[int]] = {}
        for row, key in enumerate(reading.table.keys):
            if MEASURES[key.measure].kind in kinds and key.measure not in unwanted:
                rows.setdefault(key.series, []).append(row)
        for series, chosen in rows.items():
            table = reading.table.with_curves(chosen).trimmed()
            by_series.setdefault(series, []).append(Records(table, origin, (reading.source,)))
    joined = (records for alike in by_series.values() for records in join_alike(alike))
    return [records for records in joined if _serves(records, request)]


def _serves(records: Records, request: Query) -> bool:
    return any(
        key.measure in request.measures and not (request.by_age and key.age == ALL)
        for key in records.table.keys
    )


def _of_series(found: list[Records], request: Query) -> tuple[Records, ...]:
    if request.series is None:
        return tuple(found)
    exact = [records for records in found if records.series == request.series]
    chosen = exact or [records for records in found if fold(records.series) == fold(request.series)]
    if (
        not chosen
        and not request.series.startswith(SIMULATED)
        and (disease := disease_of(request.series))
    ):
        chosen = [records for records in found if disease_of(records.series) == disease]
    if not chosen:
        raise no_such_series(request.series, [records.series for records in found])
    return tuple(chosen)
