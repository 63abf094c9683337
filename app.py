"""Builds the Dash app. `server` is the WSGI entry, and `python app.py` serves it."""

import re
import sys
from functools import cache, partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from dash import Dash
from flask import Flask, Response, has_request_context, request

from mitooshi.analyses.core.display import Display
from mitooshi.callbacks.live import render_frame
from mitooshi.callbacks.opening import page_exists
from mitooshi.callbacks.register import register_callbacks
from mitooshi.callbacks.running import read_link
from mitooshi.callbacks.talks import is_missing_talk
from mitooshi.callbacks.update_route import serve_updates
from mitooshi.callbacks.visit import Visit
from mitooshi.layouts.parts.shell import root
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.site import VIEWS
from mitooshi.runtime.live_frames import LiveFrames
from mitooshi.runtime.runner import Runner
from mitooshi.server.addresses import serve_under
from mitooshi.server.api import serve_api
from mitooshi.server.callback_checks import refuse_malformed_calls
from mitooshi.server.compression import compress_replies
from mitooshi.server.concurrency import limit_concurrency
from mitooshi.server.faults import report_faults
from mitooshi.server.guards import guard
from mitooshi.server.headers import send_safety_headers
from mitooshi.server.live_routes import serve_followers
from mitooshi.server.replies import search
from mitooshi.server.static_files import head_script_address, plotly_address, serve_static_files
from mitooshi.settings import Settings

_ASSETS = Path(__file__).parent / "assets"
# Dash always adds its DataTable, which no page has.
_UNUSED_SCRIPT = re.compile(r'<script src="[^"]*/dash_table/[^"]*"></script>\n?')
_INDEX = """<!DOCTYPE html>
<html lang="{language}">
<head>{metas}<title>mitooshi</title>
<link rel="icon" href="data:image/svg+xml,{icon}">{css}
<script src="{head_script}"></script></head>
<body>{app_entry}<noscript>{needs_script}</noscript>
<div id="offline" role="alert" hidden data-offline="{offline}" data-fault="{fault}"></div>
{config}{scripts}{renderer}</body>
</html>"""


class _Dashboard(Dash):
    share_url: str | None = None

    def interpolate_index(self, *_: Any, **parts: Any) -> str:
        """In the reader's language from the first byte."""
        t = _link()[0].translator if has_request_context() else Translator("en")
        parts["scripts"] = _UNUSED_SCRIPT.sub("", parts["scripts"])
        return _INDEX.format(
            **parts,
            language=t.language,
            # Inline, or the browser would ask for it again at every change of the address.
            icon=quote((_ASSETS / "icon.svg").read_text(encoding="utf-8")),
            head_script=head_script_address(self),
            needs_script=t("shell.needs_script"),
            offline=t("script.offline"),
            fault=t("script.fault"),
        )

    def _config(self) -> dict[str, Any]:
        config: dict[str, Any] = super()._config()  # type: ignore[no-untyped-call]
        del config["python_version"]
        # Left to itself, Dash asks for Plotly at an address that no browser can keep.
        plotly = config["requests_pathname_prefix"] + plotly_address()
        return config | {
            "serve_locally": False,
            "plotlyjs_url": plotly,
            "share_url": self.share_url,
        }


def create_app(settings: Settings) -> Dash:
    app = _Dashboard(
        __name__,
        assets_folder=str(_ASSETS),
        include_assets_files=False,  # `serve_static_files` joins them.
        requests_pathname_prefix=settings.path_prefix if settings.public_url else None,
        update_title=None,
        suppress_callback_exceptions=True,
    )
    app.share_url = settings.share_url
    server = app.server
    runner = Runner(settings, app=server)
    serve_under(server, settings.path_prefix)
    guard(server, settings)
    report_faults(server)
    refuse_malformed_calls(app)
    compress_replies(server)
    serve_static_files(app)
    send_safety_headers(server, app.csp_hashes(), may_be_framed=_is_embedded_view)
    serve_api(server, runner)
    serve_followers(server, LiveFrames(runner, partial(render_frame, runner)))
    server.after_request(partial(_status_of_page, runner))
    serve_updates(server, runner)
    app.layout = root()
    register_callbacks(app, runner)
    limit_concurrency(server)
    return app


def _link() -> tuple[Visit, Display]:
    """Read as the page at this address will have it read, once its script runs."""
    page = request.path.removeprefix("/").removesuffix("/")
    languages = ",".join(request.accept_languages.values())
    return read_link({"page": page, "search": search(), "languages": languages})


def _is_embedded_view() -> bool:
    visit, display = _link()
    return visit.page in VIEWS and display.mode == "embed"


def _status_of_page(runner: Runner, response: Response) -> Response:
    """Dash answers every address with its index, whether there is such a page or not."""
    if request.url_rule and request.url_rule.rule == "/<path:path>":
        response.vary.add("Accept-Language")
        if not page_exists(page := _link()[0].page) or is_missing_talk(runner, page):
            response.status_code = 404
    return response


@cache
def _server() -> Flask:
    server: Flask = create_app(Settings.from_environment()).server
    return server


def __getattr__(name: str) -> Flask:
    """`server` is built when first asked for, so that importing `create_app` builds nothing."""
    if name == "server":
        return _server()
    raise AttributeError(name)


if __name__ == "__main__":
    from mitooshi.commands.cli import main

    main(["serve", *sys.argv[1:]], prog_name="mitooshi")
