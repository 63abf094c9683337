"""The one way in which a page, a request or a command gets a result."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import orjson
from flask import Flask
from numpy.typing import NDArray

from mitooshi.analyses.core.declaration import Analysis, Context, P, Progress, Request
from mitooshi.analyses.core.result import Result
from mitooshi.analyses.inputs import Snapshot
from mitooshi.datasets.library import Library
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.sources import PUBLIC, SAMPLE
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.runtime.cache import JobResults, ResultCache, code_digest, pack
from mitooshi.runtime.cache_backends import MemoryBackend
from mitooshi.runtime.concurrency import switch_slot
from mitooshi.runtime.job import Job, JobFailedError
from mitooshi.runtime.jobs.celery_jobs import CeleryJobs
from mitooshi.runtime.jobs.local import LocalJobs
from mitooshi.runtime.jobs.manager import JobManager
from mitooshi.runtime.pinning import noting_revision, parse_pinned
from mitooshi.runtime.redis_client import RedisClient
from mitooshi.runtime.single_flight import SingleFlight
from mitooshi.settings import VERSION, Settings

_QUICK_BYTES = 16_000_000
_BACKGROUND_SECONDS = 1
_LARGE_CELLS = 500_000


class Runner:
    def __init__(
        self,
        settings: Settings,
        files: Sequence[Path] = (),
        options: ReadOptions | None = None,
        app: Flask | None = None,
    ) -> None:
        self.settings = settings
        self.library = Library(settings, files, options)
        self.data = Snapshot.of(self.library)
        self._file_names = tuple(Path(file).name for file in files)
        # What comes of a user's own files never goes to Redis.
        url = None if files else settings.redis_url
        redis = RedisClient(url, settings.home) if url else None
        app = app or Flask("mitooshi")  # Flask-Caching needs one, and a command has none.
        self._quick = ResultCache(app, MemoryBackend, _QUICK_BYTES)
        # The cache would give each reader a copy, so what is too large for it is shared while used.
        self._in_use: WeakValueDictionary[str, Result] = WeakValueDictionary()
        self._computing: SingleFlight[Result] = SingleFlight()
        self._job_results = JobResults(app, self.library.store, redis)
        self._local = LocalJobs(settings, self._job_results)
        self.celery = CeleryJobs(settings, self._job_results, redis) if redis else None
        self._manager: JobManager | None = None

    def start_jobs(self) -> JobManager:
        """For a server: from now on, background jobs are computed outside this process."""
        self._manager = self._manager or JobManager(self._job_results, self._local, self.celery)
        return self._manager

    def prepare(self, analysis: Analysis[P], given: Mapping[str, str]) -> Request[P]:
        """Check what was given, against the data too, and fill in the rest."""
        if self._file_names and analysis.resolve is None:
            raise InputError(message("error.takes_no_file", name=analysis.id), "file")
        revision, parameters = parse_pinned(analysis, given, self.library)
        request = analysis.prepare(parameters, self.data)
        return replace(request, local_files=self._file_names, revision=revision)

    def run(self, request: Request[Any], progress: Progress = lambda _: None) -> Result:
        run = self._run_job if self.is_background(request) else self._run_quick
        result = noting_revision(request, run(request, progress))
        if _is_large(result):  # Written out, it takes several times its own memory.
            switch_slot("large_export")
        return result

    def run_for_page(self, request: Request[Any]) -> Result | None:
        """As `run_if_quick`. Jobs' pages are large and opened by crowds, so they take turns."""
        if self.is_background(request):
            switch_slot("job_page")
        if (result := self.run_if_quick(request)) and _is_large(result):
            switch_slot("job_page")
        return result

    def run_if_quick(self, request: Request[Any]) -> Result | None:
        """The result, unless it is a slow one that nobody has computed yet."""
        if self.is_background(request):
            result = self._job_results.get(self.job(request))
        else:
            result = self._run_quick(request, lambda _: None)
        return result and noting_revision(request, result)

    def is_background(self, request: Request[Any]) -> bool:
        """It is estimated and never timed, so that every worker and replica decides alike."""
        analysis, parameters = request.analysis, request.parameters
        if analysis.background or analysis.cost is None:
            return analysis.background
        return analysis.cost(parameters, parameters.snapshot(self.data)) >= _BACKGROUND_SECONDS

    def job(self, request: Request[Any]) -> Job:
        key = _key(request, self.library.content_digest, code_digest())
        uploads = tuple(name for name in _dataset(request) if name not in (PUBLIC, SAMPLE))
        return Job(key, request.analysis.id, request.parameters, uploads)

    def compute_job(self, analysis: Analysis[Any], job: Job, progress: Progress) -> bytes:
        """The packed result. It must never be kept under the key of other data or other code."""
        request = Request(analysis, job.parameters, {})
        if self.job(request).key == job.key:
            result = self._compute(request, progress)
            if self.job(request).key == job.key:
                return pack(result)
        raise JobFailedError(message("jobs.other_data"))

    def _run_quick(self, request: Request[Any], progress: Progress) -> Result:
        compute = partial(self._compute, request, progress)
        return compute() if request.analysis.composite else self._remember(request, None, compute)

    def _run_job(self, request: Request[Any], progress: Progress) -> Result:
        job = self.job(request)
        if result := self._job_results.get(job):
            return result
        if self._manager:
            return self._manager.wait(job)
        return self._local.run_here(job, partial(self.compute_job, request.analysis, job), progress)

    def _compute(self, request: Request[Any], progress: Progress) -> Result:
        context = Context(request.parameters.snapshot(self.data), progress, self._remember)
        return request.analysis.compute(request.parameters, context)

    def _remember(self, request: Request[Any], also: object, work: Callable[[], Result]) -> Result:
        key = _key(request, self.library.fingerprint, also)

        def kept() -> Result | None:
            return self._quick.get(key) or self._in_use.get(key)

        def once() -> Result:
            # The last to compute it may have finished since this thread looked.
            if result := kept():
                return result
            result = work()
            if sum(column.nbytes for column in _columns(result)) > _QUICK_BYTES:
                self._in_use[key] = result
            else:
                self._quick.set(key, result)
            return result

        return kept() or self._computing.run(key, once)


def _columns(result: Result) -> list[NDArray[Any]]:
    return [column for table in result.tables.values() for column in table.values()]


def _is_large(result: Result) -> bool:
    return sum(column.size for column in _columns(result)) > _LARGE_CELLS


def _key(request: Request[Any], data_of: Callable[[Sequence[str]], str], also: object) -> str:
    data = data_of(_dataset(request)) if request.analysis.resolve else None
    identity = [VERSION, request.analysis.id, dict(request.parameters), data, also]
    return hashlib.sha256(orjson.dumps(identity, option=orjson.OPT_SORT_KEYS)).hexdigest()


def _dataset(request: Request[Any]) -> tuple[str, ...]:
    return getattr(request.parameters, "dataset", None) or ()
