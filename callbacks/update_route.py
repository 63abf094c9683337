"""The route that answers a moved control.

It is asked for every frame of a drag, and Dash's dispatch and serialiser would add a fifth to it.
"""

import hashlib
from typing import Any

import orjson
from flask import Flask, Response, request
from plotly.utils import PlotlyJSONEncoder
from pydantic import JsonValue, TypeAdapter, ValidationError

from mitooshi.callbacks.running import update_page
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.runtime.runner import Runner

ROUTE = "/_update"
_BODY = TypeAdapter(dict[str, JsonValue])
_UNUSUAL_VALUE = PlotlyJSONEncoder().default


def serve_updates(server: Flask, runner: Runner) -> None:
    @server.post(ROUTE, endpoint=ROUTE)
    def update() -> Response:
        try:
            sent = _BODY.validate_json(request.get_data())
        except ValidationError:
            raise InputError(message("safety.call")) from None
        reply, held = update_page(runner, sent), sent.get("held")
        reply |= _changed(reply["updates"], held if isinstance(held, dict) else {})
        return Response(_json(reply), mimetype="application/json")


def _changed(updates: dict[str, Any], held: dict[str, Any]) -> dict[str, Any]:
    """The parts whose digest the page does not hold already, and their digests."""
    changed, digests = {}, {}
    for name, props in updates.items():
        text = _json(props)
        digest = hashlib.sha256(text).hexdigest()[:16]
        # New blocks empty the page's memory of what it holds.
        if held.get(name) != digest or name == "blocks":
            changed[name], digests[name] = orjson.Fragment(text), digest
    return {"updates": changed, "digests": digests}


def _json(value: object) -> bytes:
    return orjson.dumps(value, _UNUSUAL_VALUE, orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS)
