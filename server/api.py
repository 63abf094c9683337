"""The HTTP entry point: `/api/v1/…` and `/healthz`."""

from io import BytesIO
from typing import IO, Any

from flask import Blueprint, Flask, Request, Response

from mitooshi.analyses.registry import ANALYSES
from mitooshi.locales import message
from mitooshi.runtime.runner import Runner
from mitooshi.server.dataset_routes import dataset_routes
from mitooshi.server.openapi import openapi_document
from mitooshi.server.replies import NotFoundError, json_reply
from mitooshi.server.result_routes import result_routes
from mitooshi.server.talk_routes import talk_routes
from mitooshi.server.upload_routes import upload_routes
from mitooshi.settings import VERSION


class _InMemoryRequest(Request):
    """A file may list people by name, so it must not be spooled to disk on its way in."""

    def _get_file_stream(self, *_: Any, **__: Any) -> IO[bytes]:
        return BytesIO()


def serve_api(server: Flask, runner: Runner) -> None:
    routes = Blueprint("api", __name__)
    routes.register_blueprint(result_routes(runner), url_prefix="/api/v1")
    routes.register_blueprint(dataset_routes(runner), url_prefix="/api/v1")
    routes.register_blueprint(upload_routes(runner), url_prefix="/api/v1")
    routes.register_blueprint(talk_routes(runner), url_prefix="/api/v1")

    @routes.get("/healthz")
    def health() -> Response:
        return json_reply({"status": "ok", "version": VERSION})

    @routes.get("/api/v1/openapi.json")
    def openapi() -> Response:
        return json_reply(openapi_document(ANALYSES.values(), runner.settings.path_prefix))

    @routes.get("/api/<path:_>")
    def no_such_route(_: str) -> Response:
        raise NotFoundError(message("error.route"))

    server.request_class = _InMemoryRequest
    server.register_blueprint(routes)
