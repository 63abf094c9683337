"""Lets a route take its connection away from gunicorn, and so free the thread that served it."""

import socket
from collections.abc import Callable, Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import request

_OFFERED, _TAKER = "mitooshi.offers_connection", "mitooshi.takes_connection"


def connections_on_offer() -> int:
    """How many this process has the open files for. None under any other server."""
    return int(request.environ.get(_OFFERED, 0)) if request.method == "GET" else 0


def take_connection(taker: Callable[[socket.socket], None]) -> None:
    """If the response is 200, its headers are sent and `taker` writes the body, then closes."""
    request.environ[_TAKER] = taker


def offering_connections(serve: WSGIApplication, most: int) -> WSGIApplication:
    def application(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        environ[_OFFERED], head = most, []

        def start_or_keep(status: str, headers: list[tuple[str, str]], *fault: Any) -> Any:
            if _TAKER not in environ or not status.startswith("200"):
                return start(status, headers, *fault)
            head.append(f"HTTP/1.1 {status}")
            head.extend(f"{name}: {value}" for name, value in headers if name != "Content-Length")
            return None

        body = serve(environ, start_or_keep)
        if not head:
            return body
        held: socket.socket = environ["gunicorn.socket"]
        held.sendall("\r\n".join([*head, "Connection: close", "", ""]).encode("latin-1"))
        environ[_TAKER](socket.socket(fileno=held.detach()))
        raise StopIteration  # By which gunicorn forgets a connection, and writes nothing to it.

    return application
