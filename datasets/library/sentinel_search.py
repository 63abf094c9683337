"""Which of the files in view hold weekly sentinel reports."""

from contextlib import suppress

from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.diseases import SIMULATED, disease_of, in_usual_order
from mitooshi.datasets.library.search import FileScope, Query, named_readings, search
from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.parsing.sentinel_editions import Diseases, by_disease
from mitooshi.datasets.storage.file_cache import FileCache, FileVersion
from mitooshi.errors import MissingDataError
from mitooshi.locales import message


def published_diseases(cache: FileCache, view: FileScope) -> Diseases:
    """Those of the named files, else of both folders together, since one continues the other."""
    named = named_readings(cache, view)
    if own := [reading for reading in named if "sentinel" in reading.table.kinds]:
        return by_disease(own, "upload", ())
    if any("cases" in reading.table.kinds for reading in named):
        return {}
    read = [cache.read(version) for version in _in_folders(cache, view)]
    failures = [item for item in read if isinstance(item, ReadingError)]
    if readings := [item for item in read if isinstance(item, Reading)]:
        notes = [message("data.note.unreadable", cause=error.cause) for error in failures]
        return by_disease(readings, "public", notes)
    if failures:
        raise type(failures[0])(failures[0].cause, failures[0].choices)
    return {}


def tidy_diseases(cache: FileCache, view: FileScope) -> Diseases:
    """Weekly cases in anyone's own layout, if they come with their number of sites."""
    found: Diseases = {}
    with suppress(MissingDataError):
        for records in search(cache, view._replace(sample=False), Query(("cases",))):
            if records.step_days == 7 and "sites" in records.measures:
                found.setdefault(records.series, CaseCounts.from_records(records))
    return {name: counts for name, counts in found.items() if counts.sites is not None}


def names_in_folders(cache: FileCache, view: FileScope) -> tuple[str, ...]:
    """From the files' openings alone, so that a list of them slows no other analysis."""
    versions = _in_folders(cache, view)
    return in_usual_order({name for version in versions for name in cache.diseases(version)})


def named(series: str, held: tuple[str, ...]) -> str | None:
    """The held series that is meant, under any name of its disease."""
    if series in held:
        return series
    disease = None if series.startswith(SIMULATED) else disease_of(series)
    return next((name for name in held if disease and disease_of(name) == disease), None)


def _in_folders(cache: FileCache, view: FileScope) -> list[FileVersion]:
    return [
        version
        for folder in view.folders
        for version in folder
        if "sentinel" in cache.kinds(version)
    ]
