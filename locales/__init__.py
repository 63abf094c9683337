"""Every text that a user reads, in Japanese and English.

Texts live in `LANGUAGE/AREA.toml`. Tables nest, so `[rt.answer]` with `rising = "…"` is the key
`rt.answer.rising`. Placeholders follow `str.format`.
"""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Literal

Language = Literal["en", "ja"]
LANGUAGES: tuple[Language, ...] = ("en", "ja")


@dataclass(frozen=True)
class Message:
    """A text whose language is chosen later, so that one cached result serves both."""

    key: str
    values: Mapping[str, object] = field(default_factory=dict)

    def text(self, language: Language) -> str:
        return translate(language, self.key, **self.values)


def message(key: str, /, **values: object) -> Message:
    return Message(key, values)


def translate(language: Language, key: str, /, **values: object) -> str:
    """Fill in a text. Dates, lists and nested messages are written in the same language."""
    template = texts(language)[key]
    if not values:
        return template
    return template.format_map({name: _spell(value, language) for name, value in values.items()})


@cache
def texts(language: Language) -> dict[str, str]:
    found: dict[str, str] = {}
    for path in sorted((Path(__file__).parent / language).glob("*.toml")):
        for key, text in _flatten(tomllib.loads(path.read_text(encoding="utf-8"))):
            if key in found:
                raise ValueError(f"{key} is defined again in {language}/{path.name}")
            found[key] = text
    return found


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _spell(value: object, language: Language) -> object:
    if isinstance(value, Message):
        return value.text(language)
    if isinstance(value, date):
        # Not strftime: month names must not follow the server's locale.
        month = texts(language)["format.months"].split()[value.month - 1]
        return translate(language, "format.date", year=value.year, month=month, day=value.day)
    if isinstance(value, list | tuple):
        separator = texts(language)["format.list_separator"]
        return separator.join(str(_spell(item, language)) for item in value)
    return value
