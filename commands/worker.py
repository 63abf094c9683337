"""`mitooshi worker`: computes the background jobs that replicas send through Redis."""

import logging
import secrets
from contextlib import suppress
from pathlib import Path
from threading import Event, Thread
from typing import TYPE_CHECKING

import click

from mitooshi.commands.common import data_option, load_settings
from mitooshi.errors import InputError
from mitooshi.locales import message

if TYPE_CHECKING:
    from mitooshi.runtime.jobs.celery_jobs import CeleryJobs

_REPORT_SECONDS = 1


@click.command()
@data_option
def worker(data: Path | None) -> None:
    """Compute background jobs for the servers that share MITOOSHI_REDIS_URL and MITOOSHI_HOME."""
    from mitooshi.runtime.runner import Runner

    settings = load_settings(data)
    if not (jobs := Runner(settings).celery):
        raise InputError(message("jobs.needs_redis"), "MITOOSHI_REDIS_URL")
    _work(jobs, settings.slow_jobs)


def _work(jobs: "CeleryJobs", at_once: int) -> None:
    from celery import signals

    from mitooshi.runtime.jobs.celery_jobs import TASK
    from mitooshi.runtime.redis_client import RedisDownError

    name, stopping = secrets.token_hex(8), Event()

    def compute(order: str) -> None:
        with suppress(RedisDownError):  # Whoever still waits will send it again.
            jobs.execute(order)

    def report() -> None:
        click.echo(f"mitooshi: worker ready, {at_once} at once  (Ctrl+C to stop)", err=True)
        while not stopping.is_set():
            with suppress(RedisDownError):
                jobs.heartbeat(name)
            stopping.wait(_REPORT_SECONDS)
        with suppress(RedisDownError):
            jobs.sign_off(name)

    jobs.celery.task(name=TASK)(compute)
    signals.setup_logging.connect(_log_one_line_each)
    signals.worker_ready.connect(lambda **_: Thread(target=report, daemon=True).start(), weak=False)
    signals.worker_shutting_down.connect(lambda **_: stopping.set(), weak=False)
    # Threads are enough, since each job gets a process of its own.
    celery_worker = jobs.celery.Worker(
        pool_cls="threads",
        concurrency=at_once,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    celery_worker.start()
    raise click.exceptions.Exit(celery_worker.exitcode or 0)


class _FirstLine(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return "mitooshi: " + record.getMessage().strip().partition("\n")[0]


def _log_one_line_each(**_: object) -> None:
    """Celery would log a traceback for a lost connection, and the body of a message."""
    handler = logging.StreamHandler()
    handler.setFormatter(_FirstLine())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
