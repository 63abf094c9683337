"""Using several files in one result: which go together, and what is said of them."""

from collections.abc import Iterable, Sequence
from datetime import date

from analyses.core import DataUsed
from datasets.cases import CaseCounts
from datasets.records import Records
from datasets.sources import Origin
from datasets.table import UNNAMED
from locales import Message

_PRECEDENCE: tuple[Origin, ...] = ("sample", "upload", "public")


def same_disease(records: Records, cases: CaseCounts) -> bool:
    """A file that names no disease goes with any."""
    return records.series == cases.series or UNNAMED in (records.series, cases.series)


def data_used(parts: Sequence[CaseCounts | Records], last_day: date) -> DataUsed:
    """One simulated part marks the whole as simulated, and one of the user's as theirs."""
    origin = min((part.origin for part in parts), key=_PRECEDENCE.index)
    sources = dict.fromkeys(source for part in parts for source in part.sources)
    return DataUsed(origin, tuple(sources), last_day)


def each_once(notes: Iterable[Message]) -> list[Message]:
    """In order. A message's values need not be hashable."""
    listed = list(notes)
    return [note for at, note in enumerate(listed) if note not in listed[:at]]
