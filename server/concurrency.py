"""The concurrency limit as WSGI middleware. A request takes a slot once it has arrived."""

from collections.abc import Iterable
from contextlib import ExitStack, suppress
from io import BytesIO
from typing import Any

from flask import Flask
from werkzeug.wsgi import get_content_length

from mitooshi.datasets.storage.file_cache import listing_once
from mitooshi.runtime.concurrency import limit_malloc_arenas, working_slot
from mitooshi.server.arriving import ArrivingBody, BodyBudget
from mitooshi.server.guards import LARGEST_BODY

_ARRIVING_BYTES = 200_000_000


def limit_concurrency(server: Flask) -> None:
    limit_malloc_arenas()
    serve, budget = server.wsgi_app, BodyBudget(_ARRIVING_BYTES)

    def serve_in_slot(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        with ExitStack() as stack:
            if arriving := not _received(environ):
                body = ArrivingBody(environ["wsgi.input"], budget)
                environ["wsgi.input"] = stack.enter_context(body)
            stack.enter_context(working_slot("upload" if arriving else "usual"))
            stack.enter_context(listing_once())
            response: Iterable[bytes] = serve(environ, start_response)
            return response

    server.wsgi_app = serve_in_slot  # type: ignore[method-assign]


def _received(environ: dict[str, Any]) -> bool:
    """Takes in a small body. A large one is left for its route, which may refuse it unread."""
    length = get_content_length(environ)
    if length is None:
        return "HTTP_TRANSFER_ENCODING" not in environ
    if length > LARGEST_BODY:
        return False
    body = b""
    with suppress(OSError):
        body = environ["wsgi.input"].read(length)
    environ["wsgi.input"] = BytesIO(body)
    return True
