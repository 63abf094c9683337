"""`mitooshi serve`: gunicorn, or waitress on Windows."""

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

if TYPE_CHECKING:
    from flask import Flask

_THREADS = 8
_TIMEOUT_SECONDS = 120  # Parameter ranges keep any request under a minute.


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
    settings = replace(
        load_settings(data), loopback_only=ip_address(_bound(host, port)).is_loopback
    )

    from app import create_app

    server = create_app(settings).server
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    click.echo(f"mitooshi: http://{address}/  (Ctrl+C to stop)", err=True)
    if sys.platform == "win32":
        serve_with_waitress(server, address, workers)
    else:
        serve_with_gunicorn(server, address, workers)


def serve_with_waitress(server: "Flask", address: str, workers: int) -> None:
    import waitress

    from api import LARGEST_REQUEST

    # Without the last two, it would spool an uploaded list of patients to a temporary file.
    waitress.serve(
        server,
        listen=address,
        threads=_THREADS * workers,
        max_request_body_size=2 * LARGEST_REQUEST,
        inbuf_overflow=2 * LARGEST_REQUEST + 1,
    )


def serve_with_gunicorn(server: "Flask", address: str, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": address,
        "workers": workers,
        "worker_class": "gthread",
        "threads": _THREADS,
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


def _bound(host: str, port: int) -> str:
    """The address that `host` means. A port in use is refused now, where gunicorn would retry."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        with socket.create_server((host, port), family=family) as probe:
            return str(probe.getsockname()[0])
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise InputError(message("error.listen", host=host, port=port, reason=reason)) from None
