"""Faults in what a user gave, and our own. Every door reports both without a traceback."""

import logging
import re
import secrets
from pathlib import Path
from traceback import walk_tb
from typing import Any

from locales import Message

_PLACES_LOGGED = 12
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class InputError(Exception):
    """A bad parameter or file. `parameter` names the one to correct, where there is one."""

    status = 400
    """Over HTTP."""
    retry_after: int | None = None
    """In how many seconds the same request may succeed."""

    def __init__(self, message: Message, parameter: str | None = None) -> None:
        super().__init__(message, parameter)
        self.message: Message = _printable(message)
        self.parameter = parameter

    def __str__(self) -> str:
        return self.message.text("en")


class MissingDataError(InputError):
    """The request is sound, but this server lacks the data that it needs."""


def _printable(value: Any) -> Any:
    """A message quotes what the user gave, which must not break its line or steer a terminal."""
    if isinstance(value, Message):
        return Message(value.key, {name: _printable(it) for name, it in value.values.items()})
    if type(value) in (list, tuple):
        return type(value)(map(_printable, value))
    return _CONTROLS.sub("?", value) if isinstance(value, str) else value


def log_fault(error: BaseException, during: str) -> str:
    """Log an unexpected error in one line, and return the reference to show to the user.

    `during` must hold nothing that a user sent.
    """
    reference = secrets.token_hex(4)
    logging.getLogger("mitooshi").error("fault %s in %s: %s", reference, during, locate(error))
    return reference


def locate(error: BaseException) -> str:
    """Its type and where it arose, innermost first. Its message may quote a user's data."""
    places = [
        f"{'/'.join(Path(frame.f_code.co_filename).parts[-3:])}:{line}"
        for frame, line in walk_tb(error.__traceback__)
    ]
    return f"{type(error).__name__} at {' < '.join(places[::-1][:_PLACES_LOGGED])}"
