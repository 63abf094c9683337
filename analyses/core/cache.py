"""Quick results in each worker's memory; slow ones on disk too, for all workers."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path

from filelock import FileLock
from flask_caching.backends import FileSystemCache, SimpleCache

from analyses.core.result import Result
from errors import InputError
from locales import message

_RESULTS_IN_MEMORY = 128
_RESULTS_ON_DISK = 256
_LOCK_NAME_LENGTH = 3  # Locks are never deleted, so keys share a bounded number of them.


class ResultCache:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._memory = SimpleCache(threshold=_RESULTS_IN_MEMORY, default_timeout=0)

    def get(self, key: str, *, slow: bool) -> Result | None:
        found = self._disk().get(_code_digest() + key) if slow else self._memory.get(key)
        return found if isinstance(found, Result) else None

    def get_or_compute(self, key: str, compute: Callable[[], Result], *, slow: bool) -> Result:
        if result := self.get(key, slow=slow):
            return result
        if not slow:
            self._memory.set(key, result := compute())
            return result
        with FileLock(private_folder(self._folder / "locks") / key[:_LOCK_NAME_LENGTH]):
            # Whoever held the lock before may have been computing this very result.
            if not (result := self.get(key, slow=True)):
                self._disk().set(_code_digest() + key, result := compute())
            return result

    def _disk(self) -> FileSystemCache:
        folder = private_folder(self._folder / "results")
        return FileSystemCache(str(folder), threshold=_RESULTS_ON_DISK, default_timeout=0)


def private_folder(folder: Path) -> Path:
    """A folder that only this user can enter, since what is read from it gets unpickled."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if os.name == "posix":
            if folder.stat().st_uid != os.geteuid():
                raise PermissionError
            folder.chmod(0o700)
    except OSError:
        raise InputError(message("error.cache_folder")) from None
    return folder


@cache
def _code_digest() -> str:
    """Stored results outlive an upgrade, and one from git need not change the version number."""
    digest, root = hashlib.sha256(), Path(__file__).parents[2]
    for folder in ("models", "datasets", "analyses"):
        for path in sorted((root / folder).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()
