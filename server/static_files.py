"""Scripts and styles, compressed once by each worker and then kept by each browser."""

import gzip
import hashlib
import mimetypes
import os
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
# Browsers take Brotli only from localhost or over HTTPS. Level 9 takes a second, and 10 many.
_COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    "br": partial(brotli.compress, quality=9),
    "gzip": partial(gzip.compress, mtime=0),
}
# Each stands for all the assets of its type. A request for each would be most of a first visit.
_BUNDLES = ("all.js", "all.css")
_FIRST = "core.js"  # It defines what the other scripts use as they load.
_IN_THE_HEAD = "scheme.js"  # The others come last, by when the page has been painted.
_Version = tuple[tuple[Path, float], ...]
"""The files of one reply, each with the time of its last change."""
_compressing = Lock()


def plotly_address() -> str:
    changed = int(_in_package("plotly", _PLOTLY).stat().st_mtime)
    name = build_fingerprint(_PLOTLY, plotly.__version__, changed)
    return f"_dash-component-suites/plotly/{name}"


def head_script_address(app: Dash) -> str:
    return _asset_address(app, _IN_THE_HEAD)


def _asset_address(app: Dash, name: str) -> str:
    return f"{app.get_asset_url(name)}?v={_label(_asset(Path(app.config.assets_folder), name))}"


def serve_static_files(app: Dash) -> None:
    """In place of Dash's two views, which read and compress a file for every request."""
    folder = Path(app.config.assets_folder)
    for name, listed in zip(_BUNDLES, ("external_scripts", "external_stylesheets"), strict=True):
        app.config[listed].append(_asset_address(app, name))

    def library(package_name: str, fingerprinted_path: str) -> Response:
        name, fingerprinted = check_fingerprint(fingerprinted_path)
        if name not in app.registered_paths.get(package_name, ()):
            abort(404)
        return _send(_version(_in_package(package_name, name)), lasting=fingerprinted)

    def asset(filename: str) -> Response:
        version = _asset(folder, filename)
        # During an upgrade, an old replica must not answer for a year under the new address.
        return _send(version, lasting=request.args.get("v") == _label(version))

    for rule in app.server.url_map.iter_rules():
        if rule.rule.startswith(("/assets/", "/_dash-component-suites/")):
            view = asset if rule.rule.startswith("/assets/") else library
            app.server.view_functions[rule.endpoint] = view


def _in_package(package: str, name: str) -> Path:
    return Path(sys.modules[package].__path__[0], name)


def _asset(folder: Path, name: str) -> _Version:
    if name in _BUNDLES:
        paths = (at for at in folder.glob(f"*{Path(name).suffix}") if at.name != _IN_THE_HEAD)
        return _version(*sorted(paths, key=lambda path: (path.name != _FIRST, path.name)))
    return _version(Path(safe_join(str(folder), name) or abort(404)))


def _version(*paths: Path) -> _Version:
    if not all(map(os.path.isfile, paths)):  # Path.is_file raises on a name that is too long.
        abort(404)
    return tuple((path, path.stat().st_mtime) for path in paths)


def _label(version: _Version) -> str:
    return hashlib.sha256(repr(version).encode()).hexdigest()[:16]


def _send(version: _Version, *, lasting: bool) -> Response:
    encoding = request.accept_encodings.best_match(_COMPRESSORS)
    with _compressing:  # A whole room may ask at once.
        content, digest = _packed(version, encoding)
    path, _ = version[0]
    media_type = _MEDIA_TYPES.get(path.suffix) or mimetypes.guess_type(path)[0]
    response = Response(content, mimetype=media_type)
    if encoding:
        response.content_encoding = encoding
    response.headers["Cache-Control"] = _FOR_A_YEAR if lasting else "no-cache"
    response.set_etag(digest)
    response.make_conditional(request)
    return response


@lru_cache(maxsize=256)
def _packed(version: _Version, encoding: str | None) -> tuple[bytes, str]:
    content = b"\n".join(path.read_bytes() for path, _ in version)
    content = _COMPRESSORS[encoding](content) if encoding else content
    return content, hashlib.sha256(content).hexdigest()[:32]
