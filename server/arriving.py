"""Large request bodies, which hold no slot while they arrive and share a budget of memory."""

from io import RawIOBase
from threading import Condition
from typing import IO, Any

from mitooshi.runtime.concurrency import without_slot

_CHUNK_BYTES = 1 << 18


class BodyBudget:
    """Counts the bytes that have really arrived, so a slow sender takes up little of it.

    Past the limit one body goes on and the others wait, or none of them could ever finish.
    """

    def __init__(self, most_bytes: int) -> None:
        self._most = most_bytes
        self._taken: dict[object, int] = {}
        self._overdrawn: object = None
        self._changed = Condition()

    def take(self, body: object, size: int) -> None:
        def fits() -> bool:
            return sum(self._taken.values()) + size <= self._most

        with self._changed:
            self._changed.wait_for(lambda: fits() or self._overdrawn in (None, body))
            if not fits():
                self._overdrawn = body
            self._taken[body] = self._taken.get(body, 0) + size

    def release(self, body: object) -> None:
        with self._changed:
            self._taken.pop(body, None)
            if self._overdrawn is body:
                self._overdrawn = None
            self._changed.notify_all()


class ArrivingBody(RawIOBase):
    """Stands in for `wsgi.input`. Close it when the request has been answered."""

    def __init__(self, stream: IO[bytes], budget: BodyBudget) -> None:
        self._stream, self._budget = stream, budget

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with without_slot():
            chunk = self._stream.read(min(len(buffer), _CHUNK_BYTES))
            if chunk:
                self._budget.take(self, len(chunk))
        buffer[: len(chunk)] = chunk
        return len(chunk)

    def close(self) -> None:
        self._budget.release(self)
        super().close()
