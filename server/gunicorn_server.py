"""Gunicorn, set up for many browsers that may come and go without a proxy between."""

import resource
import socket
import struct
import time
from collections.abc import Callable
from dataclasses import dataclass
from threading import Thread
from typing import Any
from wsgiref.types import WSGIApplication

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.http import message as parsing
from gunicorn.util import close_graceful
from gunicorn.workers.gthread import TConn

from mitooshi.runtime.concurrency import THREADS, is_backlogged
from mitooshi.server.takeover import offering_connections

_TIMEOUT_SECONDS = 120  # Parameter ranges keep any request under a minute.
_KEEPALIVE_SECONDS = 30
_SILENT_SECONDS = 60
_HAND_OVER_SECONDS = 0.2
_CONNECTIONS = 4096  # For each worker. A browser holds six.
_FOLLOWERS = 2048  # Of talks, besides. Any more are answered at once, and ask again.
_OTHER_OPEN_FILES = 128
_LONGEST_LINK = 32_768


def serve_with_gunicorn(
    server: Flask, addresses: str, workers: int, in_each_worker: Callable[[], None] = lambda: None
) -> None:
    """`addresses` are HOST:PORT, with spaces between."""
    _adapt_gunicorn()
    connections = _connections()
    followers = min(_FOLLOWERS, connections // 3)
    options = {
        "bind": addresses.split(),
        "workers": workers,
        "worker_class": "gthread",
        "threads": THREADS,
        "worker_connections": connections - followers,
        "keepalive": _KEEPALIVE_SECONDS,
        "when_ready": _let_silent_visitors_go,
        "post_worker_init": lambda _worker: in_each_worker(),
        "pre_request": _HandOver().before,
        "limit_request_line": _LONGEST_LINK,
        "forwarder_headers": "",  # Or a request could name the site's folder.
        "timeout": _TIMEOUT_SECONDS,
        "graceful_timeout": 5,
        "loglevel": "warning",
        "control_socket_disable": True,
    }

    class Gunicorn(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> WSGIApplication:
            return offering_connections(server, followers)

    Gunicorn().run()


def _let_silent_visitors_go(arbiter: Any) -> None:
    """A thread would wait for ever on a phone that left the network in mid-request."""
    limit = struct.pack("ll", _SILENT_SECONDS, 0)
    for listener in arbiter.LISTENERS:  # Each connection inherits this.
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, limit)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_SNDTIMEO, limit)


@dataclass
class _HandOver:
    """A kept connection stays with its worker, so one can fall behind while another is idle.

    One that is behind closes a connection now and then, and the least busy accepts the next.
    """

    not_before: float = 0.0

    def before(self, _worker: object, request: Any) -> None:
        if (now := time.monotonic()) >= self.not_before and is_backlogged():
            self.not_before = now + _HAND_OVER_SECONDS
            request.force_close()


def _adapt_gunicorn() -> None:
    """Three things for which it has no setting."""
    # It allows 8 KB or no limit at all, and a Japanese letter takes nine bytes of a link.
    parsing.MAX_REQUEST_LINE = _LONGEST_LINK
    # Browsers open spare connections, and each would hold a thread for five silent seconds.
    wait_for_data, close = TConn.wait_for_data, TConn.close
    TConn.wait_for_data = lambda connection, _seconds: wait_for_data(connection, 0)

    # It would wait two seconds for the other side to close, and take no request meanwhile.
    def close_aside(connection: Any, graceful: bool = False) -> None:
        if graceful:
            Thread(target=close_graceful, args=(connection.sock,), daemon=True).start()
        else:
            close(connection)

    TConn.close = close_aside


def _connections() -> int:
    """As many as the system allows, up to our wish. A worker dies if it accepts one more."""
    allowed, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _CONNECTIONS + _FOLLOWERS + _OTHER_OPEN_FILES
    if ceiling != resource.RLIM_INFINITY:
        wanted = min(wanted, ceiling)
    if 0 <= allowed < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, ceiling))
    return wanted - _OTHER_OPEN_FILES
