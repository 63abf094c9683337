"""Parameter specs. One annotates each field, and is its whole declaration."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from datetime import date
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from mitooshi.analyses.core.typed_text import half_width, iso_date_text, list_items, number_text
from mitooshi.datasets.regions import canonical_region
from mitooshi.locales import Message, message


@dataclass(frozen=True, kw_only=True, eq=False)
class ParameterSpec(ABC):
    type: ClassVar[str]

    place: Literal["main", "form", "advanced", "charts", "explore", "link"] = "main"
    """Where its control stands. `form` is for a user's own figures; `link` has no control."""
    specialist: bool = False
    """Its control moves to `advanced` on any other data than the source documents'."""
    symbol: str = ""
    unit: str = ""
    """A key under `unit.`."""
    source: str = "assumed"
    """Where the default comes from: a key under `source.`."""
    only_when: Mapping[str, tuple[str, ...]] | None = None
    """The values of other parameters under which this one has any effect.

    They are spelt as in a link, with "" for not given and "*" for any value that is.
    A page hides its control otherwise, and leaves its value out of the link.
    """
    belongs_to: tuple[str, ...] = ()
    """Its value describes theirs, as beds do a region. A page clears it when one changes."""
    cleared_with: tuple[str, ...] = ()
    """A page clears it when one of these is cleared, but keeps it when one only changes."""
    rebuilds: bool = False
    """It changes other parameters' defaults or ranges, so a page draws its controls again."""
    carried: bool = False
    """It keeps its value when the reader moves to another tab that has it."""

    def __get_pydantic_core_schema__(self, _: object, __: GetCoreSchemaHandler) -> CoreSchema:
        def read(value: object) -> object:
            return self.read(value) if isinstance(value, str) else value

        return core_schema.no_info_before_validator_function(read, self.schema())

    def read(self, text: str) -> object:
        """From a link or command to what `schema` checks. Full-width digits are digits."""
        return half_width(text)

    @abstractmethod
    def schema(self) -> CoreSchema: ...

    @abstractmethod
    def expected(self) -> Message:
        """What a good value is, to complete "… must be"."""

    def limits(self) -> dict[str, Any]:
        """`minimum` and `maximum`, or `choices`."""
        return {}


@dataclass(frozen=True, eq=False)
class Number(ParameterSpec):
    type: ClassVar[str] = "number"

    minimum: float
    maximum: float
    _: KW_ONLY
    step: float | None = None
    """The slider's step. With none, there is only a number box."""
    marks: tuple[float, ...] = ()
    """The published values."""

    def read(self, text: str) -> object:
        return number_text(text)

    def schema(self) -> CoreSchema:
        return core_schema.float_schema(ge=self.minimum, le=self.maximum, allow_inf_nan=False)

    def expected(self) -> Message:
        low, high = link_text(self.minimum), link_text(self.maximum)
        return message(f"expected.{self.type}", minimum=low, maximum=high)

    def limits(self) -> dict[str, Any]:
        return {"minimum": self.minimum, "maximum": self.maximum}


@dataclass(frozen=True, eq=False)
class Integer(Number):
    type: ClassVar[str] = "integer"

    def schema(self) -> CoreSchema:
        return core_schema.int_schema(ge=int(self.minimum), le=int(self.maximum))


@dataclass(frozen=True, eq=False)
class Switch(ParameterSpec):
    type: ClassVar[str] = "boolean"

    def read(self, text: str) -> object:
        return {"true": True, "false": False}.get(text.strip().lower(), text)

    def schema(self) -> CoreSchema:
        return core_schema.bool_schema(strict=True)

    def expected(self) -> Message:
        return message("expected.choice", choices=list(map(link_text, (True, False))))

    def limits(self) -> dict[str, Any]:
        return {"choices": [True, False]}


@dataclass(frozen=True, eq=False)
class Choice(ParameterSpec):
    type: ClassVar[str] = "choice"

    choices: tuple[str, ...]
    _: KW_ONLY
    labels: str | None = None
    """Where the choices are things that have a label already: its key, with {} for the choice."""

    def label_key(self, name: str, choice: str) -> str:
        return self.labels.format(choice) if self.labels else f"parameter.{name}.choice.{choice}"

    def read(self, text: str) -> object:
        return {choice.lower(): choice for choice in self.choices}.get(text.strip().lower(), text)

    def schema(self) -> CoreSchema:
        return core_schema.literal_schema(list(self.choices))

    def expected(self) -> Message:
        return message("expected.choice", choices=self.choices)

    def limits(self) -> dict[str, Any]:
        return {"choices": list(self.choices)}


class Preset(Choice):
    """Named sets of values, which stand in for the defaults of other parameters."""

    def __init__(
        self,
        values: Mapping[str, Mapping[str, object]],
        source: str,
        only_when: Mapping[str, tuple[str, ...]] | None = None,
        *,
        specialist: bool = False,
    ) -> None:
        super().__init__(
            tuple(values), source=source, rebuilds=True, specialist=specialist, only_when=only_when
        )
        self.values = values


@dataclass(frozen=True, eq=False)
class Day(ParameterSpec):
    type: ClassVar[str] = "date"

    minimum: date = date(1900, 1, 1)
    maximum: date = date(2199, 12, 31)
    _: KW_ONLY
    belongs_to: tuple[str, ...] = ("series",)

    def read(self, text: str) -> object:
        # Left to itself, pydantic takes any number for a Unix time.
        return iso_date_text(text)

    def schema(self) -> CoreSchema:
        return core_schema.date_schema(ge=self.minimum, le=self.maximum)

    def expected(self) -> Message:
        return message("expected.date", minimum=str(self.minimum), maximum=str(self.maximum))

    def limits(self) -> dict[str, Any]:
        return {"minimum": self.minimum, "maximum": self.maximum}


@dataclass(frozen=True, eq=False)
class Name(ParameterSpec):
    """Something that the data holds, such as a disease. The analysis checks it against the data."""

    type: ClassVar[str] = "string"

    def read(self, text: str) -> object:
        return text

    def schema(self) -> CoreSchema:
        return core_schema.str_schema(min_length=1, max_length=200)

    def expected(self) -> Message:
        return message("expected.name")


@dataclass(frozen=True, eq=False)
class Several(ParameterSpec):
    """A comma-separated list."""

    type: ClassVar[str] = "list"

    item: ParameterSpec
    most: int

    def read(self, text: str) -> object:
        parts = list_items(text)
        # A user's own name may hold a Japanese comma.
        if isinstance(self.item, Name) and not all(map(canonical_region, parts)):
            parts = text.split(",")
        return [self.item.read(part) for part in parts]

    def schema(self) -> CoreSchema:
        items = [self.item.schema()]
        return core_schema.tuple_schema(items, variadic_item_index=0, max_length=self.most)

    def expected(self) -> Message:
        return message("expected.list", most=self.most, item=self.item.expected())

    def limits(self) -> dict[str, Any]:
        return self.item.limits()


def link_text(value: object) -> str:
    """A value as a link spells it, with every digit that it needs to be read back exactly."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-")
    if isinstance(value, tuple):
        return ",".join(map(link_text, value))
    return "" if value is None else str(value)
