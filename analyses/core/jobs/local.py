"""Slow jobs computed on this machine, under file locks."""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from threading import Thread

from filelock import BaseFileLock

from analyses.core.cache import SlowResults
from analyses.core.declaration import Progress
from analyses.core.jobs.attending import QUEUE_FACTOR, Tick, attend
from analyses.core.jobs.board import FileBoard
from analyses.core.jobs.job import BusyError, Job, Standing
from analyses.core.jobs.process import compute_apart
from analyses.core.result import Result
from locales import message
from settings import Settings

_LOCK_NAME_LENGTH = 3  # Locks are never deleted, so keys share a bounded number of them.
_PAUSE_SECONDS = 0.1


class LocalJobs:
    """A job holds its key's lock throughout, a seat while it is admitted, and a slot to run."""

    def __init__(self, settings: Settings, results: SlowResults) -> None:
        self.board = FileBoard(settings.home / "cache")
        self._settings, self._results = settings, results
        self._slots = [f"slot-{number}" for number in range(settings.slow_jobs)]
        self._seats = [f"seat-{number}" for number in range(settings.slow_jobs * QUEUE_FACTOR)]

    def start(self, job: Job) -> None:
        """Unless some process has it in hand already."""
        with ExitStack() as locks:
            if not (lock := self.board.lock(job.key[:_LOCK_NAME_LENGTH])):
                return
            locks.callback(lock.release)
            if not (seat := self.board.lock(*self._seats)):
                raise BusyError(message("jobs.busy"))
            locks.callback(seat.release)
            Thread(target=self._attend, args=(job, locks.pop_all()), daemon=True).start()

    def run_here(
        self, job: Job, compute: Callable[[Progress], bytes], progress: Progress
    ) -> Result:
        """In the caller's own thread, as a command does."""

        def report(share: float) -> None:
            self.board.post(job.key, Standing(share))
            progress(share)

        with ExitStack() as locks:
            with suppress(OSError):  # A full disk may cost the locks, but not the result.
                locks.callback(self._wait_for([job.key[:_LOCK_NAME_LENGTH]]).release)
                # Whoever held the lock before may have been computing this very result.
                if result := self._results.get(job):
                    return result
                locks.callback(self._wait_for(self._slots).release)
            locks.callback(self.board.post, job.key, Standing())
            self._results.put(job, packed := compute(report))
            return self._results.hold(job, packed)

    def _attend(self, job: Job, locks: ExitStack) -> None:
        with locks:
            self.board.tidy()
            attend(job, self.board, partial(self._work, job))

    def _work(self, job: Job, tick: Tick) -> None:
        if self._results.get(job):
            return
        slot = self._wait_for(self._slots, lambda: tick(None))
        try:
            packed = compute_apart(self._settings, job, tick)
        finally:
            slot.release()
        if not self._results.put(job, packed):
            self._results.hold(job, packed)

    def _wait_for(
        self, names: list[str], meanwhile: Callable[[], None] = lambda: None
    ) -> BaseFileLock:
        while not (lock := self.board.lock(*names)):
            meanwhile()
            time.sleep(_PAUSE_SECONDS)
        return lock
