"""An analysis's parameters, and reading them from text."""

from collections.abc import Mapping
from datetime import date
from difflib import get_close_matches
from functools import cache
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from mitooshi.analyses.core.specs import ParameterSpec, Preset, link_text
from mitooshi.analyses.inputs import Snapshot
from mitooshi.errors import InputError
from mitooshi.locales import message


class Parameters(BaseModel):
    """Annotate each field with a `ParameterSpec`. A default of None is filled in from the data."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    def check(self) -> None:
        """Raise `InputError` for values that are each in range but do not go together."""

    def replace(self, **changes: object) -> Self:
        return self.model_copy(update=changes)

    def select(self, data: Snapshot) -> Snapshot:
        """The data set, series and regions that these parameters name, on `data`'s own day."""
        dataset, series, region = (getattr(self, n, None) for n in ("dataset", "series", "region"))
        place = (region,) if isinstance(region, str) else region
        return data.select(dataset=dataset or (), series=series, place=place or ())

    def snapshot(self, data: Snapshot) -> Snapshot:
        """As `select`, cut at `as_of`. For parameters that `resolve` has filled in."""
        return self.select(data.hindsight).select(day=getattr(self, "as_of", None) or date.max)

    def preset_values(self) -> dict[str, object]:
        return dict(self._preset_values(getattr(self, "preset", None)))

    def has_effect(self, name: str) -> bool:
        conditions = self.specs()[name].only_when or {}
        spelt = {other: link_text(getattr(self, other)) for other in conditions}
        return all(
            spelt[other] in values or (spelt[other] and "*" in values)
            for other, values in conditions.items()
        )

    @classmethod
    @cache
    def specs(cls) -> dict[str, ParameterSpec]:
        return {
            name: next(item for item in field.metadata if isinstance(item, ParameterSpec))
            for name, field in cls.model_fields.items()
        }

    @classmethod
    @cache
    def owners(cls, name: str) -> frozenset[str]:
        """All that a parameter `belongs_to`, at any remove. A preset inherits from what it sets."""
        specs, found, waiting = cls.specs(), set[str](), [name]
        if isinstance(preset := specs[name], Preset):
            waiting += {other for values in preset.values.values() for other in values}
        while waiting:
            new = {owner for owner in specs[waiting.pop()].belongs_to if owner in specs} - found
            found |= new
            waiting += new
        return frozenset(found - {name})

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
        expected = cls.specs()[name].expected()
        cause = message("error.value", name=name, value=clip(text), expected=expected)
        return InputError(cause, name)

    @classmethod
    def _preset_values(cls, preset: str | None) -> Mapping[str, object]:
        kind = cls.specs().get("preset")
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
