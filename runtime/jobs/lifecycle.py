"""Running one job for as long as it has subscribers."""

from collections.abc import Callable
from contextlib import suppress

from mitooshi.errors import (
    ReportedError,
)
from mitooshi.locales import message
from mitooshi.runtime.job import Job, JobFailedError, JobStatus, own_fault
from mitooshi.runtime.jobs.store import JobStore
from mitooshi.runtime.redis_client import RedisDownError

QUEUE_FACTOR = 5
"""For each job that may be computed at once, this many may be under way or waiting."""
Tick = Callable[[float | None], None]


class _AbandonedError(Exception):
    pass


def run_job(job: Job, store: JobStore, work: Callable[[Tick], None]) -> None:
    """For whoever holds the job's lock. `work` stores the result, and calls its tick as it goes."""

    def tick(share: float | None) -> None:
        with suppress(RedisDownError):  # The result can still be left on disk.
            if not store.subscribers(job.key):
                raise _AbandonedError
            store.post(job.key, JobStatus(share))

    if not store.subscribers(job.key) - store.status(job.key).failed_for:
        return
    failure = None
    try:
        work(tick)
    except _AbandonedError:
        pass
    except ReportedError as error:
        failure = error
    except OSError:  # No process could be started, or no lock made.
        failure = JobFailedError(message("jobs.died"))
    except Exception as error:  # noqa: BLE001
        failure = own_fault(error, job)
    told = frozenset(store.subscribers(job.key) if failure else ())
    store.post(job.key, JobStatus(None, failure, told))
