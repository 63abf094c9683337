"""Each request takes a turn to work, but not while it is still arriving."""

from collections.abc import Iterable
from contextlib import suppress
from io import BytesIO
from typing import Any

from flask import Flask
from werkzeug.wsgi import get_content_length

from analyses.core.jobs.turns import share_heaps, taking_turn
from datasets.shelves import looking_once
from routes.guards import LARGEST_BODY


def serve_in_turns(server: Flask) -> None:
    share_heaps()
    serve = server.wsgi_app

    def serve_in_turn(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        with taking_turn(still_arriving=not _received(environ)), looking_once():
            response: Iterable[bytes] = serve(environ, start_response)
            return response

    server.wsgi_app = serve_in_turn  # type: ignore[method-assign]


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
