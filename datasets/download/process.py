"""A server's downloads, in a process of their own.

There they can be stopped at any moment and slow no page. And on macOS, a forked server worker
crashes when it asks the system for proxies or certificates.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import dataclass, replace
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Literal

from mitooshi.datasets.catalogue import catalogue
from mitooshi.errors import ReportedError, log_fault
from mitooshi.locales import Message, message
from mitooshi.settings import Settings

_REPEAT_SECONDS = 1
_START = """
import signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
from mitooshi.datasets.download.process import main
main()
"""
_WEEKLY = message("data.weekly.name")


@dataclass(frozen=True)
class Step:
    """A file, or the weekly reports, and the share of the whole download that is `done`."""

    name: Message | str
    status: Literal["running", "downloaded", "present", "failed"]
    remarks: tuple[Message, ...]
    done: float

    @property
    def is_last(self) -> bool:
        return self.status != "running" and self.done == 1


def download_steps(settings: Settings, *, weekly_only: bool = False) -> Generator[Step]:
    """Closing this stops the download. A step comes every second, so that a caller can."""
    steps: SimpleQueue[Step | None] = SimpleQueue()
    step = Step(_WEEKLY if weekly_only else catalogue()[0].name, "running", (), 0)
    with suppress(OSError):
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, "mitooshi-download"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        try:
            assert process.stdin
            Thread(target=_listen, args=(process.stdout, steps), daemon=True).start()
            with process.stdin:
                pickle.dump((settings, weekly_only), process.stdin)
            while not step.is_last and (newer := _next(steps, step)):
                yield (step := newer)
        finally:
            process.kill()
            process.wait()
    if not step.is_last:
        yield Step(step.name, "failed", (message("data.download.died"),), 1)


def _next(steps: "SimpleQueue[Step | None]", last: Step) -> Step | None:
    try:
        return steps.get(timeout=_REPEAT_SECONDS)
    except Empty:
        return last if last.status == "running" else replace(last, status="running", remarks=())


def _listen(pipe: IO[bytes], steps: "SimpleQueue[Step | None]") -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
        while True:
            steps.put(pickle.load(pipe))
    steps.put(None)


def main() -> None:
    settings, weekly_only = pickle.load(sys.stdin.buffer)

    def send(step: Step) -> None:
        try:
            pickle.dump(step, sys.stdout.buffer)
            sys.stdout.buffer.flush()
        except OSError:  # The server has gone.
            os._exit(1)

    try:
        if not weekly_only:
            _public_files(settings, send)
        _weekly_reports(settings, send)
    except Exception as error:  # noqa: BLE001
        log_fault(error, "a download")


def _share(files: int) -> float:
    return files / (len(catalogue()) + 1)


def _public_files(settings: Settings, send: Callable[[Step], None]) -> None:
    # Here, since a server has no use for the HTTP client, which is slow to import.
    from mitooshi.datasets.download.files import download_each

    files, ended = catalogue(), 0

    def running(*remarks: Message) -> None:
        send(Step(files[ended].name, "running", remarks, _share(ended)))

    try:
        for outcome in download_each(settings, lambda _: running(), notify=running):
            ended += 1
            send(Step(outcome.file.name, outcome.status, outcome.problems, _share(ended)))
    except ReportedError as error:
        send(Step(files[ended].name, "failed", (error.message,), _share(len(files))))


def _weekly_reports(settings: Settings, send: Callable[[Step], None]) -> None:
    from mitooshi.datasets.download.weekly import download_weeks

    def running(*remarks: Message) -> None:
        send(Step(_WEEKLY, "running", remarks, _share(len(catalogue()))))

    running()
    weekly = download_weeks(settings, notify=running, on_address=lambda _: running())
    send(Step(_WEEKLY, weekly.status, weekly.remarks, 1))
