"""Seeing one job through, for as long as anyone waits for it."""

from collections.abc import Callable
from contextlib import suppress

from analyses.core.jobs.board import Board
from analyses.core.jobs.job import Job, JobFailedError, Standing, own_fault
from analyses.core.redis_link import RedisDownError
from errors import InputError
from locales import message

QUEUE_FACTOR = 5
"""For each job that may be computed at once, this many may be under way or waiting."""
Tick = Callable[[float | None], None]


class _AbandonedError(Exception):
    pass


def attend(job: Job, board: Board, work: Callable[[Tick], None]) -> None:
    """For whoever holds the job's lock. `work` stores the result, and calls its tick as it goes."""

    def tick(share: float | None) -> None:
        with suppress(RedisDownError):  # The result can still be left on disk.
            if not board.tickets(job.key):
                raise _AbandonedError
            board.post(job.key, Standing(share))

    if not board.tickets(job.key) - board.standing(job.key).failed_for:
        return
    failure = None
    try:
        work(tick)
    except _AbandonedError:
        pass
    except InputError as error:
        failure = error
    except OSError:  # No process could be started, or no lock made.
        failure = JobFailedError(message("jobs.died"))
    except Exception as error:  # noqa: BLE001
        failure = own_fault(error, job)
    told = frozenset(board.tickets(job.key) if failure else ())
    board.post(job.key, Standing(None, failure, told))
