"""`mitooshi serve`: gunicorn, or waitress on Windows."""

import gc
import os
import socket
import sys
from dataclasses import replace
from ipaddress import ip_address
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

import click

from mitooshi.commands.common import data_option, language_option, load_settings, speak
from mitooshi.errors import InputError
from mitooshi.locales import Language, Message, message
from mitooshi.settings import ANY_HOST, Settings

if TYPE_CHECKING:
    from flask import Flask

_OBJECTS_BETWEEN_COLLECTIONS = 5000
_LOOPBACK = "127.0.0.1"


@click.command()
@click.option("--host", help=f"The address to listen on.  [default: {_LOOPBACK}]")
@click.option("--port", type=click.IntRange(1, 65535), default=8050, show_default=True)
@click.option(
    "--workers",
    type=click.IntRange(1, 64),
    default=min(os.cpu_count() or 1, 4),
    help="Worker processes.  [default: one for each core, up to 4]",
)
@click.option("--refresh", is_flag=True, help="Download new weekly reports, looking once a day.")
@click.option("--share", is_flag=True, help="Let the local network in, for a meeting room.")
@data_option
@language_option
def serve(
    host: str | None,
    port: int,
    workers: int,
    refresh: bool,
    share: bool,
    data: Path | None,
    lang: Language,
) -> None:
    """Serve the dashboard and its API."""
    speak(lang)
    if share:
        settings, opened = _shared(host, port, load_settings(data))
        host = _LOOPBACK
    else:
        host = _LOOPBACK if host is None else host
        settings, opened = _listening_on(_bound(host, port), load_settings(data)), []

    from mitooshi.app import create_app
    from mitooshi.datasets.download.refresh import start_refreshing

    def in_each_process() -> None:
        if refresh:
            start_refreshing(settings)

    server = create_app(settings).server
    # Collecting cycles among all that is loaded by now would stall requests, and free nothing.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    click.echo(f"mitooshi: http://{address}{settings.path_prefix}  (Ctrl+C to stop)", err=True)
    for said in opened:
        click.echo(said.text(lang), err=True)
    if settings.share_url:
        address += f" {urlsplit(settings.share_url).netloc}"
    if sys.platform == "win32":
        in_each_process()
        serve_with_waitress(server, address)
    else:
        from mitooshi.server.gunicorn_server import serve_with_gunicorn

        serve_with_gunicorn(server, address, workers, in_each_process)


def _listening_on(address: str, settings: Settings) -> Settings:
    if ip_address(address).is_loopback:
        proxied = settings.host_names or settings.trusted_proxies
        return replace(settings, loopback_only=not proxied)
    # We cannot guess the names of a machine that others reach.
    return settings if settings.host_names else replace(settings, hosts=(ANY_HOST,))


def _shared(host: str | None, port: int, settings: Settings) -> tuple[Settings, list[Message]]:
    """Loopback and one network, not all of them: a laptop may be on a VPN as well."""
    from mitooshi.commands.local_network import interfaces, room_interface

    if settings.public_url or settings.trusted_proxies:
        raise InputError(message("share.proxied"))
    room = room_interface(found := interfaces(), host)
    _bound(_LOOPBACK, port)
    address = f"http://{_bound(str(room.address), port)}:{port}/"
    opened = [message("share.opened", interface=room.name, address=address, port=port)]
    if others := [str(interface) for interface in found if interface != room]:
        opened.append(message("share.others", known=others))
    return replace(settings, share_url=address), opened


def serve_with_waitress(server: "Flask", address: str) -> None:
    """It has one process, whatever `--workers` says."""
    import waitress

    from mitooshi.runtime.concurrency import THREADS
    from mitooshi.server.upload_request import LARGEST_UPLOAD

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


def _bound(host: str, port: int) -> str:
    """The address that `host` means. A port in use is refused now, where gunicorn would retry."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        with socket.create_server((host, port), family=family) as probe:
            return str(probe.getsockname()[0])
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise InputError(message("error.listen", host=host, port=port, reason=reason)) from None
