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
_RECEIVING = 4
_WAITING = 200
THREADS = _WORKING + _RECEIVING + _WAITING
"""What each process of the server needs, so that those who wait cannot use them up."""

_working, _receiving, _waiting = map(Semaphore, (_WORKING, _RECEIVING, _WAITING))
_turn: ContextVar[Semaphore | None] = ContextVar("turn", default=None)
_M_ARENA_MAX = -8


def share_heaps() -> None:
    """glibc would give the threads eight heaps for each core, each holding on to freed memory."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)


def is_backlogged() -> bool:
    """Whether a new request would have to wait for its turn."""
    if has_room := _working.acquire(blocking=False):
        _working.release()
    return not has_room


@contextmanager
def taking_turn(*, still_arriving: bool = False) -> Iterator[None]:
    """Large uploads have turns of their own, so that slow ones hold up no page."""
    turn = _receiving if still_arriving else _working
    with turn:
        token = _turn.set(turn)
        try:
            yield
        finally:
            _turn.reset(token)


@contextmanager
def standing_aside() -> Iterator[None]:
    if not _waiting.acquire(blocking=False):
        raise BusyError(message("jobs.busy"))
    if turn := _turn.get():
        turn.release()
    try:
        yield
    finally:
        _waiting.release()
        if turn:
            turn.acquire()
