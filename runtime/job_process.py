"""A job's own process: jobs come in on one pipe, and progress and results go out on another."""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

from mitooshi.analyses.registry import find_analysis
from mitooshi.errors import (
    ReportedError,
)
from mitooshi.runtime.job import Job, own_fault
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings

_runner = lru_cache(maxsize=1)(Runner)


def main() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A stray print must not enter the pipe.

    def send(reply: object) -> None:
        try:
            pickle.dump(reply, replies)
            replies.flush()
        except OSError:  # Whoever asked has died.
            os._exit(1)

    with suppress(EOFError):
        while True:
            settings, job = pickle.load(sys.stdin.buffer)
            send(_outcome(settings, job, lambda share: send(float(share))))


def _outcome(
    settings: Settings, job: Job, progress: Callable[[float], None]
) -> bytes | ReportedError:
    try:
        return _runner(settings).compute_job(find_analysis(job.analysis_id), job, progress)
    except ReportedError as error:
        return error
    except Exception as error:  # noqa: BLE001
        return own_fault(error, job)
