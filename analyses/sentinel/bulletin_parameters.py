"""The settings of `bulletin`: whose it is, what it holds, and the officer's comments."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pydantic_core import CoreSchema, core_schema

from mitooshi.analyses.core import Name, Switch
from mitooshi.analyses.core.specs import ParameterSpec
from mitooshi.analyses.sentinel.districts import Rule, RuleShare
from mitooshi.analyses.sentinel.this_week import ThisWeekParameters
from mitooshi.analyses.shared.sentinel.unusual import LeftOutYears
from mitooshi.locales import Message, message

_MOST_BYTES = 9000  # Three times as many once in a link, which the server takes up to 32 kB.


@dataclass(frozen=True, eq=False)
class Paragraphs(ParameterSpec):
    """A user's own text, a paragraph to a line."""

    type: ClassVar[str] = "string"

    def read(self, text: str) -> object:
        if len(text.encode(errors="replace")) > _MOST_BYTES:
            raise ValueError("too long for a link")
        return "\n".join(text.strip().splitlines())

    def schema(self) -> CoreSchema:
        return core_schema.str_schema(min_length=1)

    def expected(self) -> Message:
        return message("bulletin.expected", letters=_MOST_BYTES, japanese=_MOST_BYTES // 3)


_Section = Annotated[bool, Switch()]


class BulletinParameters(ThisWeekParameters):
    issuer: Annotated[str | None, Name()] = None
    title: Annotated[str | None, Name()] = None
    rule: Rule = "mean"
    share: RuleShare = 0.3
    topic: Annotated[str | None, Name(source="data")] = None
    with_comments: _Section = True
    with_notifiable: _Section = True
    with_sentinel: _Section = True
    with_seasons: _Section = True
    with_ages: _Section = True
    with_districts: _Section = True
    with_press_release: _Section = True
    exclude_years: LeftOutYears = None
    comments: Annotated[str | None, Paragraphs(place="explore")] = None
    written_for: Annotated[str | None, Name(place="explore")] = None
    """The `draft_id` of the bulletin that the comments were written for."""

    def without_wording(self) -> "BulletinParameters":
        """Only what moves a figure, so that typing computes nothing again."""
        wording = ("issuer", "title", "comments", "written_for")
        sections = [name for name, _ in self if name.startswith("with_")]
        return self.replace(**dict.fromkeys(wording), **dict.fromkeys(sections, True))
