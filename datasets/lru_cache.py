"""A least-recently-used cache that is bounded in bytes."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock, RLock
from typing import Generic, TypeVar

V = TypeVar("V")


class LRUCache(Generic[V]):
    """The newest few values are kept whatever their size. Threads may share it."""

    def __init__(self, most_bytes: int, fewest: int = 1) -> None:
        self._most, self._fewest, self._held = most_bytes, fewest, 0
        self._entries: OrderedDict[Hashable, tuple[V, int]] = OrderedDict()
        self._lock, self._making = Lock(), RLock()

    def get(self, key: Hashable) -> V | None:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: V, size: int) -> V:
        with self._lock:
            self._held += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size
            while self._held > self._most and len(self._entries) > self._fewest:
                self._held -= self._entries.popitem(last=False)[1][1]
        return value

    def get_or_make(self, key: Hashable, make: Callable[[], V], size: Callable[[V], int]) -> V:
        """One value is made at a time, so a crowd that wants it costs the memory of one."""
        if (value := self.get(key)) is None:
            with self._making:
                if (value := self.get(key)) is None:
                    value = self.put(key, made := make(), size(made))
        return value
