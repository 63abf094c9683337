"""A server has many threads, and few of them work at once.

A request that only waits for a slow job gives up its turn, so that it costs an idle thread and
holds up nobody.
"""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from threading import Semaphore

from analyses.core.jobs.job import BusyError
from locales import message

_WORKING = 8
_WAITING = 200
THREADS = _WORKING + _WAITING
"""What each process of the server needs, so that those who wait cannot use them up."""

_working, _waiting = Semaphore(_WORKING), Semaphore(_WAITING)
_has_turn = ContextVar("has_turn", default=False)
_M_ARENA_MAX = -8


def share_heaps() -> None:
    """glibc would give the threads eight heaps for each core, each holding on to freed memory."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)


@contextmanager
def taking_turn() -> Iterator[None]:
    with _working:
        token = _has_turn.set(True)
        try:
            yield
        finally:
            _has_turn.reset(token)


@contextmanager
def standing_aside() -> Iterator[None]:
    if not _waiting.acquire(blocking=False):
        raise BusyError(message("jobs.busy"))
    if had_turn := _has_turn.get():
        _working.release()
    try:
        yield
    finally:
        _waiting.release()
        if had_turn:
            _working.acquire()
