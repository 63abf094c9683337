"""What a user can say about a file that its content leaves open."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from mitooshi.datasets.table import SevereDefinition
from mitooshi.errors import InputError
from mitooshi.locales import message

DateOrder = Literal["ymd", "dmy", "mdy", "reiwa", "heisei"]
WeekSystem = Literal["iso", "mmwr"]
Encoding = Literal["utf-8", "cp932", "euc-jp", "utf-16", "cp1252"]
Content = Literal[
    "cases", "onsets", "deaths", "severe", "hospitalised", "census", "doses", "status", "variants",
    "drivers", "regions",
]  # fmt: skip


class ReadOptions(BaseModel):
    """None means "tell from the file, or ask". Each has a line of help at `data.option.NAME`."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    kind: Content | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    shape: Literal["long", "wide", "line_list"] | None = None
    date_order: DateOrder | None = None
    step: Literal["daily", "weekly", "spread"] | None = None
    weeks: WeekSystem | None = None
    far_dates: Literal["drop", "keep"] = "drop"
    rows: Annotated[str, Field(pattern=".:.")] | None = None
    cumulative: bool | None = None
    duplicates: Literal["sum", "first", "last"] | None = None
    absent: Literal["missing", "zero"] = "missing"
    fractions: bool = False
    decimal: Literal["point", "comma"] | None = None
    sheet: str | None = None
    encoding: Encoding | None = None
    region: str | None = None
    sites: int | None = Field(default=None, ge=1, le=100_000)
    edition: date | None = None
    severe_definition: SevereDefinition | None = None

    @field_validator("columns", mode="before")
    @classmethod
    def _split_pairs(cls, given: object) -> object:
        """`cases:Count,date:#1` maps each role to a heading, or to a column's number.

        `#3:ignore,#4:ignore` maps each column to a role, which several may then share.
        """
        if not isinstance(given, str):
            return given
        columns: dict[str, str] = {}
        for role, name in (pair.strip().split(":", 1) for pair in given.split(",")):
            if role in columns and not role.startswith("#"):
                columns[f"#{name.removeprefix('#')}"] = role
            else:
                columns[role] = name
        return columns

    def updated(self, given: Mapping[str, object]) -> Self:
        """These options with more, as typed in a form, a query or a command, or from a `Choice`."""
        stated = {name: value for name, value in given.items() if value not in ("", None)}
        try:
            added = self.model_validate(stated)
        except ValidationError as error:
            name = str(error.errors()[0]["loc"][0])
            raise _bad_option(name, stated[name]) from None
        changes = {name: getattr(added, name) for name in stated}
        # Roles apply in order, so the newest must come last.
        earlier = {key: name for key, name in self.columns.items() if key not in added.columns}
        return self.model_copy(update=changes | {"columns": earlier | added.columns})

    @property
    def stated_roles(self) -> list[tuple[str, str, bool]]:
        """Each role, its column's heading or `#number`, and whether it is that column's alone."""
        return [
            (name, key if key[1:].isdigit() else key[1:], False)
            if key.startswith("#")
            else (key, name, True)
            for key, name in self.columns.items()
        ]


def _bad_option(name: str, value: object) -> InputError:
    if name not in ReadOptions.model_fields:
        known = list(ReadOptions.model_fields)
        return InputError(message("data.problem.unknown_option", name=name, known=known), name)
    advice = message(f"data.option.{name}")
    cause = message("data.problem.bad_option", name=name, value=str(value)[:60], advice=advice)
    return InputError(cause, name)
