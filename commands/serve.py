"""`mitooshi serve`: gunicorn, or waitress on Windows."""

import gc
import os
import socket
import sys
from dataclasses import replace
from ipaddress import ip_address
from pathlib import Path
from typing import TYPE_CHECKING

import click

from commands.common import data_option, load_settings
from errors import InputError
from locales import message
from settings import ANY_HOST, Settings

if TYPE_CHECKING:
    from flask import Flask

_OBJECTS_BETWEEN_COLLECTIONS = 5000
_TIMEOUT_SECONDS = 120  # Parameter ranges keep any request under a minute.
_KEEPALIVE_SECONDS = 30
_CONNECTIONS = 4096  # For each worker. A browser holds six.
_OTHER_OPEN_FILES = 128
LONGEST_LINK = 32_768


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=click.IntRange(1, 65535), default=8050, show_default=True)
@click.option(
    "--workers",
    type=click.IntRange(1, 64),
    default=min(os.cpu_count() or 1, 4),
    help="Worker processes.  [default: one for each core, up to 4]",
)
@data_option
def serve(host: str, port: int, workers: int, data: Path | None) -> None:
    """Serve the dashboard and its API."""
    settings = _listening_on(_bound(host, port), load_settings(data))

    from app import create_app

    server = create_app(settings).server
    # Collecting cycles among all that is loaded by now would stall requests, and free nothing.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    click.echo(f"mitooshi: http://{address}{settings.path_prefix}  (Ctrl+C to stop)", err=True)
    if sys.platform == "win32":
        serve_with_waitress(server, address)
    else:
        serve_with_gunicorn(server, address, workers)


def _listening_on(address: str, settings: Settings) -> Settings:
    if ip_address(address).is_loopback:
        proxied = settings.host_names or settings.trusted_proxies
        return replace(settings, loopback_only=not proxied)
    # We cannot guess the names of a machine that others reach.
    return settings if settings.host_names else replace(settings, hosts=(ANY_HOST,))


def serve_with_waitress(server: "Flask", address: str) -> None:
    """It has one process, whatever `--workers` says."""
    import waitress

    from analyses.core.jobs.turns import THREADS
    from routes.datasets import LARGEST_UPLOAD

    waitress.serve(
        server,
        listen=address,
        threads=THREADS,
        connection_limit=500,  # Windows can watch 512 sockets.
        clear_untrusted_proxy_headers=False,  # MITOOSHI_TRUSTED_PROXIES decides that.
        # Without these two, it would spool an uploaded list of patients to a temporary file.
        max_request_body_size=2 * LARGEST_UPLOAD,
        inbuf_overflow=2 * LARGEST_UPLOAD + 1,
    )


def serve_with_gunicorn(server: "Flask", address: str, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    from analyses.core.jobs.turns import THREADS

    _adapt_gunicorn()
    options = {
        "bind": address,
        "workers": workers,
        "worker_class": "gthread",
        "threads": THREADS,
        "worker_connections": _connections(),
        "keepalive": _KEEPALIVE_SECONDS,
        "limit_request_line": LONGEST_LINK,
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

        def load(self) -> "Flask":
            return server

    Gunicorn().run()


def _adapt_gunicorn() -> None:
    """Two things for which it has no setting."""
    from gunicorn.http import message as parsing
    from gunicorn.workers.gthread import TConn

    # It allows 8 KB or no limit at all, and a Japanese letter takes nine bytes of a link.
    parsing.MAX_REQUEST_LINE = LONGEST_LINK
    # Browsers open spare connections, and each would hold a thread for five silent seconds.
    wait_for_data = TConn.wait_for_data
    TConn.wait_for_data = lambda connection, _seconds: wait_for_data(connection, 0)


def _connections() -> int:
    """As many as the system allows, up to our wish. A worker dies if it accepts one more."""
    import resource

    allowed, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _CONNECTIONS + _OTHER_OPEN_FILES
    if ceiling != resource.RLIM_INFINITY:
        wanted = min(wanted, ceiling)
    if 0 <= allowed < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, ceiling))
    return wanted - _OTHER_OPEN_FILES


def _bound(host: str, port: int) -> str:
    """The address that `host` means. A port in use is refused now, where gunicorn would retry."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        with socket.create_server((host, port), family=family) as probe:
            return str(probe.getsockname()[0])
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise InputError(message("error.listen", host=host, port=port, reason=reason)) from None
