"""The parts of a document. All text is plain and already translated."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from mitooshi.locales import Language
from mitooshi.locales.numbers import UNKNOWN, fixed

SHADES = {"warning": "F5C6A8", "advisory": "FBE9B7", "heading": "E8ECF0"}
_ROWS_ON_A_PAGE = 48
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Text pasted from elsewhere may hold control characters, for which Word refuses a file."""
    return _NOT_IN_XML.sub(" ", text)


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["title", "byline", "heading", "subheading", "lead", "body", "note"] = "body"
    new_page: bool = False


@dataclass(frozen=True)
class Cell:
    text: str
    number: float | None = None
    decimals: int = 0
    shade: str | None = None
    """A key of `SHADES`. The text must say the same, for a copy without colour."""
    mark: str = ""
    """What the text has before the number."""

    @classmethod
    def of(
        cls, number: float, decimals: int = 0, shade: str | None = None, mark: str = ""
    ) -> "Cell":
        if not math.isfinite(number):
            return cls(UNKNOWN)
        number = float(number) + 0.0  # Never -0.
        return cls(mark + fixed(number, decimals), number, decimals, shade, mark)


@dataclass(frozen=True)
class Grid:
    """A table. The first cell of each row is its heading."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    widths: Sequence[float]
    """In proportion to each other."""
    is_list: bool = False
    """Its rows are read one by one, so it may run over a page."""

    @property
    def is_kept_whole(self) -> bool:
        return not self.is_list and len(self.rows) <= _ROWS_ON_A_PAGE


@dataclass(frozen=True)
class Series:
    name: str
    values: Sequence[float | None]
    colour: str
    dash: Literal["solid", "dash", "dot", "dashdot"] = "solid"
    width: float = 1.0


@dataclass(frozen=True)
class Plot:
    """Lines, over any `bars`, on one axis of categories."""

    caption: str
    x_title: str
    y_title: str
    categories: Sequence[str]
    lines: Sequence[Series] = ()
    bars: Series | None = None
    label_every: int = 1

    @property
    def series(self) -> list[Series]:
        return [*([self.bars] if self.bars else ()), *self.lines]


Part = Text | Grid | Plot


@dataclass(frozen=True)
class Document:
    title: str
    author: str
    language: Language
    footer: str
    """On every page, since a page may be parted from the first."""
    parts: Sequence[Part]
