"""Where a server's visitors ask after slow jobs.

Asking is all that keeps a job going: it starts one that nobody has in hand, whether it is new or
its process died, and a job that nobody asks after is stopped.
"""

import secrets
import time
from concurrent.futures import Future
from contextlib import suppress
from threading import Lock

from analyses.core.cache import SlowResults
from analyses.core.jobs.job import BusyError, Job, Standing
from analyses.core.jobs.local import LocalJobs
from analyses.core.jobs.turns import standing_aside
from analyses.core.jobs.workers import CeleryJobs, NoWorkerError
from analyses.core.redis_link import RedisDownError
from analyses.core.result import Result
from locales import message

_PAUSE_SECONDS = 0.1
_QUEUE_SECONDS = 45
_NO_WORKER_SECONDS = 5  # After a restart of Redis, workers take a moment to report again.


class JobDesk:
    def __init__(self, results: SlowResults, local: LocalJobs, celery: CeleryJobs | None) -> None:
        self._results, self._local, self._celery = results, local, celery
        self._awaited: dict[str, Future[Result]] = {}
        self._awaited_lock = Lock()

    def ask(self, job: Job, ticket: str) -> Result | Standing:
        """Answers at once. While Redis is away, this machine does the work."""
        if result := self._results.get(job):
            return result
        if self._celery:
            with suppress(RedisDownError):
                return _ask(self._celery, job, ticket)
        try:
            return _ask(self._local, job, ticket)
        except PermissionError:
            raise BusyError(message("error.cache_folder")) from None
        except OSError:
            raise BusyError(message("jobs.disk")) from None

    def leave(self, job: Job, ticket: str) -> None:
        self._local.board.leave(job.key, ticket)
        if self._celery:
            with suppress(RedisDownError):
                self._celery.board.leave(job.key, ticket)

    def wait(self, job: Job) -> Result:
        """Of the threads that want one job, the first does the asking for all."""
        with standing_aside():
            mine: Future[Result] = Future()
            with self._awaited_lock:
                shared = self._awaited.setdefault(job.key, mine)
            if shared is mine:
                try:
                    mine.set_result(self._keep_asking(job))
                except BaseException as error:  # noqa: BLE001
                    mine.set_exception(error)
                finally:
                    del self._awaited[job.key]
            return shared.result()

    def _keep_asking(self, job: Job) -> Result:
        ticket, last_at_work = secrets.token_hex(8), time.monotonic()
        while True:
            idle = time.monotonic() - last_at_work
            try:
                answer = self.ask(job, ticket)
            except NoWorkerError:
                if idle > _NO_WORKER_SECONDS:
                    raise
                answer = Standing()
            if isinstance(answer, Result):
                self.leave(job, ticket)
                return answer
            if answer.share is not None:
                last_at_work = time.monotonic()
            elif idle > _QUEUE_SECONDS:
                # The ticket stays, so a caller who comes back when told to loses nothing.
                raise BusyError(message("jobs.busy"))
            time.sleep(_PAUSE_SECONDS)


def _ask(jobs: LocalJobs | CeleryJobs, job: Job, ticket: str) -> Standing:
    standing = jobs.board.standing(job.key)
    if standing.failure and ticket in standing.failed_for:
        jobs.board.leave(job.key, ticket)
        raise standing.failure
    jobs.board.join(job.key, ticket)
    jobs.start(job)
    return Standing(standing.share, waiting=len(jobs.board.tickets(job.key)))
