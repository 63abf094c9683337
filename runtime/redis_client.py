"""Redis, which may go away at any moment and whose content is not trusted."""

import logging
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode

from filelock import FileLock

from mitooshi.datasets.storage.atomic import write_atomically
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.runtime.signing import sign, verify

TIMEOUTS = {"socket_connect_timeout": 1, "socket_timeout": 3}
_REST_SECONDS = 2
_SECRET_BYTES = 32
_log = logging.getLogger("mitooshi")


class RedisDownError(Exception):
    """Redis does not answer or refuses, or the key that signs its entries cannot be kept."""


class RedisClient:
    def __init__(self, url: str, home: Path) -> None:
        if not (find_spec("celery") and find_spec("redis")):
            raise InputError(message("jobs.no_extra"), "MITOOSHI_REDIS_URL")
        self.url, self._secret_file = _verifying(url), home / "redis.key"
        self._failed_at: float | None = None

    @contextmanager
    def client(self) -> Iterator[Any]:
        """Yield the client. After a failure, refuse briefly so that few requests time out."""
        from kombu.exceptions import OperationalError
        from redis import RedisError

        failed_before = self._failed_at
        if failed_before and time.monotonic() - failed_before < _REST_SECONDS:
            raise RedisDownError
        try:
            yield self._client
        except (RedisError, OperationalError, OSError) as error:
            if not self._failed_at:
                _log.warning("Redis cannot be used (%s).", type(error).__name__)
            self._failed_at = time.monotonic()
            raise RedisDownError from None
        if failed_before and self._failed_at == failed_before:
            _log.warning("Redis answers again.")
            self._failed_at = None

    def key(self, name: str) -> str:
        """Installations with different homes never see each other's entries."""
        return f"mitooshi:{self.sign('prefix', b'').hex()[:12]}:{name}"

    def sign(self, name: str, content: bytes) -> bytes:
        return sign(name, content, self._secret())

    def verify(self, name: str, signed: bytes) -> bytes | None:
        return verify(name, signed, self._secret())

    def read(self, name: str) -> bytes | None:
        with self.client() as redis:
            # Unlike GET, MGET takes a value of another type for a missing one.
            (signed,) = redis.mget(self.key(name))
            return self.verify(name, signed) if signed else None

    def write(self, name: str, content: bytes, seconds: int) -> None:
        with self.client() as redis:
            redis.set(self.key(name), self.sign(name, content), ex=seconds)

    def erase(self, *names: str) -> None:
        with self.client() as redis:
            redis.delete(*map(self.key, names))

    def claim(self, name: str, seconds: int) -> bool:
        """Return True for only one caller in so many seconds."""
        with self.client() as redis:
            return bool(redis.set(self.key(name), b"", nx=True, ex=seconds))

    def add_member(self, group: str, member: str, seconds: int) -> None:
        """Put a member on a group for a time, by Redis's clock, since machines' clocks differ."""
        with self.client() as redis:
            key, until = self.key(group), redis.time()[0] + seconds
            redis.pipeline().zadd(key, {member: until}).expire(key, seconds).execute()

    def remove_member(self, group: str, member: str) -> None:
        with self.client() as redis:
            redis.zrem(self.key(group), member)

    def members(self, group: str) -> set[str]:
        with self.client() as redis:
            key = self.key(group)
            redis.zremrangebyscore(key, "-inf", redis.time()[0] - 1)
            return {member.decode(errors="replace") for member in redis.zrange(key, 0, -1)}

    @cached_property
    def _client(self) -> Any:
        from redis import Redis
        from redis.backoff import NoBackoff
        from redis.retry import Retry

        try:
            return Redis.from_url(self.url, retry=Retry(NoBackoff(), 0), **TIMEOUTS)
        except ValueError:
            cause = message("data.setting.redis", name="MITOOSHI_REDIS_URL", value="")
            raise InputError(cause, "MITOOSHI_REDIS_URL") from None

    def _secret(self) -> bytes:
        """Read at every use, so that all replicas follow when a lost one is made again."""
        if secret := self._kept_secret():
            return secret
        self._secret_file.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(self._secret_file.with_suffix(".lock"), timeout=5):
            if not (secret := self._kept_secret()):
                write_atomically(self._secret_file, secret := secrets.token_bytes(_SECRET_BYTES))
            return secret

    def _kept_secret(self) -> bytes | None:
        with suppress(FileNotFoundError):
            if len(secret := self._secret_file.read_bytes()) == _SECRET_BYTES:
                return secret
        return None


def _verifying(url: str) -> str:
    """Celery accepts any certificate unless the address says otherwise, so make it say so."""
    if not url.startswith("rediss://"):
        return url
    address, _, query = url.partition("?")
    options = {"ssl_cert_reqs": "required"} | dict(parse_qsl(query))
    if options["ssl_cert_reqs"] == "required":
        options.setdefault("ssl_check_hostname", "true")
    return f"{address}?{urlencode(options)}"
