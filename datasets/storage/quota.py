"""A folder of visitors' files, which is written under a lock and within a quota."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from mitooshi.errors import ReportedError

BLOCK_BYTES = 4096  # the least that a file takes on disk, so that tiny ones fill the quota too
_LOCK_SECONDS = 30


class StoreFullError(ReportedError):
    """Nothing is evicted to make room, because links depend on what is kept."""

    status = 507


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with FileLock(folder / ".lock", timeout=_LOCK_SECONDS):
        yield


def bytes_held(paths: Iterable[Path]) -> int:
    return sum(map(_size, paths))


def _size(path: Path) -> int:
    try:
        return max(path.stat().st_size, BLOCK_BYTES)
    except FileNotFoundError:
        return 0
