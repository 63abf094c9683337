"""Where those who wait for a job and the process that computes it leave word for each other."""

import pickle
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from filelock import BaseFileLock, FileLock, Timeout

from analyses.core.jobs.job import Standing
from analyses.core.private_folder import PrivateFolder
from analyses.core.redis_link import RedisLink
from datasets.recent import Recent

TICKET_SECONDS = 20
"""Whoever has not asked after a job for this long has left."""
_STANDING_SECONDS = 120


class Board(Protocol):
    def join(self, key: str, ticket: str) -> None: ...
    def leave(self, key: str, ticket: str) -> None: ...
    def tickets(self, key: str) -> set[str]: ...
    def standing(self, key: str) -> Standing: ...
    def post(self, key: str, standing: Standing) -> None: ...


class FileBoard:
    """For the processes that share a MITOOSHI_HOME. The system frees a dead process's locks."""

    def __init__(self, folder: Path) -> None:
        self._notes, self._locks = PrivateFolder(folder / "board"), PrivateFolder(folder / "locks")
        self._unwritten: Recent[Standing] = Recent(100)

    def join(self, key: str, ticket: str) -> None:
        self._notes.path(f"{key}.{ticket}").touch()

    def leave(self, key: str, ticket: str) -> None:
        self._notes.erase(f"{key}.{ticket}")

    def tickets(self, key: str) -> set[str]:
        files = self._notes.files(f"{key}.")
        return {name.partition(".")[2] for name, age, _ in files if age < TICKET_SECONDS}

    def standing(self, key: str) -> Standing:
        return _standing(self._notes.read(key)) or self._unwritten.get(key) or Standing()

    def post(self, key: str, standing: Standing) -> None:
        """On a full disk, only this process hears of it."""
        if self._notes.write(key, pickle.dumps(standing)):
            standing = Standing()
        else:
            self._notes.erase(key)
        self._unwritten.put(key, standing, 1)

    def tidy(self) -> None:
        self._notes.prune(_STANDING_SECONDS)

    def lock(self, *names: str) -> BaseFileLock | None:
        """The first of these locks that is free, now held. Any thread may release it."""
        for name in names:
            lock = FileLock(self._locks.path(name), thread_local=False)
            with suppress(Timeout):
                lock.acquire(blocking=False)
                return lock
        return None


class RedisBoard:
    """For replicas and workers. Every method may raise RedisDownError."""

    def __init__(self, redis: RedisLink) -> None:
        self._redis = redis

    def join(self, key: str, ticket: str) -> None:
        self._redis.enrol(f"tickets:{key}", ticket, TICKET_SECONDS)

    def leave(self, key: str, ticket: str) -> None:
        self._redis.strike(f"tickets:{key}", ticket)

    def tickets(self, key: str) -> set[str]:
        return self._redis.members(f"tickets:{key}")

    def standing(self, key: str) -> Standing:
        return _standing(self._redis.read(f"standing:{key}")) or Standing()

    def post(self, key: str, standing: Standing) -> None:
        self._redis.write(f"standing:{key}", pickle.dumps(standing), _STANDING_SECONDS)


def _standing(content: bytes | None) -> Standing | None:
    return pickle.loads(content) if content else None
