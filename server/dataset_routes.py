"""Uploads, templates, and fetching the public files."""

from collections.abc import Iterator
from contextlib import contextmanager

import orjson
from flask import Blueprint, Response, request
from werkzeug.exceptions import RequestEntityTooLarge

from mitooshi.analyses.core.links import given_once, take_language
from mitooshi.datasets.library.description import describe
from mitooshi.datasets.parsing.limits import LIMITS
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.templates import TEMPLATE_KINDS, template
from mitooshi.errors import (
    ForbiddenError,
    InputError,
    MissingDataError,
)
from mitooshi.locales import message
from mitooshi.runtime.overview import description_json
from mitooshi.runtime.runner import Runner
from mitooshi.server.downloads import download_lines
from mitooshi.server.replies import NotFoundError, attachment, is_own_machine, json_reply, query
from mitooshi.server.upload_rate import UploadRate

LARGEST_UPLOAD = LIMITS["bytes"] + 100_000  # A file, and the form around it.


def dataset_routes(runner: Runner) -> Blueprint:
    routes, store = Blueprint("datasets", __name__), runner.library.store
    rate = UploadRate(runner.settings)

    @routes.post("/datasets")
    def add() -> Response:
        request.max_content_length = LARGEST_UPLOAD
        try:
            with rate.admitted():
                return store_files()
        except RequestEntityTooLarge:
            megabytes = LIMITS["bytes"] // 1_000_000
            raise InputError(message("data.limit.bytes", most=megabytes), "file") from None

    def store_files() -> Response:
        files = request.files.getlist("file")
        if not files:
            raise InputError(message("error.one_file"), "file")
        given = given_once([*query().items(), *request.form.items(multi=True)])
        language = take_language(given, "en")
        sent = [(file.read(), file.filename or "") for file in files]
        upload = store.add_together(sent, ReadOptions().updated(given))
        understood = description_json(describe(upload.reading), language)
        return json_reply({"id": upload.id, "delete_token": upload.delete_token, **understood})

    @routes.get("/datasets/<upload_id>")
    def show(upload_id: str) -> Response:
        with _absent_is_404():
            description = describe(store.load(upload_id))
        language = take_language(query(), "en")
        return json_reply({"id": upload_id, **description_json(description, language)})

    @routes.delete("/datasets/<upload_id>")
    def delete(upload_id: str) -> Response:
        with _absent_is_404():
            store.delete(upload_id, _token())
        return json_reply({"deleted": upload_id})

    @routes.get(f"/templates/<any({', '.join(TEMPLATE_KINDS)}):kind>.csv")
    def blank(kind: str) -> Response:
        content = template(kind, take_language(query(), "en"))
        return attachment(content, f"{kind}-template.csv", "text/csv")

    @routes.post("/downloads")
    def fetch() -> Response:
        if not is_own_machine(runner.settings.loopback_only):
            raise ForbiddenError(message("data_page.download.elsewhere"))
        lines = download_lines(runner.settings, take_language(query(), "en"))
        return Response(lines, mimetype="application/x-ndjson")

    return routes


@contextmanager
def _absent_is_404() -> Iterator[None]:
    try:
        yield
    except MissingDataError as error:
        raise NotFoundError(error.message, error.parameter) from None


def _token() -> str:
    """The header or the body is best, since proxies log addresses."""
    if request.authorization and request.authorization.token:
        return request.authorization.token
    try:
        body = orjson.loads(request.get_data())
    except orjson.JSONDecodeError:
        body = None
    sent = body if isinstance(body, dict) else request.values
    return str(sent.get("delete_token", ""))
