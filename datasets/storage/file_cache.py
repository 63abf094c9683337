"""A cache of parsed files, which notices a change by a file's size and time."""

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

from mitooshi.datasets.combining.batch import read_path
from mitooshi.datasets.lru_cache import LRUCache
from mitooshi.datasets.measures import DataKind
from mitooshi.datasets.parsing.limits import LIMITS
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.problems import ReadingError, problem
from mitooshi.datasets.parsing.reader import Reading, diseases_in, likely_kinds, read_file
from mitooshi.datasets.storage.joined_weeks import JoinedWeeks
from mitooshi.datasets.storage.receipts import read_receipt
from mitooshi.datasets.storage.uploads import UploadStore
from mitooshi.datasets.table import CurveTable, SharedKeys

Place = Literal["upload", "file", "data", "downloads"]
_UPLOAD_BYTES = 16_000_000
_FILE_BYTES = 200_000_000  # A folder may hold every weekly report since 2012.
_MOST_FILES = 16_384
_KEY_BYTES = 200
_NOT_DATA = (".md", ".pdf", ".py", ".html", ".png", ".jpg", ".ini", ".db")


class FileVersion(NamedTuple):
    """One state of one file."""

    place: Place
    path: Path
    state: tuple[int, ...]


_seen: ContextVar[dict[tuple[Place, Path], tuple[FileVersion, ...]]] = ContextVar("seen")


def version_of(place: Place, path: Path) -> FileVersion:
    try:
        return FileVersion(place, path, _state(path.stat()))
    except OSError:
        raise problem("cannot_open").in_file(str(path)) from None


def versions_in(place: Place, folder: Path | None) -> tuple[FileVersion, ...]:
    """The files directly in a folder, without hidden ones and Excel's locks."""
    if folder is None:
        return ()
    seen = _seen.get({})
    if (place, folder) not in seen:
        seen[place, folder] = _versions(place, folder, frozenset(_states_in(folder)))
    return seen[place, folder]


@contextmanager
def listing_once() -> Iterator[None]:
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
def _versions(
    place: Place, folder: Path, states: frozenset[tuple[str, tuple[int, ...]]]
) -> tuple[FileVersion, ...]:
    return tuple(FileVersion(place, folder / name, state) for name, state in sorted(states))


class FileCache:
    """Remembers what each state of a file held."""

    def __init__(self, store: UploadStore, options: ReadOptions | None) -> None:
        self._store, self._options = store, options
        self.joined_weeks = JoinedWeeks(store.results_folder.with_name("weekly"))
        self.kinds = lru_cache(maxsize=_MOST_FILES)(self._kinds)
        self.diseases = lru_cache(maxsize=_MOST_FILES)(lambda version: diseases_in(version.path))
        self.digest = lru_cache(maxsize=_MOST_FILES)(_content_digest)
        # Apart, so that visitors' uploads never cost everyone else a parse of the public files.
        self._uploads: LRUCache[Reading | ReadingError] = LRUCache(_UPLOAD_BYTES, fewest=3)
        self._files: LRUCache[Reading | ReadingError] = LRUCache(_FILE_BYTES, fewest=24)

    def read(self, version: FileVersion) -> Reading | ReadingError:
        recent = self._uploads if version.place == "upload" else self._files
        return recent.get_or_make(version, lambda: self._read(version), _size)

    def _kinds(self, version: FileVersion) -> set[DataKind]:
        return likely_kinds(version.path)

    def _read(self, version: FileVersion) -> Reading | ReadingError:
        if version.place == "upload":
            return self._store.load_path(version.path)
        try:
            if version.place == "file":
                return read_path(version.path, self._options)
            reading = read_file(version.path, provenance="local")
        except ReadingError as error:
            # A copy, since the traceback would keep the whole file in memory.
            return type(error)(error.cause, error.choices)
        source = read_receipt(version.path, reading.source.sha256)
        return replace(reading, source=source) if source else reading


def table_bytes(table: CurveTable) -> int:
    return table.values.nbytes + table.suppressed.nbytes + _KEY_BYTES * len(table.keys)


def _size(reading: Reading | ReadingError) -> int:
    if not isinstance(reading, Reading):
        return _KEY_BYTES
    table = reading.table
    shared = isinstance(table.keys, SharedKeys)  # They would be most of a week's size.
    return 2 * table.values.nbytes if shared else table_bytes(table)


def _content_digest(version: FileVersion) -> str:
    """A file that is too large to be read counts by its size alone."""
    if version.state[0] > LIMITS["bytes"]:
        return str(version.state[0])
    try:
        with version.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "unreadable"


def _state(status: os.stat_result) -> tuple[int, ...]:
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns
