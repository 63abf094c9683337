"""What the routes share: reading a request, and refusing one."""

from typing import Any
from urllib.parse import urlsplit

import orjson
from flask import Response, request

from analyses.core.links import given_once, query_pairs
from analyses.registry import UnknownAnalysisError
from datasets.problems import ReadingError
from datasets.store import ForbiddenError, StoreFullError
from errors import InputError
from locales import Language, message

_LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")


class NotFoundError(InputError):
    status = 404


_STATUSES = {UnknownAnalysisError: 404, ForbiddenError: 403, StoreFullError: 507}


def search() -> str:
    """As a page's `location.search` has it, so that a second "?" is read alike by both."""
    return "?" + request.query_string.decode(errors="replace")


def query() -> dict[str, str]:
    return given_once(query_pairs(search()))


def json_reply(body: Any, status: int = 200) -> Response:
    return Response(orjson.dumps(body), status, mimetype="application/json")


def attachment(body: bytes, name: str, media_type: str) -> Response:
    response = Response(body, mimetype=media_type)
    response.headers.set("Content-Disposition", "attachment", filename=name)
    return response


def refusal(error: InputError) -> Response:
    language: Language = "ja" if request.args.get("lang") == "ja" else "en"
    body: dict[str, Any] = {"error": error.message.text(language), "parameter": error.parameter}
    if isinstance(error, ReadingError) and error.choices:
        body["cause"] = error.cause.text(language)
        body["choices"] = [
            {"label": choice.label.text(language), "options": dict(choice.options)}
            for choice in error.choices
        ]
    response = json_reply(body, _STATUSES.get(type(error), error.status))
    if error.retry_after is not None:
        response.headers["Retry-After"] = str(error.retry_after)
    return response


def refuse_other_origins() -> None:
    """Another site's page must not be able to upload, delete or download through a visitor."""
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    site, origin = request.headers.get("Sec-Fetch-Site"), request.headers.get("Origin")
    if site:
        foreign = site not in ("same-origin", "none")
    else:  # Browsers send only Origin over plain HTTP, and programs send neither.
        hosts = (request.host, request.headers.get("X-Forwarded-Host"))
        foreign = origin is not None and origin.partition("://")[2] not in hosts
    if foreign:
        raise ForbiddenError(message("error.other_origin"))


def is_own_machine(loopback_only: bool) -> bool:
    """Whether the visitor sits at the server. A proxy makes a loopback server a shared one."""
    proxied = any(header in request.headers for header in _PROXY_HEADERS)
    named = urlsplit(f"//{request.host}").hostname
    return loopback_only and not proxied and named in _LOOPBACK_NAMES
