"""Stages of a computation that a slider leaves as they were, kept by their arrays' contents."""

import hashlib
import pickle
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from mitooshi.datasets.lru_cache import LRUCache

A = ParamSpec("A")
R = TypeVar("R")

_KEPT: LRUCache[bytes] = LRUCache(8_000_000, fewest=0)
_LARGEST_BYTES = 500_000  # Larger stages belong to pages of many regions, which are seldom dragged.


def stage(function: Callable[A, R]) -> Callable[A, R]:
    """Cache a pure function of numbers and arrays. Each caller gets a copy of its own."""

    @wraps(function)
    def cached(*arguments: A.args, **named: A.kwargs) -> R:
        given = pickle.dumps((arguments, named), pickle.HIGHEST_PROTOCOL)
        key = function, hashlib.sha256(given).digest()
        if kept := _KEPT.get(key):
            found: R = pickle.loads(kept)
            return found
        found = function(*arguments, **named)
        if len(packed := pickle.dumps(found, pickle.HIGHEST_PROTOCOL)) <= _LARGEST_BYTES:
            _KEPT.put(key, packed, len(packed))
        return found

    return cached
