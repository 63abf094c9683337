"""The one way in which a page, a request or a command gets a result."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import orjson

from analyses.core.cache import QuickResults, SlowResults, code_digest, pack
from analyses.core.declaration import Analysis, Context, P, Progress, Request
from analyses.core.jobs.desk import JobDesk
from analyses.core.jobs.job import Job, JobFailedError
from analyses.core.jobs.local import LocalJobs
from analyses.core.jobs.workers import CeleryJobs
from analyses.core.redis_link import RedisLink
from analyses.core.result import Result
from datasets.library import PUBLIC, SAMPLE, Library
from datasets.options import ReadOptions
from locales import message
from settings import VERSION, Settings


class Runner:
    def __init__(
        self, settings: Settings, files: Sequence[Path] = (), options: ReadOptions | None = None
    ) -> None:
        self.settings = settings
        self.library = Library(settings, files, options)
        self._file_names = tuple(Path(file).name for file in files)
        # What comes of a user's own files never goes to Redis.
        url = None if files else settings.redis_url
        redis = RedisLink(url, settings.home) if url else None
        self._quick, self._slow = QuickResults(), SlowResults(self.library.store, redis)
        self._local = LocalJobs(settings, self._slow)
        self.celery = CeleryJobs(settings, self._slow, redis) if redis else None
        self._desk: JobDesk | None = None

    def open_desk(self) -> JobDesk:
        """For a server: from now on, slow jobs are computed outside this process."""
        self._desk = self._desk or JobDesk(self._slow, self._local, self.celery)
        return self._desk

    def prepare(self, analysis: Analysis[P], given: Mapping[str, str]) -> Request[P]:
        """Check what was given, against the data too, and fill in the rest."""
        parameters = analysis.parameters.parse(given)
        if analysis.resolve is None:
            return Request(analysis, parameters, {})
        return Request(analysis, *analysis.resolve(parameters, self.library), self._file_names)

    def run(self, request: Request[Any], progress: Progress = lambda _: None) -> Result:
        if request.analysis.slow:
            return self._run_slow(request, progress)
        compute = partial(self._compute, request, progress)
        return compute() if request.analysis.composite else self._remember(request, None, compute)

    def run_if_quick(self, request: Request[Any]) -> Result | None:
        """The result, unless it is a slow one that nobody has computed yet."""
        return self._slow.get(self.job(request)) if request.analysis.slow else self.run(request)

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

    def _run_slow(self, request: Request[Any], progress: Progress) -> Result:
        job = self.job(request)
        if result := self._slow.get(job):
            return result
        if self._desk:
            return self._desk.wait(job)
        return self._local.run_here(job, partial(self.compute_job, request.analysis, job), progress)

    def _compute(self, request: Request[Any], progress: Progress) -> Result:
        context = Context(self.library, progress, self._remember)
        return request.analysis.compute(request.parameters, context)

    def _remember(self, request: Request[Any], also: object, work: Callable[[], Result]) -> Result:
        return self._quick.get_or_compute(_key(request, self.library.fingerprint, also), work)


def _key(request: Request[Any], data_of: Callable[[Sequence[str]], str], also: object) -> str:
    data = data_of(_dataset(request)) if request.analysis.resolve else None
    identity = [VERSION, request.analysis.id, dict(request.parameters), data, also]
    return hashlib.sha256(orjson.dumps(identity, option=orjson.OPT_SORT_KEYS)).hexdigest()


def _dataset(request: Request[Any]) -> tuple[str, ...]:
    return getattr(request.parameters, "dataset", None) or ()
