"""What the routes share: reading a request, and refusing one."""

from typing import Any
from urllib.parse import urlsplit

import orjson
from flask import Response, request

from mitooshi.analyses.core.links import given_once, query_pairs
from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.errors import (
    InputError,
    ReportedError,
)
from mitooshi.locales import LANGUAGES, Language
from mitooshi.server.addresses import host_name, is_loopback
from mitooshi.settings import Settings

_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")


class NotFoundError(InputError):
    status = 404


def search() -> str:
    """As a page's `location.search` has it, so that a second "?" is read alike by both."""
    return "?" + request.query_string.decode(errors="replace")


def query() -> dict[str, str]:
    return given_once(query_pairs(search()))


def json_reply(body: Any) -> Response:
    return Response(orjson.dumps(body), mimetype="application/json")


def attachment(body: bytes, name: str, media_type: str) -> Response:
    response = Response(body, mimetype=media_type)
    response.headers.set("Content-Disposition", "attachment", filename=name)
    return response


def refusal(error: ReportedError) -> Response:
    is_read = request.accept_mimetypes.best == "text/html" and not _is_for_the_api()
    response = _in_words(error) if is_read else _as_json(error)
    response.status_code = error.status
    if error.retry_after is not None:
        response.headers["Retry-After"] = str(error.retry_after)
    return response


def _is_for_the_api() -> bool:
    return request.path.startswith("/api/")


def _in_words(error: ReportedError) -> Response:
    return Response("\n\n".join(map(error.message.text, LANGUAGES)), mimetype="text/plain")


def _as_json(error: ReportedError) -> Response:
    # A page's own calls carry no `lang`.
    browser = None if _is_for_the_api() else request.accept_languages.best_match(LANGUAGES)
    language: Language = "ja" if request.args.get("lang", browser) == "ja" else "en"
    return json_reply(error_json(error, language))


def error_json(error: ReportedError, language: Language) -> dict[str, Any]:
    body: dict[str, Any] = {"error": error.message.text(language), "parameter": error.parameter}
    if isinstance(error, ReadingError) and error.choices:
        body["cause"] = error.cause.text(language)
        body["choices"] = [
            {"label": choice.label.text(language), "options": dict(choice.options)}
            for choice in error.choices
        ]
    return body


def is_own_machine(settings: Settings) -> bool:
    """Whether the visitor sits at the server. A proxy makes a loopback server a shared one."""
    proxied = any(header in request.headers for header in _PROXY_HEADERS)
    if settings.share_url:
        peer, own = request.remote_addr or "", urlsplit(settings.share_url).hostname
        return not proxied and (is_loopback(peer) or peer == own)
    return settings.loopback_only and not proxied and is_loopback(host_name())
