"""Computing a job in a process of its own.

There it cannot hold up the pages, yields the processor to them, and can be stopped at any moment.
The process is kept for a while, since starting one takes as long as a short job.
"""

import logging
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Lock, Thread, Timer

from mitooshi.errors import (
    ReportedError,
)
from mitooshi.locales import message
from mitooshi.runtime.job import Job, JobFailedError
from mitooshi.settings import Settings

_TICK_SECONDS = 0.25
_LONGEST_SECONDS = 600
_IDLE_SECONDS = 60
# A fork of a threaded server would inherit its sockets, and any lock held at that moment.
# Ctrl+C is for the server: this process ends when its pipes close.
_START = """
import os, signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
if hasattr(os, "nice"):
    os.nice(10)
from mitooshi.runtime.job_process import main
main()
"""
_log = logging.getLogger("mitooshi")


class _DiedError(Exception):
    pass


class _Process:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, "mitooshi-job"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1"} | dict(os.environ),
        )
        self._replies: SimpleQueue[object] = SimpleQueue()
        Thread(target=self._listen, daemon=True).start()

    def compute(self, settings: Settings, job: Job, tick: Callable[[float], None]) -> object:
        """The packed result, or an ReportedError."""
        assert self._process.stdin
        with suppress(OSError):  # The listener reports its death.
            pickle.dump((settings, job), self._process.stdin)
            self._process.stdin.flush()
        share, next_tick, deadline = 0.0, 0.0, time.monotonic() + _LONGEST_SECONDS
        while (now := time.monotonic()) < deadline:
            if now >= next_tick:
                tick(share)
                next_tick = now + _TICK_SECONDS
            with suppress(Empty):
                if (reply := self._replies.get(timeout=_TICK_SECONDS)) is None:
                    raise _DiedError
                if not isinstance(reply, float):
                    return reply
                share = reply
        raise JobFailedError(message("jobs.too_long", minutes=_LONGEST_SECONDS // 60))

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def end(self) -> None:
        self._process.kill()
        self._process.wait()

    def _listen(self) -> None:
        assert self._process.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._process:
            while True:
                self._replies.put(pickle.load(self._process.stdout))
        self._replies.put(None)


_idle: dict[_Process, Timer] = {}
_idle_lock = Lock()


def compute_in_process(settings: Settings, job: Job, tick: Callable[[float], None]) -> bytes:
    """The packed result. `tick` is often told the share that is done, and may raise to stop it."""
    for _ in range(2):
        process = _idle_process() or _Process()
        try:
            reply = process.compute(settings, job, tick)
        except _DiedError:
            _log.warning("The process computing %s died.", job.analysis_id)
            continue
        except BaseException:
            process.end()
            raise
        _keep(process)
        if isinstance(reply, ReportedError):
            raise reply
        assert isinstance(reply, bytes)
        return reply
    raise JobFailedError(message("jobs.died"))


def _idle_process() -> _Process | None:
    with _idle_lock:
        while _idle:
            process, timer = _idle.popitem()
            timer.cancel()
            if process.is_alive():
                return process
    return None


def _keep(process: _Process) -> None:
    def retire() -> None:
        with _idle_lock:
            if _idle.get(process) is timer:
                del _idle[process]
                process.end()

    timer = Timer(_IDLE_SECONDS, retire)
    timer.daemon = True
    with _idle_lock:
        _idle[process] = timer
        timer.start()
