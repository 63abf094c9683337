"""The files in view, noticed by their size and time and parsed only when wanted."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from stat import S_ISREG
from typing import Literal, NamedTuple

from datasets.limits import LIMITS
from datasets.measures import Kind
from datasets.options import ReadOptions
from datasets.problems import ReadingError, problem
from datasets.reader import Reading, diseases_in, likely_kinds, read_file
from datasets.receipts import read_receipt
from datasets.store import Store

Place = Literal["upload", "file", "data", "downloads"]
_WEEKLY_REPORT_BYTES = 32_000
_NOT_DATA = (".md", ".pdf", ".py", ".html", ".png", ".jpg", ".ini", ".db")


class Stamp(NamedTuple):
    """One state of one file."""

    place: Place
    path: Path
    state: tuple[int, ...]


def stamp_of(place: Place, path: Path) -> Stamp:
    try:
        return Stamp(place, path, _state(path.stat()))
    except OSError:
        raise problem("cannot_open").in_file(str(path)) from None


def stamps_in(place: Place, folder: Path | None) -> tuple[Stamp, ...]:
    """The files directly in a folder, without hidden ones and Excel's locks."""
    return _stamps(place, folder, frozenset(_states_in(folder))) if folder else ()


def _states_in(folder: Path) -> Iterator[tuple[str, tuple[int, ...]]]:
    """Every request looks, several times, so this makes no Path."""
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if not (entry.name.startswith((".", "~$")) or entry.name.lower().endswith(_NOT_DATA)):
                try:
                    status = entry.stat()
                except OSError:
                    continue
                if S_ISREG(status.st_mode):
                    yield entry.name, _state(status)


@lru_cache(maxsize=8)
def _stamps(
    place: Place, folder: Path, states: frozenset[tuple[str, tuple[int, ...]]]
) -> tuple[Stamp, ...]:
    return tuple(Stamp(place, folder / name, state) for name, state in sorted(states))


class Shelves:
    """Remembers what each state of a file held. Two threads may parse one file, harmlessly."""

    def __init__(self, store: Store, options: ReadOptions | None) -> None:
        self._store, self._options = store, options
        self.kinds = lru_cache(maxsize=4096)(self._kinds)
        self.diseases = lru_cache(maxsize=4096)(lambda stamp: diseases_in(stamp.path))
        self.digest = lru_cache(maxsize=4096)(_content_digest)
        self._large = lru_cache(maxsize=48)(self._read)
        self._small = lru_cache(maxsize=600)(self._read)

    def read(self, stamp: Stamp) -> Reading | ReadingError:
        """A folder may hold a report for every week of ten years, and each is small."""
        weekly = stamp.place != "upload" and stamp.state[0] < _WEEKLY_REPORT_BYTES
        return (self._small if weekly and self.kinds(stamp) == {"sentinel"} else self._large)(stamp)

    def _kinds(self, stamp: Stamp) -> set[Kind]:
        return likely_kinds(stamp.path)

    def _read(self, stamp: Stamp) -> Reading | ReadingError:
        if stamp.place == "upload":
            return self._store.load(stamp.path.name.partition(".")[0])
        try:
            if stamp.place == "file":
                return read_file(stamp.path, self._options)
            reading = read_file(stamp.path, provenance="local")
        except ReadingError as error:
            # A copy, since the traceback would keep the whole file in memory.
            return type(error)(error.cause, error.choices)
        source = read_receipt(stamp.path, reading.source.sha256)
        return replace(reading, source=source) if source else reading


def _content_digest(stamp: Stamp) -> str:
    """A file that is too large to be read counts by its size alone."""
    if stamp.state[0] > LIMITS["bytes"]:
        return str(stamp.state[0])
    try:
        with stamp.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "unreadable"


def _state(status: os.stat_result) -> tuple[int, ...]:
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns
