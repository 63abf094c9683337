"""The parameters that every explorable analysis gains, and reading the two that hold others."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Self

from pydantic import create_model
from pydantic_core import CoreSchema, core_schema

from mitooshi.analyses.core import Choice, Integer, Number, Parameters, Switch
from mitooshi.analyses.core.declaration import P
from mitooshi.analyses.core.links import given_once
from mitooshi.analyses.core.parameters import clip
from mitooshi.analyses.core.specs import ParameterSpec
from mitooshi.analyses.core.typed_text import half_width
from mitooshi.analyses.exploring.declaration import Exploration
from mitooshi.errors import InputError
from mitooshi.locales import Message, message

PINS = ("pin1", "pin2", "pin3", "pin4")
NO_CHANGES = "defaults"
MOST_RANGES = 6


@dataclass(frozen=True, eq=False)
class _Text(ParameterSpec):
    type: ClassVar[str] = "string"

    form: str
    longest: int

    def read(self, text: str) -> object:
        return text.strip()

    def schema(self) -> CoreSchema:
        printable = r"^[^\x00-\x1f\x7f]+$"
        return core_schema.str_schema(max_length=self.longest, pattern=printable)

    def expected(self) -> Message:
        return message(f"exploring.expected.{self.form}", longest=self.longest)


def with_exploring(parameters: type[P], exploration: Exploration[P]) -> type[P]:
    outcomes = tuple(figure.name for figure in exploration.outcomes)
    solve_for = Choice(exploration.numbers, place="explore", labels="parameter.{}.label")
    limit = Number(0, 1e10, place="explore", belongs_to=("outcome", "region"))
    fields: dict[str, Any] = {}
    for pin in PINS:
        fields[pin] = Annotated[str | None, _Text("pin", 1000, place="explore")], None
        fields[f"{pin}_name"] = Annotated[str | None, _Text("name", 40, place="explore")], None
    fields |= {
        "outcome": (
            Annotated[str, Choice(outcomes, place="explore", labels="figure.{}")],
            outcomes[0],
        ),
        "limit": (Annotated[float | None, limit], None),
        "tornado": (Annotated[bool, Switch(place="explore")], False),
        "ranges": (Annotated[str | None, _Text("ranges", 400, place="explore")], None),
        "runs": (Annotated[int, Integer(100, 1000, place="explore")], 500),
        "solve_for": (Annotated[str | None, solve_for], None),
    }
    return create_model(parameters.__name__, __base__=parameters, **fields)


@dataclass(frozen=True)
class Pin:
    number: int
    name: str
    given: Mapping[str, str]
    """As in a link of its own: whatever it leaves out is at its default."""


@dataclass(frozen=True)
class ExploreOptions:
    pins: tuple[Pin, ...]
    outcome: str
    limit: float | None
    tornado: bool
    ranges: Mapping[str, tuple[float, float]]
    runs: int
    solve_for: str | None

    @classmethod
    def of(cls, parameters: Parameters, exploration: Exploration[Any]) -> Self:
        values = dict(parameters)
        ranges = _ranges(values["ranges"], parameters, exploration) if values["ranges"] else {}
        rest = {name: values[name] for name in ("outcome", "limit", "tornado", "runs", "solve_for")}
        return cls(pins=_pins(values), ranges=ranges, **rest)

    @property
    def sweeps(self) -> bool:
        return bool(self.tornado or self.ranges or self.solve_for)


def _pins(values: Mapping[str, Any]) -> tuple[Pin, ...]:
    pins = []
    for number, (key, letter) in enumerate(zip(PINS, "ABCD", strict=True), start=1):
        text, name = values[key], values[f"{key}_name"]
        if text:
            given = {} if text == NO_CHANGES else _pairs(text, key, "pin")
            pins.append(Pin(number, name or letter, given))
        elif name:
            raise InputError(message("exploring.error.name_alone", pin=key), f"{key}_name")
    return tuple(pins)


def _pairs(text: str, parameter: str, form: str) -> dict[str, str]:
    """`a:1,b:2,3` gives `b` the list `2,3`."""
    parts = [part.partition(":") for part in re.split(r",\s*(?=[a-z][a-z_0-9]*:)", text)]
    if not all(colon for _, colon, _ in parts):
        raise _misspelt(text, parameter, form)
    try:
        return given_once((name, value) for name, _, value in parts)
    except InputError as error:
        raise within(parameter, error) from None


def _ranges(
    text: str, parameters: Parameters, exploration: Exploration[Any]
) -> dict[str, tuple[float, float]]:
    ranges = {}
    for name, span in _pairs(half_width(text), "ranges", "ranges").items():
        if name not in exploration.numbers:
            cause = message("exploring.error.no_range", name=clip(name), known=exploration.numbers)
            raise InputError(cause, "ranges")
        # Not `1...2`, which could be 1 to 0.2 as well as 1 to 2.
        if len(ends := span.split("..")) != 2 or "..." in span:
            raise _misspelt(text, "ranges", "ranges")
        try:
            low, high = (parameters.parse_one(name, end) for end in ends)
        except InputError as error:
            raise within("ranges", error) from None
        if low > high:
            raise InputError(message("exploring.error.backwards", name=name), "ranges")
        ranges[name] = low, high
    if len(ranges) > MOST_RANGES:
        raise InputError(message("exploring.error.many_ranges", most=MOST_RANGES), "ranges")
    return ranges


def within(parameter: str, error: InputError) -> InputError:
    cause = message("exploring.error.within", name=parameter, cause=error.message)
    return InputError(cause, parameter)


def _misspelt(text: str, parameter: str, form: str) -> InputError:
    expected = message(f"exploring.expected.{form}")
    cause = message("error.value", name=parameter, value=clip(text), expected=expected)
    return InputError(cause, parameter)
