"""Background jobs computed on this machine, under file locks."""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from threading import Thread

from filelock import BaseFileLock

from mitooshi.analyses.core.declaration import Progress
from mitooshi.analyses.core.result import Result
from mitooshi.locales import message
from mitooshi.runtime.cache import JobResults
from mitooshi.runtime.job import BusyError, Job, JobStatus
from mitooshi.runtime.jobs.lifecycle import QUEUE_FACTOR, Tick, run_job
from mitooshi.runtime.jobs.process import compute_in_process
from mitooshi.runtime.jobs.store import FileJobStore
from mitooshi.settings import Settings

_LOCK_NAME_LENGTH = 3  # Locks are never deleted, so keys share a bounded number of them.
_PAUSE_SECONDS = 0.1


class LocalJobs:
    """A job holds its key's lock throughout, a queue slot once admitted, and a slot to run."""

    def __init__(self, settings: Settings, results: JobResults) -> None:
        self.store = FileJobStore(settings.home / "cache")
        self._settings, self._results = settings, results
        self._slots = [f"slot-{number}" for number in range(settings.slow_jobs)]
        self._queue_slots = [
            f"queue_slot-{number}" for number in range(settings.slow_jobs * QUEUE_FACTOR)
        ]

    def start(self, job: Job) -> None:
        """Start the job, unless some process is computing it already."""
        with ExitStack() as locks:
            if not (lock := self.store.lock(job.key[:_LOCK_NAME_LENGTH])):
                return
            locks.callback(lock.release)
            if not (queue_slot := self.store.lock(*self._queue_slots)):
                raise BusyError(message("jobs.busy"))
            locks.callback(queue_slot.release)
            Thread(target=self._attend, args=(job, locks.pop_all()), daemon=True).start()

    def run_here(
        self, job: Job, compute: Callable[[Progress], bytes], progress: Progress
    ) -> Result:
        """Compute the job in the caller's own thread, as a command does."""

        def report(share: float) -> None:
            self.store.post(job.key, JobStatus(share))
            progress(share)

        with ExitStack() as locks:
            with suppress(OSError):  # A full disk may cost the locks, but not the result.
                locks.callback(self._wait_for([job.key[:_LOCK_NAME_LENGTH]]).release)
                # Whoever held the lock before may have been computing this very result.
                if result := self._results.get(job):
                    return result
                locks.callback(self._wait_for(self._slots).release)
            locks.callback(self.store.post, job.key, JobStatus())
            self._results.put(job, packed := compute(report))
            return self._results.hold(job, packed)

    def _attend(self, job: Job, locks: ExitStack) -> None:
        with locks:
            self.store.tidy()
            run_job(job, self.store, partial(self._work, job))

    def _work(self, job: Job, tick: Tick) -> None:
        if self._results.get(job):
            return
        slot = self._wait_for(self._slots, lambda: tick(None))
        try:
            packed = compute_in_process(self._settings, job, tick)
        finally:
            slot.release()
        if not self._results.put(job, packed):
            self._results.hold(job, packed)

    def _wait_for(
        self, names: list[str], meanwhile: Callable[[], None] = lambda: None
    ) -> BaseFileLock:
        while not (lock := self.store.lock(*names)):
            meanwhile()
            time.sleep(_PAUSE_SECONDS)
        return lock
