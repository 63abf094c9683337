"""Job stores: each job's subscribers and status, shared between processes."""

import pickle
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from filelock import BaseFileLock, FileLock, Timeout

from mitooshi.datasets.lru_cache import LRUCache
from mitooshi.runtime.job import JobStatus
from mitooshi.runtime.private_folder import PrivateFolder
from mitooshi.runtime.redis_client import RedisClient

SUBSCRIPTION_SECONDS = 20
"""Whoever has not asked after a job for this long has left."""
_STATUS_SECONDS = 120


class JobStore(Protocol):
    def join(self, key: str, subscriber: str) -> None: ...
    def leave(self, key: str, subscriber: str) -> None: ...
    def subscribers(self, key: str) -> set[str]: ...
    def status(self, key: str) -> JobStatus: ...
    def post(self, key: str, status: JobStatus) -> None: ...


class FileJobStore:
    """For the processes that share a MITOOSHI_HOME. The system frees a dead process's locks."""

    def __init__(self, folder: Path) -> None:
        self._notes, self._locks = PrivateFolder(folder / "store"), PrivateFolder(folder / "locks")
        self._unwritten: LRUCache[JobStatus] = LRUCache(100)

    def join(self, key: str, subscriber: str) -> None:
        self._notes.path(f"{key}.{subscriber}").touch()

    def leave(self, key: str, subscriber: str) -> None:
        self._notes.erase(f"{key}.{subscriber}")

    def subscribers(self, key: str) -> set[str]:
        files = self._notes.files(f"{key}.")
        return {name.partition(".")[2] for name, age, _ in files if age < SUBSCRIPTION_SECONDS}

    def status(self, key: str) -> JobStatus:
        return _status(self._notes.read(key)) or self._unwritten.get(key) or JobStatus()

    def post(self, key: str, status: JobStatus) -> None:
        """Store a job's status. On a full disk, only this process sees it."""
        if self._notes.write(key, pickle.dumps(status)):
            status = JobStatus()
        else:
            self._notes.erase(key)
        self._unwritten.put(key, status, 1)

    def tidy(self) -> None:
        self._notes.prune(_STATUS_SECONDS)

    def lock(self, *names: str) -> BaseFileLock | None:
        """The first of these locks that is free, now held. Any thread may release it."""
        for name in names:
            lock = FileLock(self._locks.path(name), thread_local=False)
            with suppress(Timeout):
                lock.acquire(blocking=False)
                return lock
        return None


class RedisJobStore:
    """For replicas and workers. Every method may raise RedisDownError."""

    def __init__(self, redis: RedisClient) -> None:
        self._redis = redis

    def join(self, key: str, subscriber: str) -> None:
        self._redis.add_member(f"subscribers:{key}", subscriber, SUBSCRIPTION_SECONDS)

    def leave(self, key: str, subscriber: str) -> None:
        self._redis.remove_member(f"subscribers:{key}", subscriber)

    def subscribers(self, key: str) -> set[str]:
        return self._redis.members(f"subscribers:{key}")

    def status(self, key: str) -> JobStatus:
        return _status(self._redis.read(f"status:{key}")) or JobStatus()

    def post(self, key: str, status: JobStatus) -> None:
        self._redis.write(f"status:{key}", pickle.dumps(status), _STATUS_SECONDS)


def _status(content: bytes | None) -> JobStatus | None:
    return pickle.loads(content) if content else None
