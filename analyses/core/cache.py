"""Quick results in each worker's memory; slow ones in Redis or on disk too, for all workers."""

import gzip
import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from io import BytesIO
from pathlib import Path
from threading import Lock

import numpy as np

from analyses.core.jobs.job import Job
from analyses.core.private_folder import PrivateFolder
from analyses.core.redis_link import RedisDownError, RedisLink
from analyses.core.result import Result
from datasets.recent import Recent
from datasets.store import Store

_QUICK_BYTES = 16_000_000
_SLOW_BYTES = 48_000_000
_DISK_BYTES = 500_000_000
_DISK_SECONDS = 30 * 86_400
_REDIS_SECONDS = 7 * 86_400
_ENTRY_BYTES = 300  # What a key and its place in memory take.


class QuickResults:
    """Kept pickled, so that each has a known size and holds on to no larger array."""

    def __init__(self) -> None:
        self._memory: Recent[bytes] = Recent(_QUICK_BYTES)

    def get_or_compute(self, key: str, compute: Callable[[], Result]) -> Result:
        if kept := self._memory.get(key):
            found: Result = pickle.loads(kept)
            return found
        kept = pickle.dumps(result := compute(), pickle.HIGHEST_PROTOCOL)
        self._memory.put(key, kept, len(kept) + _ENTRY_BYTES)
        return result


class SlowResults:
    """One that cannot be read, for whatever reason, is simply not there."""

    def __init__(self, store: Store, redis: RedisLink | None) -> None:
        self._store, self._redis = store, redis
        self._disk = PrivateFolder(store.results_folder)
        self._memory: Recent[Result] = Recent(_SLOW_BYTES)
        self._loading = Lock()

    def get(self, job: Job) -> Result | None:
        if found := self._memory.get(job.key):
            return found
        # A backtest takes tens of megabytes, so all who ask for it at once share one copy.
        with self._loading:
            if found := self._memory.get(job.key):
                return found
            packed = self._from_redis(job) or self._disk.read(self._file_name(job))
            return self.hold(job, packed) if packed else None

    def put(self, job: Job, packed: bytes) -> bool:
        """Whether other processes can now find it."""
        # What comes of an upload stays beside it, where deleting the upload can reach it.
        if self._redis and not job.uploads:
            with suppress(RedisDownError):
                self._redis.write(f"result:{job.key}", packed, _REDIS_SECONDS)
                return True
        self._disk.prune(_DISK_SECONDS, _DISK_BYTES - len(packed))
        written = self._disk.write(self._file_name(job), packed)
        if not all(map(self._store.has, job.uploads)):  # It was deleted during the job.
            self._disk.erase(self._file_name(job))
        return written

    def hold(self, job: Job, packed: bytes) -> Result:
        """Keep it in this process."""
        with gzip.open(BytesIO(packed)) as file:
            result: Result = pickle.load(file)
            size = file.tell()
        for table in result.tables.values():
            for column in table.values():
                column.flags.writeable = False
        return self._memory.put(job.key, result, size + _ENTRY_BYTES)

    def _from_redis(self, job: Job) -> bytes | None:
        with suppress(RedisDownError):
            if self._redis and not job.uploads:
                return self._redis.read(f"result:{job.key}")
        return None

    def _file_name(self, job: Job) -> str:
        return self._store.result_name(job.key, job.uploads)


def pack(result: Result) -> bytes:
    """A slow result as it is stored and sent between processes."""
    return gzip.compress(pickle.dumps(result, pickle.HIGHEST_PROTOCOL), compresslevel=1)


@cache
def code_digest() -> str:
    """Stored results outlive an upgrade, and one from git need not change the version number."""
    digest, root = hashlib.sha256(np.__version__.encode()), Path(__file__).parents[2]
    for folder in ("models", "datasets", "analyses"):
        for path in sorted((root / folder).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()
