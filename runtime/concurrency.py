"""The concurrency limit: a server has many threads, and a request works only in a slot.

A request that waits for a background job gives up its slot, so it costs only an idle thread.
"""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from threading import Semaphore

from mitooshi.locales import message
from mitooshi.runtime.job import BusyError

_WORKING = 8
_RECEIVING = 4
_WAITING = 200
THREADS = _WORKING + _RECEIVING + _WAITING
"""What each process of the server needs, so that those who wait cannot use them up."""

_working, _receiving, _waiting = map(Semaphore, (_WORKING, _RECEIVING, _WAITING))
_slot: ContextVar[Semaphore | None] = ContextVar("slot", default=None)
_M_ARENA_MAX = -8


def limit_malloc_arenas() -> None:
    """glibc would give the threads eight heaps for each core, each holding on to freed memory."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)


def is_backlogged() -> bool:
    """Whether a new request would have to wait for a slot."""
    if has_room := _working.acquire(blocking=False):
        _working.release()
    return not has_room


@contextmanager
def working_slot(*, still_arriving: bool = False) -> Iterator[None]:
    """Large uploads have slots of their own, so that slow ones hold up no page."""
    slot = _receiving if still_arriving else _working
    with slot:
        token = _slot.set(slot)
        try:
            yield
        finally:
            _slot.reset(token)


@contextmanager
def waiting_slot() -> Iterator[None]:
    """Exchange the request's slot for a place among those who wait, or raise BusyError."""
    if not _waiting.acquire(blocking=False):
        raise BusyError(message("jobs.busy"))
    slot, token = _slot.get(), _slot.set(None)
    if slot:
        slot.release()
    try:
        yield
    finally:
        _waiting.release()
        _slot.reset(token)
        if slot:
            slot.acquire()


def holds_slot() -> bool:
    return _slot.get() is not None
