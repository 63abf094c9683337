"""Background jobs sent to Celery workers, under locks that lapse when their holder dies."""

import pickle
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

from mitooshi.locales import message
from mitooshi.runtime.cache import JobResults, code_digest
from mitooshi.runtime.job import BusyError, Job, JobFailedError
from mitooshi.runtime.jobs.lifecycle import QUEUE_FACTOR, Tick, run_job
from mitooshi.runtime.jobs.process import compute_in_process
from mitooshi.runtime.jobs.store import SUBSCRIPTION_SECONDS, RedisJobStore
from mitooshi.runtime.redis_client import TIMEOUTS, RedisClient, RedisDownError
from mitooshi.settings import Settings

TASK = "mitooshi.compute"
LEASE_SECONDS = 8
"""A worker that has been silent for this long is taken for dead, and its jobs are sent again."""


class NoWorkerError(BusyError):
    pass


class CeleryJobs:
    """The sending and the executing of jobs. Every method may raise RedisDownError."""

    def __init__(self, settings: Settings, results: JobResults, redis: RedisClient) -> None:
        self.store = RedisJobStore(redis)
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
        """Send the job, unless a worker has it. A message may be lost, so callers repeat this."""
        with self._redis.client() as redis:
            if redis.exists(self._redis.key(f"lock:{job.key}")):
                return
        if not (workers := self._redis.members(f"workers:{_queue()}")):
            raise NoWorkerError(message("jobs.no_worker"))
        others = self._redis.members("jobs") - {job.key}
        if len(others) >= len(workers) * self._settings.slow_jobs * QUEUE_FACTOR:
            raise BusyError(message("jobs.busy"))
        self._redis.add_member("jobs", job.key, SUBSCRIPTION_SECONDS)
        if self._redis.claim(f"sent:{job.key}", LEASE_SECONDS):
            self._send(job)

    def _send(self, job: Job) -> None:
        options = TIMEOUTS | {"max_retries": 0}
        with (
            self._redis.client(),
            self.celery.connection_for_write(transport_options=options) as to,
        ):
            order = self._redis.sign(TASK, pickle.dumps(job)).hex()
            self.celery.send_task(TASK, [order], connection=to, retry=False, argsrepr="(…)")

    def heartbeat(self, worker: str) -> None:
        self._redis.add_member(f"workers:{_queue()}", worker, LEASE_SECONDS)

    def sign_off(self, worker: str) -> None:
        self._redis.remove_member(f"workers:{_queue()}", worker)

    def execute(self, order: str) -> None:
        """Compute a job on a worker. An order that no replica signed is ignored."""
        with self._redis.client() as redis:
            if not (content := self._redis.verify(TASK, bytes.fromhex(order))):
                return
            job: Job = pickle.loads(content)
            lock = redis.lock(self._redis.key(f"lock:{job.key}"), timeout=LEASE_SECONDS)
            if not lock.acquire(blocking=False):
                return
        try:
            run_job(job, self.store, partial(self._work, job, lock))
        finally:
            self._redis.erase(f"sent:{job.key}")
            self._redis.remove_member("jobs", job.key)
            with self._redis.client():
                if lock.owned():
                    lock.release()

    def _work(self, job: Job, lock: Any, tick: Tick) -> None:
        def renewing(share: float) -> None:
            with suppress(RedisDownError), self._redis.client():
                # A restart of Redis forgets the lock.
                if not (lock.owned() and lock.reacquire()):
                    lock.acquire(blocking=False)
                self._redis.add_member("jobs", job.key, LEASE_SECONDS)
            tick(share)

        if self._results.stored(job):  # A copy in this worker's memory would reach no replica.
            return
        if not self._results.put(job, compute_in_process(self._settings, job, renewing)):
            raise JobFailedError(message("jobs.disk"))


def _queue() -> str:
    """During an upgrade, each replica reaches only the workers that run the same code."""
    return f"mitooshi-{code_digest()[:12]}"
