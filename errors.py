"""Faults in what a user gave, which every door reports without a traceback."""

from locales import Message


class InputError(Exception):
    """A bad parameter or file. `parameter` names the one to correct, where there is one."""

    def __init__(self, message: Message, parameter: str | None = None) -> None:
        super().__init__(message, parameter)
        self.message = message
        self.parameter = parameter

    def __str__(self) -> str:
        return self.message.text("en")


class MissingDataError(InputError):
    """The request is sound, but this server lacks the data that it needs."""
