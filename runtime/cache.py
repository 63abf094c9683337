"""Results through Flask-Caching: quick ones in memory, and background jobs' for all workers."""

import gzip
import hashlib
import pickle
from functools import cache
from io import BytesIO
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
from flask import Flask
from flask_caching import Cache

from mitooshi.analyses.core.result import Result
from mitooshi.datasets.lru_cache import LRUCache
from mitooshi.datasets.storage.uploads import UploadStore
from mitooshi.runtime.cache_backends import Backend, DiskBackend, RedisBackend
from mitooshi.runtime.job import Job
from mitooshi.runtime.redis_client import RedisClient

_UNPACKED_BYTES = 48_000_000


class ResultCache(Cache):
    def __init__(self, app: Flask, backend: type[Backend], *arguments: object) -> None:
        name = f"{backend.__module__}.{backend.__name__}"
        super().__init__(app, False, {"CACHE_TYPE": name, "CACHE_ARGS": list(arguments)})

    @property
    def cache(self) -> Any:
        """Our own app's backend, even when `mitooshi.run` is called within another Flask app."""
        return self.app.extensions["cache"][self]


class JobResults:
    """The results of background jobs, packed, in Redis or on disk."""

    def __init__(self, app: Flask, uploads: UploadStore, redis: RedisClient | None) -> None:
        self._uploads = uploads
        self._disk = ResultCache(app, DiskBackend, uploads.results_folder)
        self._redis = ResultCache(app, RedisBackend, redis) if redis else None
        self._unpacked: LRUCache[Result] = LRUCache(_UNPACKED_BYTES)
        self._loading = Lock()

    def get(self, job: Job) -> Result | None:
        """Return the cached result, or None if it is missing or unreadable."""
        if found := self._unpacked.get(job.key):
            return found
        # A backtest takes tens of megabytes, so all who ask for it at once share one copy.
        with self._loading:
            if found := self._unpacked.get(job.key):
                return found
            return self.hold(job, packed) if (packed := self.stored(job)) else None

    def stored(self, job: Job) -> bytes | None:
        """Return the packed result if other processes can find it, whatever this one holds."""
        packed: bytes | None = self._redis.get(job.key) if self._redis and not job.uploads else None
        return packed or self._disk.get(self._uploads.result_name(job.key, job.uploads))

    def put(self, job: Job, packed: bytes) -> bool:
        """Store a result, and return whether other processes can now find it."""
        # What comes of an upload stays beside it, where deleting the upload can reach it.
        if self._redis and not job.uploads and self._redis.set(job.key, packed):
            return True
        written = self._disk.set(name := self._uploads.result_name(job.key, job.uploads), packed)
        if not all(map(self._uploads.has, job.uploads)):  # It was deleted during the job.
            self._disk.delete(name)
        return bool(written)

    def hold(self, job: Job, packed: bytes) -> Result:
        """Unpack a result, and keep it in this process."""
        with gzip.open(BytesIO(packed)) as file:
            result: Result = pickle.load(file)
            size = file.tell()
        for table in result.tables.values():
            for column in table.values():
                column.flags.writeable = False
        return self._unpacked.put(job.key, result, size)


def pack(result: Result) -> bytes:
    """Return a job's result as it is stored and sent between processes."""
    return gzip.compress(pickle.dumps(result, pickle.HIGHEST_PROTOCOL), compresslevel=1)


@cache
def code_digest() -> str:
    """Hash the code that computes, since an upgrade need not change the version number."""
    digest, root = hashlib.sha256(np.__version__.encode()), Path(__file__).parents[1]
    for folder in ("models", "datasets", "analyses"):
        for path in sorted((root / folder).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()
