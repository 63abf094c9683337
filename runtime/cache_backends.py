"""Flask-Caching backends that are bounded in bytes, and sign whatever leaves the process."""

import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from flask import Flask
from flask_caching.backends.base import BaseCache

from mitooshi.datasets.lru_cache import LRUCache
from mitooshi.runtime.private_folder import PrivateFolder
from mitooshi.runtime.redis_client import RedisClient, RedisDownError

_ENTRY_BYTES = 300  # What a key and its place in memory take.
_DISK_BYTES = 500_000_000
_DISK_SECONDS = 30 * 86_400
_REDIS_SECONDS = 7 * 86_400


class Backend(BaseCache):
    @classmethod
    def factory(cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: Any) -> Self:
        return cls(*args)


class MemoryBackend(Backend):
    """Values are kept pickled, so that each has a known size and holds on to no larger array."""

    def __init__(self, most_bytes: int) -> None:
        super().__init__()
        self._entries: LRUCache[bytes] = LRUCache(most_bytes)

    def get(self, key: str) -> Any:
        return pickle.loads(kept) if (kept := self._entries.get(key)) else None

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        kept = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        return bool(self._entries.put(key, kept, len(kept) + _ENTRY_BYTES))


class DiskBackend(Backend):
    """Signed bytes in a private folder, from which the oldest are purged to make room."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = PrivateFolder(folder)

    def get(self, key: str) -> bytes | None:
        return self._folder.read(key)

    def set(self, key: str, value: bytes, timeout: Any = None) -> bool:
        self._folder.prune(_DISK_SECONDS, _DISK_BYTES - len(value))
        return self._folder.write(key, value)

    def delete(self, key: str) -> bool:
        self._folder.erase(key)
        return True


class RedisBackend(Backend):
    """Signed bytes in Redis. While it is down, nothing is found and nothing is stored."""

    def __init__(self, redis: RedisClient) -> None:
        super().__init__()
        self._redis = redis

    def get(self, key: str) -> bytes | None:
        with suppress(RedisDownError):
            return self._redis.read(f"result:{key}")
        return None

    def set(self, key: str, value: bytes, timeout: Any = None) -> bool:
        with suppress(RedisDownError):
            self._redis.write(f"result:{key}", value, _REDIS_SECONDS)
            return True
        return False
