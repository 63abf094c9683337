"""Why a file was not read, and what its owner can choose to settle that."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from mitooshi.errors import InputError
from mitooshi.locales import Message, message


@dataclass(frozen=True)
class ReadingChoice:
    """One answer to a question. Reading again with `options` added applies it."""

    label: Message
    options: Mapping[str, str]


class ReadingError(InputError):
    """`cause` is for a page, which shows `choices` as buttons; `message` spells them out."""

    def __init__(self, cause: Message, choices: Sequence[ReadingChoice] = ()) -> None:
        self.cause, self.choices = cause, tuple(choices)
        offers = [
            message("data.problem.offer", label=choice.label, options=_spell(choice.options))
            for choice in self.choices
        ]
        asked = message("data.problem.choose", cause=cause, offers=offers)
        super().__init__(asked if offers else cause, "file")

    def __reduce__(self) -> tuple[type[Self], tuple[Message, tuple[ReadingChoice, ...]]]:
        return type(self), (self.cause, self.choices)

    def in_file(self, name: str) -> Self:
        cause = message("data.problem.in_file", file=name, cause=self.cause)
        return type(self)(cause, self.choices)


class PassedOverError(ReadingError):
    """The file is recognised, and holds nothing that an analysis can use."""


def problem(name: str, /, choices: Sequence[ReadingChoice] = (), **values: object) -> ReadingError:
    return ReadingError(message(f"data.problem.{name}", **values), choices)


def choices_of(option: str, *values: str) -> list[ReadingChoice]:
    return [
        ReadingChoice(message(f"data.choice.{option}.{value}"), {option: value}) for value in values
    ]


def _spell(options: Mapping[str, str]) -> str:
    return " ".join(f"{name}={value}" for name, value in options.items())
