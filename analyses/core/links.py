"""The link is the state: reading it, and writing one that will show the same thing later."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from mitooshi.analyses.core.declaration import Request
from mitooshi.analyses.core.parameters import Parameters, clip
from mitooshi.analyses.core.specs import link_text
from mitooshi.errors import InputError
from mitooshi.locales import LANGUAGES, Language, message

_TRACKING_KEYS = ("fbclid", "gclid", "msclkid")


def query_pairs(query: str) -> list[tuple[str, str]]:
    """The names and values of a query string, less the keys that mailers and social sites add."""
    return [
        (name, value)
        for name, value in parse_qsl(query.removeprefix("?"), keep_blank_values=True)
        if not name.startswith("utm_") and name not in _TRACKING_KEYS
    ]


def read_address(text: str) -> tuple[str, dict[str, str]]:
    """The analysis and the values that an id, or a link copied from a page, names."""
    try:
        address = urlsplit(text.strip())
    except ValueError:
        return text, {}
    return address.path.rstrip("/").rpartition("/")[2], given_once(query_pairs(address.query))


def given_once(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    given: dict[str, str] = {}
    for name, value in pairs:
        if given.setdefault(name, value) != value:
            raise InputError(message("error.repeated", name=clip(name)), name)
    return given


def take_language(given: dict[str, str], otherwise: Language) -> Language:
    """Remove `lang`, which every analysis accepts and none declares."""
    asked = given.pop("lang", otherwise)
    for language in LANGUAGES:
        if asked.lower() == language:
            return language
    expected = message("expected.choice", choices=LANGUAGES)
    cause = message("error.value", name="lang", value=clip(asked), expected=expected)
    raise InputError(cause, "lang")


def link(analysis_id: str, **values: object) -> str:
    """A page's address, relative so that it holds under any path prefix."""
    query = query_text(values)
    return f"{analysis_id}?{query}" if query else analysis_id


def query_text(values: dict[str, object]) -> str:
    pairs = {name: link_text(value) for name, value in values.items() if value is not None}
    return urlencode(pairs, safe=",:")


def pinned_values(request: Request[Any]) -> dict[str, object]:
    """All but the defaults. What the data filled in is kept, since the data may change."""
    parameters = request.parameters
    defaults = parameters.defaults(getattr(parameters, "preset", None))
    # Where other settings have displaced a declared default, that default must be spelt out.
    usual = usual_values(request)
    values = {
        name: value
        for name, value in parameters
        if value != defaults[name] or (value is not None and value != usual[name])
    }
    return values | ({"revision": request.revision} if request.revision else {})


def usual_values(request: Request[Any]) -> dict[str, object]:
    """What each parameter would be if the link left it out: the preset's, else the data's."""
    parameters: Parameters = request.parameters
    from_data = {n: at.default for n, at in request.domains.items() if at.default is not None}
    return parameters.defaults() | from_data | parameters.preset_values()
