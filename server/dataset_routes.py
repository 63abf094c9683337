"""Templates, and fetching the public files."""

from flask import Blueprint, Response

from mitooshi.analyses.core.links import take_language
from mitooshi.datasets.parsing.templates import TEMPLATE_KINDS, template
from mitooshi.errors import (
    ForbiddenError,
)
from mitooshi.locales import message
from mitooshi.runtime.runner import Runner
from mitooshi.server.downloads import download_lines
from mitooshi.server.replies import attachment, is_own_machine, query


def dataset_routes(runner: Runner) -> Blueprint:
    routes = Blueprint("datasets", __name__)

    @routes.get(f"/templates/<any({', '.join(TEMPLATE_KINDS)}):kind>.csv")
    def blank(kind: str) -> Response:
        content = template(kind, take_language(query(), "en"))
        return attachment(content, f"{kind}-template.csv", "text/csv")

    @routes.post("/downloads")
    def fetch() -> Response:
        if not is_own_machine(runner.settings):
            raise ForbiddenError(message("data_page.download.elsewhere"))
        lines = download_lines(runner.settings, take_language(query(), "en"))
        return Response(lines, mimetype="application/x-ndjson")

    return routes
