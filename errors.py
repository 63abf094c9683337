"""Faults in what a user gave, and our own. Every door reports both without a traceback."""

import logging
import secrets
from pathlib import Path
from traceback import walk_tb

from locales import Message

_PLACES_LOGGED = 12


class InputError(Exception):
    """A bad parameter or file. `parameter` names the one to correct, where there is one."""

    status = 400
    """Over HTTP."""
    retry_after: int | None = None
    """In how many seconds the same request may succeed."""

    def __init__(self, message: Message, parameter: str | None = None) -> None:
        super().__init__(message, parameter)
        self.message = message
        self.parameter = parameter

    def __str__(self) -> str:
        return self.message.text("en")


class MissingDataError(InputError):
    """The request is sound, but this server lacks the data that it needs."""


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
        f"{'/'.join(Path(frame.f_code.co_filename).parts[-2:])}:{line}"
        for frame, line in walk_tb(error.__traceback__)
    ]
    return f"{type(error).__name__} at {' < '.join(places[::-1][:_PLACES_LOGGED])}"
