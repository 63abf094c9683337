"""What a result says of the files that it used."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from mitooshi.analyses.inputs.revision import revision_of
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.records import Records
from mitooshi.datasets.sources import Origin, Source
from mitooshi.datasets.table import UNNAMED
from mitooshi.locales import Message, message

_PRECEDENCE: tuple[Origin, ...] = ("sample", "upload", "public")
# The public files' other notes are of known repairs, which the docs list.
_ALWAYS_SHOWN = ("data.note.unreadable", "data.note.revised", "data.note.no_health_workers")


@dataclass(frozen=True)
class DataUsed:
    origin: Literal["published", "illustrative", "public", "upload", "sample"] = "published"
    sources: tuple[Source, ...] = ()
    last_day: date | None = None
    """The last day of data that the analysis saw."""
    revision: str | None = None
    """A short hash of the public counts among them."""


def data_used(parts: Sequence[CaseCounts | Records], last_day: date) -> DataUsed:
    """One simulated part marks the whole as simulated, and one of the user's as theirs."""
    origin = min((part.origin for part in parts), key=_PRECEDENCE.index)
    sources = dict.fromkeys(source for part in parts for source in part.sources)
    return DataUsed(origin, tuple(sources), last_day, revision_of(parts, last_day))


def file_notes(cases: CaseCounts, others: Iterable[Records]) -> list[Message]:
    """Every note on the cases and on a user's files, and whether public ones were mixed in."""
    notes = list(cases.notes)
    borrowed: list[str] = []
    for records in others:
        notes += [n for n in records.notes if records.origin == "upload" or n.key in _ALWAYS_SHOWN]
        if (cases.origin, records.origin) == ("upload", "public") and records.series != UNNAMED:
            borrowed += [source.name for source in records.sources]
    if borrowed:
        notes.append(message("inputs.borrowed", files=list(dict.fromkeys(borrowed))))
    # A message's values need not be hashable.
    return [note for at, note in enumerate(notes) if note not in notes[:at]]
