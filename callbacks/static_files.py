"""Scripts and styles, compressed once by each worker and then kept by each browser."""

import gzip
import hashlib
import mimetypes
import sys
from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from threading import Lock

import brotli  # type: ignore[import-untyped]
import plotly
from dash import Dash
from dash.fingerprint import build_fingerprint, check_fingerprint
from flask import Response, abort, request
from werkzeug.security import safe_join

_PLOTLY = "package_data/plotly.min.js"
_FOR_A_YEAR = "max-age=31536000, immutable"
# Windows takes these from its registry, where they may be wrong, and we forbid browsers to guess.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
# Browsers take Brotli only from localhost or over HTTPS. Higher levels would cost seconds.
_COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    "br": partial(brotli.compress, quality=6),
    "gzip": partial(gzip.compress, mtime=0),
}
_compressing = Lock()


def plotly_address() -> str:
    changed = int(_in_package("plotly", _PLOTLY).stat().st_mtime)
    name = build_fingerprint(_PLOTLY, plotly.__version__, changed)
    return f"_dash-component-suites/plotly/{name}"


def serve_static_files(app: Dash) -> None:
    """In place of Dash's two views, which read and compress a file for every request."""

    def library(package_name: str, fingerprinted_path: str) -> Response:
        name, fingerprinted = check_fingerprint(fingerprinted_path)
        if name not in app.registered_paths.get(package_name, ()):
            abort(404)
        return _send(_existing(_in_package(package_name, name)), lasting=fingerprinted)

    def asset(filename: str) -> Response:
        path = _existing(Path(safe_join(app.config.assets_folder, filename) or abort(404)))
        # During an upgrade, an old replica must not answer for a year under the new address.
        return _send(path, lasting=request.args.get("m") == str(path.stat().st_mtime))

    for rule in app.server.url_map.iter_rules():
        if rule.rule.startswith(("/assets/", "/_dash-component-suites/")):
            view = asset if rule.rule.startswith("/assets/") else library
            app.server.view_functions[rule.endpoint] = view


def _in_package(package: str, name: str) -> Path:
    return Path(sys.modules[package].__path__[0], name)


def _existing(path: Path) -> Path:
    try:
        return path.resolve() if path.is_file() else abort(404)
    except OSError:  # The name is too long.
        abort(404)


def _send(path: Path, *, lasting: bool) -> Response:
    encoding = request.accept_encodings.best_match(_COMPRESSORS)
    with _compressing:  # A whole room may ask at once.
        content, digest = _packed(path, path.stat().st_mtime, encoding)
    media_type = _MEDIA_TYPES.get(path.suffix) or mimetypes.guess_type(path)[0]
    response = Response(content, mimetype=media_type)
    if encoding:
        response.content_encoding = encoding
    response.headers["Cache-Control"] = _FOR_A_YEAR if lasting else "no-cache"
    response.set_etag(digest)
    response.make_conditional(request)
    return response


@lru_cache(maxsize=256)
def _packed(path: Path, _changed: float, encoding: str | None) -> tuple[bytes, str]:
    content = _COMPRESSORS[encoding](path.read_bytes()) if encoding else path.read_bytes()
    return content, hashlib.sha256(content).hexdigest()[:32]
