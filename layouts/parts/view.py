"""What an analysis adds to the common page: key figures, charts and its method."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from dash.development.base_component import Component

from analyses.core import Analysis, Request, Result
from analyses.core.declaration import P
from layouts.parts.figures import Figure
from layouts.parts.reader import Reader


@dataclass(frozen=True)
class Shown(Generic[P]):
    parameters: P
    result: Result
    reader: Reader
    companion: Result | None = None
    """The result of `View.companion`, once it is ready."""


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    detail: str | Component = ""


@dataclass(frozen=True, kw_only=True)
class Block:
    id: str
    title: str
    tables: tuple[str, ...]
    """The result's tables that hold every value shown."""
    note: str = ""
    wide: bool = True


@dataclass(frozen=True, kw_only=True)
class Chart(Block):
    figure: Figure
    height: int = 360


@dataclass(frozen=True, kw_only=True)
class Panel(Block):
    """A block that is not a plot, such as a table."""

    content: Component


@dataclass(frozen=True)
class View(Generic[P]):
    analysis: Analysis[P]
    key_figures: Callable[[Shown[P]], Sequence[KeyFigure]]
    blocks: Callable[[Shown[P]], Sequence[Chart | Panel]]
    more_method: Callable[[Reader], Sequence[Component]] = lambda _: ()
    examples: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    """Ready links for the home page, by the name of their text under `example.`."""
    companion: Callable[[P], tuple[Analysis[Any], Mapping[str, str]]] | None = None
    """A slow analysis, and its link's values, that fills in after this one is drawn."""
    tools: Callable[[Request[P], Reader], Sequence[Component]] = lambda _request, _reader: ()
    """Controls of its own, between the answer and the charts."""
