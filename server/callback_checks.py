"""Dash takes the body of a call on trust, and fails on any that its own script would not send."""

from typing import Any, Literal

from dash import Dash
from flask import Flask, request
from pydantic import BaseModel, ConfigDict, JsonValue, ValidationError

from mitooshi.errors import InputError
from mitooshi.locales import message


class _Property(BaseModel):
    id: str
    property: str


class _Input(_Property):
    value: dict[str, JsonValue]


class _Call(BaseModel):
    """Each callback that runs on the server takes one object and gives one output."""

    model_config = ConfigDict(strict=True)

    output: str
    outputs: _Property
    inputs: tuple[_Input]
    state: tuple[()] = ()
    changedPropIds: list[str] = []
    streamDownlink: Literal[None] = None
    streamCancel: Literal[None] = None


def refuse_malformed_calls(app: Dash) -> None:
    server: Flask = app.server

    @server.before_request
    def check() -> None:
        is_call = request.endpoint == "/_dash-update-component" and request.method == "POST"
        if is_call and not _is_sound(app.callback_map):
            raise InputError(message("safety.call"))


def _is_sound(callbacks: dict[str, Any]) -> bool:
    if request.content_encoding:  # Dash would unpack it, past the limit on a body's size.
        return False
    try:
        call = _Call.model_validate_json(request.get_data())
    except ValidationError:
        return False
    declared, (given,) = callbacks.get(call.output, {}), call.inputs
    return (
        "callback" in declared
        and call.output == f"{call.outputs.id}.{call.outputs.property}"
        and declared["inputs"] == [{"id": given.id, "property": given.property}]
    )
