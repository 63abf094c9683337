"""Slow jobs sent to Celery workers, under locks that lapse when their holder dies."""

import pickle
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

from analyses.core.cache import SlowResults, code_digest
from analyses.core.jobs.attending import QUEUE_FACTOR, Tick, attend
from analyses.core.jobs.board import TICKET_SECONDS, RedisBoard
from analyses.core.jobs.job import BusyError, Job, JobFailedError
from analyses.core.jobs.process import compute_apart
from analyses.core.redis_link import TIMEOUTS, RedisDownError, RedisLink
from locales import message
from settings import Settings

TASK = "mitooshi.compute"
LEASE_SECONDS = 8
"""A worker that has been silent for this long is taken for dead, and its jobs are sent again."""


class NoWorkerError(BusyError):
    pass


class CeleryJobs:
    """Both ends. Every method may raise RedisDownError."""

    def __init__(self, settings: Settings, results: SlowResults, redis: RedisLink) -> None:
        self.board = RedisBoard(redis)
        self._settings, self._results, self._redis = settings, results, redis

    @cached_property
    def celery(self) -> Any:
        from celery import Celery

        celery = Celery("mitooshi", broker=self._redis.url, set_as_current=False)
        celery.conf.update(
            accept_content=["json"],
            broker_channel_error_retry=True,  # Or a Redis that is full would end the worker.
            broker_connection_max_retries=None,
            broker_connection_retry_on_startup=True,
            # Nothing needs restoring: whoever still waits sends a lost job again.
            broker_transport_options={"ack_emulation": False, "socket_keepalive": True},
            task_default_queue=_queue(),
            task_ignore_result=True,
            worker_cancel_long_running_tasks_on_connection_loss=True,
            worker_disable_prefetch=True,
            worker_enable_remote_control=False,
            worker_prefetch_multiplier=1,
        )
        return celery

    def start(self, job: Job) -> None:
        """Unless a worker has it in hand. A message may be lost, so it is sent until one has."""
        with self._redis.client() as redis:
            if redis.exists(self._redis.key(f"lock:{job.key}")):
                return
        if not (workers := self._redis.members(f"workers:{_queue()}")):
            raise NoWorkerError(message("jobs.no_worker"))
        others = self._redis.members("jobs") - {job.key}
        if len(others) >= len(workers) * self._settings.slow_jobs * QUEUE_FACTOR:
            raise BusyError(message("jobs.busy"))
        self._redis.enrol("jobs", job.key, TICKET_SECONDS)
        if self._redis.claim(f"sent:{job.key}", LEASE_SECONDS):
            self._send(job)

    def _send(self, job: Job) -> None:
        options = TIMEOUTS | {"max_retries": 0}
        with (
            self._redis.client(),
            self.celery.connection_for_write(transport_options=options) as to,
        ):
            order = self._redis.seal(TASK, pickle.dumps(job)).hex()
            self.celery.send_task(TASK, [order], connection=to, retry=False, argsrepr="(…)")

    def report_for_work(self, worker: str) -> None:
        self._redis.enrol(f"workers:{_queue()}", worker, LEASE_SECONDS)

    def sign_off(self, worker: str) -> None:
        self._redis.strike(f"workers:{_queue()}", worker)

    def carry_out(self, order: str) -> None:
        """On a worker. An order that no replica sealed is ignored."""
        with self._redis.client() as redis:
            if not (content := self._redis.unseal(TASK, bytes.fromhex(order))):
                return
            job: Job = pickle.loads(content)
            lock = redis.lock(self._redis.key(f"lock:{job.key}"), timeout=LEASE_SECONDS)
            if not lock.acquire(blocking=False):
                return
        try:
            attend(job, self.board, partial(self._work, job, lock))
        finally:
            self._redis.erase(f"sent:{job.key}")
            self._redis.strike("jobs", job.key)
            with self._redis.client():
                if lock.owned():
                    lock.release()

    def _work(self, job: Job, lock: Any, tick: Tick) -> None:
        def renewing(share: float) -> None:
            with suppress(RedisDownError), self._redis.client():
                # A restart of Redis forgets the lock.
                if not (lock.owned() and lock.reacquire()):
                    lock.acquire(blocking=False)
                self._redis.enrol("jobs", job.key, LEASE_SECONDS)
            tick(share)

        if self._results.get(job):
            return
        if not self._results.put(job, compute_apart(self._settings, job, renewing)):
            raise JobFailedError(message("jobs.disk"))


def _queue() -> str:
    """During an upgrade, each replica reaches only the workers that run the same code."""
    return f"mitooshi-{code_digest()[:12]}"
