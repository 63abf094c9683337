"""The files in view, noticed by their size and time and parsed only when wanted."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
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
from datasets.recent import Recent
from datasets.store import Store
from datasets.table import Table

Place = Literal["upload", "file", "data", "downloads"]
_UPLOAD_BYTES = 16_000_000
_FILE_BYTES = 160_000_000  # A folder may hold a report for every week of ten years.
_KEY_BYTES = 200
_NOT_DATA = (".md", ".pdf", ".py", ".html", ".png", ".jpg", ".ini", ".db")


class Stamp(NamedTuple):
    """One state of one file."""

    place: Place
    path: Path
    state: tuple[int, ...]


_seen: ContextVar[dict[tuple[Place, Path], tuple[Stamp, ...]]] = ContextVar("seen")


def stamp_of(place: Place, path: Path) -> Stamp:
    try:
        return Stamp(place, path, _state(path.stat()))
    except OSError:
        raise problem("cannot_open").in_file(str(path)) from None


def stamps_in(place: Place, folder: Path | None) -> tuple[Stamp, ...]:
    """The files directly in a folder, without hidden ones and Excel's locks."""
    if folder is None:
        return ()
    seen = _seen.get({})
    if (place, folder) not in seen:
        seen[place, folder] = _stamps(place, folder, frozenset(_states_in(folder)))
    return seen[place, folder]


@contextmanager
def looking_once() -> Iterator[None]:
    """Within this, each folder is listed once. One request would otherwise do so many times."""
    token = _seen.set({})
    try:
        yield
    finally:
        _seen.reset(token)


def _states_in(folder: Path) -> Iterator[tuple[str, tuple[int, ...]]]:
    """Every request looks, so this makes no Path."""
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
    """Remembers what each state of a file held."""

    def __init__(self, store: Store, options: ReadOptions | None) -> None:
        self._store, self._options = store, options
        self.kinds = lru_cache(maxsize=4096)(self._kinds)
        self.diseases = lru_cache(maxsize=4096)(lambda stamp: diseases_in(stamp.path))
        self.digest = lru_cache(maxsize=4096)(_content_digest)
        # Apart, so that visitors' uploads never cost everyone else a parse of the public files.
        self._uploads: Recent[Reading | ReadingError] = Recent(_UPLOAD_BYTES, fewest=3)
        self._files: Recent[Reading | ReadingError] = Recent(_FILE_BYTES, fewest=24)

    def read(self, stamp: Stamp) -> Reading | ReadingError:
        recent = self._uploads if stamp.place == "upload" else self._files
        return recent.get_or_make(stamp, lambda: self._read(stamp), _size)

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


def table_bytes(table: Table) -> int:
    return table.values.nbytes + table.suppressed.nbytes + _KEY_BYTES * len(table.keys)


def _size(reading: Reading | ReadingError) -> int:
    return table_bytes(reading.table) if isinstance(reading, Reading) else _KEY_BYTES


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
