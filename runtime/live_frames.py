"""What a talk's followers are sent. Each update is rendered once a language, by any one worker."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import orjson
from filelock import FileLock

from mitooshi.analyses.core.links import query_pairs
from mitooshi.datasets.lru_cache import LRUCache
from mitooshi.datasets.storage.talks import TalkStore
from mitooshi.datasets.storage.tokens import sha256
from mitooshi.datasets.talks import Position, Talk
from mitooshi.locales import Language
from mitooshi.runtime.private_folder import PrivateFolder
from mitooshi.runtime.runner import Runner

Render = Callable[[Talk, Position | None, Language, bool], dict[str, Any]]
"""Gives all that a follower shows. While its `pending` is true, it is asked again.

The last argument says that this position has been rendered before.
"""

_FRESH_SECONDS = 60  # New data, or a new version, can change what the same link gives.
_PENDING_SECONDS = 1
_LOCK_SECONDS = 5
_MEMORY_BYTES = 8_000_000


@dataclass(frozen=True)
class Frame:
    """It stands alone, so a follower may skip any number of them."""

    digest: str
    content: bytes
    """JSON, on one line."""
    source: str
    """A hash of what it was rendered from."""
    expires: float

    def is_current(self, source: str) -> bool:
        return self.source == source and time.time() < self.expires


class LiveFrames:
    def __init__(self, runner: Runner, render: Render) -> None:
        self._talks, self._uploads = TalkStore(runner.settings), runner.library.store
        self._render = render
        self._shared = PrivateFolder(self._uploads.results_folder)
        self._locks = PrivateFolder(runner.settings.home / "cache" / "live")
        self._kept: LRUCache[Frame] = LRUCache(_MEMORY_BYTES)

    def current(self, talk_id: str, language: Language) -> Frame:
        """While nothing changes, this only reads two small files."""
        *_, name, source = self._look(talk_id, language)
        if (frame := self._kept.get(name)) and frame.is_current(source):
            return frame
        with self._one_at_a_time(talk_id, language):
            # The presenter may have moved on during the wait.
            talk, position, name, source = self._look(talk_id, language)
            frame = self._read(name) or self._kept.get(name)
            if not (frame and frame.is_current(source)):
                again = frame is not None and frame.source == source
                frame = _frame(self._render(talk, position, language, again), source)
                head = f"{frame.digest} {source} {frame.expires} ".encode()
                self._shared.write(name, head + frame.content)
            return self._kept.put(name, frame, len(frame.content))

    def _look(self, talk_id: str, language: Language) -> tuple[Talk, Position | None, str, str]:
        """Also the name of the frame's file, which goes when its upload does, and its source."""
        talk, position = self._talks.load(talk_id), self._talks.position(talk_id)
        shown = position or talk.step(1)
        named = dict(query_pairs(shown.link.partition("?")[2] if shown else "")).get("dataset", "")
        uploads = [name for name in map(str.strip, named.split(",")) if self._uploads.has(name)]
        name = self._uploads.result_name(f"live-{sha256(talk_id)[:24]}-{language}", uploads)
        return talk, position, name, sha256(repr((talk.revision, position)))

    def _read(self, name: str) -> Frame | None:
        if (stored := self._shared.read(name)) is None:
            return None
        digest, source, expires, content = stored.split(b" ", 3)
        return Frame(digest.decode(), content, source.decode(), float(expires))

    @contextmanager
    def _one_at_a_time(self, talk_id: str, language: Language) -> Iterator[None]:
        """Talks share a fixed set of lock files. Where none can be had, each worker renders."""
        with ExitStack() as held:
            with suppress(OSError):
                lock = FileLock(self._locks.path(f"{talk_id[0]}-{language}.lock"))
                held.enter_context(lock.acquire(_LOCK_SECONDS, poll_interval=0.005))
            yield


def _frame(shown: dict[str, Any], source: str) -> Frame:
    content = orjson.dumps(shown)
    seconds = _PENDING_SECONDS if shown.get("pending") else _FRESH_SECONDS
    return Frame(sha256(content.decode())[:16], content, source, time.time() + seconds)
