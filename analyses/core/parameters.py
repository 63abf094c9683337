"""An analysis's parameters, and reading them from text."""

from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from analyses.core.kinds import Kind, Preset, link_text
from errors import InputError
from locales import message


class Parameters(BaseModel):
    """Annotate each field with a `Kind`. A default of None is filled in from the data."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    def check(self) -> None:
        """Raise `InputError` for values that are each in range but do not go together."""

    def but(self, **changes: object) -> Self:
        return self.model_copy(update=changes)

    def has_effect(self, name: str) -> bool:
        conditions = self.kinds()[name].only_when or {}
        spelt = {other: link_text(getattr(self, other)) for other in conditions}
        return all(
            spelt[other] in values or (spelt[other] and "*" in values)
            for other, values in conditions.items()
        )

    @classmethod
    @cache
    def kinds(cls) -> dict[str, Kind]:
        return {
            name: next(item for item in field.metadata if isinstance(item, Kind))
            for name, field in cls.model_fields.items()
        }

    @classmethod
    def defaults(cls, preset: str | None = None) -> dict[str, Any]:
        """The value of each parameter that a link leaves out."""
        declared = {name: field.default for name, field in cls.model_fields.items()}
        return declared | dict(cls._preset_values(preset))

    @classmethod
    def parse(cls, given: Mapping[str, str]) -> Self:
        """Validate what a link, request or command gave. Given values override a preset's."""
        for name in given:
            if name not in cls.model_fields:
                raise cls._unknown(name)
        try:
            parameters = cls.model_validate({**cls._preset_values(given.get("preset")), **given})
        except ValidationError as error:
            name = str(error.errors()[0]["loc"][0])
            raise cls._refused(name, given[name]) from None
        parameters.check()
        return parameters

    @classmethod
    def parse_one(cls, name: str, text: str) -> Any:
        """One value against its own range, whatever the others are."""
        try:
            return getattr(cls.model_validate({name: text}), name)
        except ValidationError:
            raise cls._refused(name, text) from None

    @classmethod
    def _refused(cls, name: str, text: str) -> InputError:
        expected = cls.kinds()[name].expected()
        cause = message("error.value", name=name, value=clip(text), expected=expected)
        return InputError(cause, name)

    @classmethod
    def _preset_values(cls, preset: str | None) -> Mapping[str, object]:
        kind = cls.kinds().get("preset")
        if preset is None or not isinstance(kind, Preset):
            return {}
        return kind.values.get(str(kind.read(preset)), {})

    @classmethod
    def _unknown(cls, name: str) -> InputError:
        known = list(cls.model_fields)
        if close := get_close_matches(clip(name).lower(), known, n=1):
            return InputError(message("error.misspelt", name=clip(name), close=close[0]), name)
        return InputError(message("error.unknown", name=clip(name), known=[*known, "lang"]), name)


def clip(text: str) -> str:
    """A user's text, cut to what one line of an error message can hold."""
    line = "".join(letter if letter.isprintable() else "?" for letter in text[:61])
    return line if len(line) <= 60 else line[:60] + "…"
