"""Counters for `limits` in one small file, which all that share the uploads share too."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from threading import Lock

from filelock import FileLock
from limits.storage import Storage
from pydantic import TypeAdapter, ValidationError

_Counts = dict[str, tuple[int, float]]
"""Each key's count, and when it lapses."""
_FORMAT = TypeAdapter(_Counts)
_LOCK_SECONDS = 5


class SharedCounts(Storage):
    """While the file cannot be read or written, each process goes on counting by itself."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        self._counts: _Counts = {}
        self._threads = Lock()

    @property
    def base_exceptions(self) -> type[Exception]:
        return OSError

    def incr(self, key: str, expiry: int, amount: int = 1) -> int:
        with self._current() as counts:
            count, lapses = counts.get(key, (0, time.time() + expiry))
            counts[key] = (count + amount, lapses)
        return count + amount

    def get(self, key: str) -> int:
        with self._current() as counts:
            return counts.get(key, (0, 0))[0]

    def get_expiry(self, key: str) -> float:
        with self._current() as counts:
            return counts.get(key, (0, time.time()))[1]

    def check(self) -> bool:
        return True

    def clear(self, key: str) -> None:
        with self._current() as counts:
            counts.pop(key, None)

    def reset(self) -> None:
        with self._current() as counts:
            counts.clear()

    @contextmanager
    def _current(self) -> Iterator[_Counts]:
        with self._threads, ExitStack() as held:
            with suppress(OSError, ValidationError):
                held.enter_context(FileLock(self._path.with_suffix(".lock"), _LOCK_SECONDS))
                for key, shared in _FORMAT.validate_json(self._path.read_bytes()).items():
                    own = self._counts.get(key, shared)
                    self._counts[key] = max(own, shared, key=lambda entry: entry[::-1])
            self._counts = {key: at for key, at in self._counts.items() if at[1] > time.time()}
            yield self._counts
            with suppress(OSError):
                self._path.write_bytes(_FORMAT.dump_json(self._counts))
