"""The errors that every entry point reports in words, and the logging of unexpected ones."""

import logging
import re
import secrets
from pathlib import Path
from traceback import walk_tb
from typing import Any

from mitooshi.locales import Message

_PLACES_LOGGED = 12
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class ReportedError(Exception):
    """A failure that is explained to the user. `parameter` names the one concerned, if any."""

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


class InputError(ReportedError):
    """A bad parameter or file, which the user can correct."""


class ForbiddenError(ReportedError):
    """The server's settings, or a token, do not allow this request."""

    status = 403


class MissingDataError(InputError):
    """The request names data that is not here."""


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
