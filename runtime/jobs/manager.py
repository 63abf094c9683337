"""The job manager, which visitors poll for background jobs.

Polling is all that keeps a job going: it starts one that nobody is computing, whether it is new or
its process died, and a job with no subscriber is stopped.
"""

import secrets
import time
from contextlib import suppress

from mitooshi.analyses.core.result import Result
from mitooshi.locales import message
from mitooshi.runtime.cache import JobResults
from mitooshi.runtime.concurrency import waiting_slot
from mitooshi.runtime.job import BusyError, Job, JobStatus
from mitooshi.runtime.jobs.celery_jobs import CeleryJobs, NoWorkerError
from mitooshi.runtime.jobs.local import LocalJobs
from mitooshi.runtime.redis_client import RedisDownError
from mitooshi.runtime.single_flight import SingleFlight

_PAUSE_SECONDS = 0.1
_QUEUE_SECONDS = 45
_NO_WORKER_SECONDS = 5  # After a restart of Redis, workers take a moment to report again.


class JobManager:
    def __init__(self, results: JobResults, local: LocalJobs, celery: CeleryJobs | None) -> None:
        self._results, self._local, self._celery = results, local, celery
        self._awaited: SingleFlight[Result] = SingleFlight()

    def ask(self, job: Job, subscriber: str) -> Result | JobStatus:
        """Return the result or status at once. While Redis is down, this machine does the work."""
        if result := self._results.get(job):
            return result
        if self._celery:
            with suppress(RedisDownError):
                return _ask(self._celery, job, subscriber)
        try:
            return _ask(self._local, job, subscriber)
        except PermissionError:
            raise BusyError(message("error.cache_folder")) from None
        except OSError:
            raise BusyError(message("jobs.disk")) from None

    def leave(self, job: Job, subscriber: str) -> None:
        self._local.store.leave(job.key, subscriber)
        if self._celery:
            with suppress(RedisDownError):
                self._celery.store.leave(job.key, subscriber)

    def wait(self, job: Job) -> Result:
        """Of the threads that want one job, the first does the asking for all."""
        with waiting_slot():
            return self._awaited.run(job.key, lambda: self._keep_asking(job))

    def _keep_asking(self, job: Job) -> Result:
        subscriber, last_at_work = secrets.token_hex(8), time.monotonic()
        while True:
            idle = time.monotonic() - last_at_work
            try:
                answer = self.ask(job, subscriber)
            except NoWorkerError:
                if idle > _NO_WORKER_SECONDS:
                    raise
                answer = JobStatus()
            if isinstance(answer, Result):
                self.leave(job, subscriber)
                return answer
            if answer.share is not None:
                last_at_work = time.monotonic()
            elif idle > _QUEUE_SECONDS:
                # The subscriber stays, so a caller who comes back when told to loses nothing.
                raise BusyError(message("jobs.busy"))
            time.sleep(_PAUSE_SECONDS)


def _ask(jobs: LocalJobs | CeleryJobs, job: Job, subscriber: str) -> JobStatus:
    status = jobs.store.status(job.key)
    if status.failure and subscriber in status.failed_for:
        jobs.store.leave(job.key, subscriber)
        raise status.failure
    jobs.store.join(job.key, subscriber)
    jobs.start(job)
    return JobStatus(status.share, waiting=len(jobs.store.subscribers(job.key)))
