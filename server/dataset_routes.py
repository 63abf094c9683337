"""Templates, and fetching the public files."""

from collections.abc import Iterator, Sequence

import orjson
from flask import Blueprint, Response

from mitooshi.analyses.core.links import take_language
from mitooshi.datasets.catalogue import catalogue
from mitooshi.datasets.parsing.templates import TEMPLATE_KINDS, template
from mitooshi.errors import (
    ForbiddenError,
    ReportedError,
)
from mitooshi.locales import Language, Message, message
from mitooshi.runtime.runner import Runner
from mitooshi.server.replies import attachment, is_own_machine, query
from mitooshi.settings import Settings


def dataset_routes(runner: Runner) -> Blueprint:
    routes = Blueprint("datasets", __name__)

    @routes.get(f"/templates/<any({', '.join(TEMPLATE_KINDS)}):kind>.csv")
    def blank(kind: str) -> Response:
        content = template(kind, take_language(query(), "en"))
        return attachment(content, f"{kind}-template.csv", "text/csv")

    @routes.post("/downloads")
    def fetch() -> Response:
        if not is_own_machine(runner.settings.loopback_only):
            raise ForbiddenError(message("data_page.download.elsewhere"))
        lines = _download_each(runner.settings, take_language(query(), "en"))
        return Response(lines, mimetype="application/x-ndjson")

    return routes


def _download_each(settings: Settings, language: Language) -> Iterator[bytes]:
    """One line for each file as it ends, so that a page can show the progress."""
    # The HTTP client is slow to import.
    from mitooshi.datasets.download.files import download
    from mitooshi.datasets.download.weekly import download_weeks

    def line(name: str, status: str, problems: Sequence[Message], done: float) -> bytes:
        texts = [problem.text(language) for problem in problems]
        return (
            orjson.dumps({"file": name, "status": status, "problems": texts, "done": done}) + b"\n"
        )

    for number, file in enumerate(catalogue(), start=1):
        try:
            (outcome,) = download(settings, files=[file])
            status, problems = outcome.status, outcome.problems
        except ReportedError as error:
            status, problems = "failed", (error.message,)
        yield line(file.name, status, problems, number / (len(catalogue()) + 1))
    weekly = download_weeks(settings)
    yield line(message("data.weekly.name").text(language), weekly.status, weekly.remarks, 1)
