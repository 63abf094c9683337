"""Single flight: of the threads that want one thing, the first does the work for all."""

from collections.abc import Callable, Hashable
from concurrent.futures import Future
from contextlib import ExitStack, suppress
from threading import Lock
from typing import Generic, TypeVar

from mitooshi.runtime.concurrency import holds_slot, waiting_slot
from mitooshi.runtime.job import BusyError

V = TypeVar("V")


class SingleFlight(Generic[V]):
    def __init__(self) -> None:
        self._flights: dict[Hashable, Future[V]] = {}
        self._lock = Lock()

    def run(self, key: Hashable, work: Callable[[], V]) -> V:
        """Return what `work` gives, or raise what it raises, in every thread that came meanwhile.

        Those threads give up their slots while they wait.
        """
        mine: Future[V] = Future()
        with self._lock:
            shared = self._flights.setdefault(key, mine)
        if shared is not mine:
            with ExitStack() as stack:
                if holds_slot():
                    with suppress(BusyError):  # With no room to wait in, it keeps its slot.
                        stack.enter_context(waiting_slot())
                return shared.result()
        try:
            mine.set_result(work())
        except BaseException as error:  # noqa: BLE001
            mine.set_exception(error)
        finally:
            del self._flights[key]
        return mine.result()
