"""The one way in which a page, a request or a command gets a result."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import orjson

from analyses.core.cache import ResultCache
from analyses.core.declaration import Analysis, Context, P, Progress, Request
from analyses.core.result import Result
from datasets.library import Library
from datasets.options import ReadOptions
from settings import VERSION, Settings


class Runner:
    def __init__(
        self, settings: Settings, files: Sequence[Path] = (), options: ReadOptions | None = None
    ) -> None:
        self.settings = settings
        self.library = Library(settings, files, options)
        self._file_names = tuple(Path(file).name for file in files)
        self._cache = ResultCache(settings.home / "cache")

    def prepare(self, analysis: Analysis[P], given: Mapping[str, str]) -> Request[P]:
        """Check what was given, against the data too, and fill in the rest."""
        parameters = analysis.parameters.parse(given)
        if analysis.resolve is None:
            return Request(analysis, parameters, {})
        return Request(analysis, *analysis.resolve(parameters, self.library), self._file_names)

    def run(self, request: Request[Any], progress: Progress = lambda _: None) -> Result:
        def compute() -> Result:
            context = Context(self.library, progress, self._remember)
            return request.analysis.compute(request.parameters, context)

        if request.analysis.composite:
            return compute()
        return self._cache.get_or_compute(self._key(request), compute, slow=request.analysis.slow)

    def run_if_quick(self, request: Request[Any]) -> Result | None:
        """The result, unless it is a slow one that nobody has computed yet."""
        if request.analysis.slow:
            return self._cache.get(self._key(request), slow=True)
        return self.run(request)

    def _remember(self, request: Request[Any], also: object, work: Callable[[], Result]) -> Result:
        return self._cache.get_or_compute(self._key(request, also), work, slow=False)

    def _key(self, request: Request[Any], also: object = None) -> str:
        values = dict(request.parameters)
        uses_data = request.analysis.resolve is not None
        data = self.library.fingerprint(values.get("dataset") or ()) if uses_data else None
        identity = [VERSION, request.analysis.id, values, data, also]
        return hashlib.sha256(orjson.dumps(identity, option=orjson.OPT_SORT_KEYS)).hexdigest()
