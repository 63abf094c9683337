"""Which of the files in view hold weekly sentinel reports."""

from contextlib import suppress

from datasets.cases import CaseCounts
from datasets.diseases import SIMULATED, disease_of, in_usual_order
from datasets.problems import ReadingError
from datasets.reader import Reading
from datasets.search import Request, View, named_readings, search
from datasets.sentinel import Diseases, by_disease
from datasets.shelves import Shelves, Stamp
from errors import MissingDataError
from locales import message


def published_diseases(shelves: Shelves, view: View) -> Diseases:
    """Those of the named files, else of both folders together, since one continues the other."""
    named = named_readings(shelves, view)
    if own := [reading for reading in named if "sentinel" in reading.table.kinds]:
        return by_disease(own, "upload", ())
    if any("cases" in reading.table.kinds for reading in named):
        return {}
    read = [shelves.read(stamp) for stamp in _in_folders(shelves, view)]
    failures = [item for item in read if isinstance(item, ReadingError)]
    if readings := [item for item in read if isinstance(item, Reading)]:
        notes = [message("data.note.unreadable", cause=error.cause) for error in failures]
        return by_disease(readings, "public", notes)
    if failures:
        raise type(failures[0])(failures[0].cause, failures[0].choices)
    return {}


def tidy_diseases(shelves: Shelves, view: View) -> Diseases:
    """Weekly cases in anyone's own layout, if they come with their number of sites."""
    found: Diseases = {}
    with suppress(MissingDataError):
        for records in search(shelves, view._replace(sample=False), Request(("cases",))):
            if records.step_days == 7 and "sites" in records.measures:
                found.setdefault(records.series, CaseCounts.from_records(records))
    return {name: counts for name, counts in found.items() if counts.sites is not None}


def names_in_folders(shelves: Shelves, view: View) -> tuple[str, ...]:
    """From the files' openings alone, so that a list of them slows no other analysis."""
    stamps = _in_folders(shelves, view)
    return in_usual_order({name for stamp in stamps for name in shelves.diseases(stamp)})


def named(series: str, held: tuple[str, ...]) -> str | None:
    """The held series that is meant, under any name of its disease."""
    if series in held:
        return series
    disease = None if series.startswith(SIMULATED) else disease_of(series)
    return next((name for name in held if disease and disease_of(name) == disease), None)


def _in_folders(shelves: Shelves, view: View) -> list[Stamp]:
    return [
        stamp for folder in view.folders for stamp in folder if "sentinel" in shelves.kinds(stamp)
    ]
