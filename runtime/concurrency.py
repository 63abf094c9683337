"""The concurrency limit: a server has many threads, and a request works only in a slot.

A request that waits, for a job or for the rest of its upload, gives up its slot and costs only an
idle thread. Heavy kinds of work have slots of their own, so that a crowd queues behind itself.
"""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from threading import Semaphore
from typing import Literal

from mitooshi.locales import message
from mitooshi.runtime.job import BusyError

Work = Literal["usual", "opening", "upload", "job_page", "large_export"]
_LIMITS: dict[Work, int] = {"usual": 8, "opening": 1, "upload": 4, "job_page": 1, "large_export": 1}
_ARRIVING = 42
_WAITING = 200
THREADS = sum(_LIMITS.values()) + _ARRIVING + _WAITING
"""What each process of the server needs, so that those who wait cannot use them up."""

_slots = {work: Semaphore(limit) for work, limit in _LIMITS.items()}
_waiting = Semaphore(_WAITING)
_M_ARENA_MAX = -8


class _Slot:
    """A request's. It is changed in place, since Dash runs a callback in a copy of the context."""

    work: Work | None = None

    def exchange(self, work: Work | None) -> None:
        if self.work:
            _slots[self.work].release()
        self.work = None
        if work:
            _slots[work].acquire()
        self.work = work


_slot: ContextVar[_Slot] = ContextVar("slot")


def _current() -> _Slot:
    return _slot.get(None) or _Slot()


def limit_malloc_arenas() -> None:
    """glibc would give the threads eight heaps for each core, each holding on to freed memory."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)


def is_backlogged() -> bool:
    """Whether a new request would have to wait for a slot."""
    if has_room := _slots["usual"].acquire(blocking=False):
        _slots["usual"].release()
    return not has_room


def holds_slot() -> bool:
    return _current().work is not None


@contextmanager
def working_slot(work: Work = "usual") -> Iterator[None]:
    token = _slot.set(slot := _Slot())
    try:
        slot.exchange(work)
        yield
    finally:
        slot.exchange(None)
        _slot.reset(token)


def switch_slot(work: Work) -> None:
    """Do the rest of the request in another kind of slot. Outside a server, nothing happens.

    With no room to wait in, the request keeps the slot that it has.
    """
    slot = _current()
    if slot.work not in (None, work) and _waiting.acquire(blocking=False):
        slot.exchange(work)
        _waiting.release()


@contextmanager
def without_slot() -> Iterator[None]:
    slot = _current()
    work = slot.work
    slot.exchange(None)
    try:
        yield
    finally:
        slot.exchange(work)


@contextmanager
def waiting_slot() -> Iterator[None]:
    """Exchange the request's slot for a place among those who wait, or raise BusyError."""
    if not _waiting.acquire(blocking=False):
        raise BusyError(message("jobs.busy"))
    with without_slot():
        try:
            yield
        finally:
            _waiting.release()
