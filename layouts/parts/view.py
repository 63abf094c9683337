"""What an analysis adds to the common page: key figures, charts and its method."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Self, TypeVar

from dash.development.base_component import Component

from mitooshi.analyses.core import Analysis, Request, Result
from mitooshi.analyses.core.declaration import P
from mitooshi.layouts.parts.figures import Figure
from mitooshi.layouts.parts.translator import Translator

B = TypeVar("B", bound="Block")


@dataclass(frozen=True)
class ViewContext(Generic[P]):
    parameters: P
    result: Result
    translator: Translator
    companion: Result | None = None
    """The result of `View.companion`, once it is ready."""
    in_view: frozenset[str] | None = None
    """While a slider moves, the ids of the blocks that the reader can see. None means all."""

    def wants(self, block_id: str) -> bool:
        """A view may save the work of building a block that is not wanted."""
        return self.in_view is None or block_id in self.in_view

    def build(self, builders: Mapping[str, Callable[[Self], B]]) -> list[B]:
        """The wanted blocks, from the function for each id."""
        return [builder(self) for name, builder in builders.items() if self.wants(name)]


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
    cited: bool = False
    """A caution or a note points to it, so a brief always prints it."""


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
    key_figures: Callable[[ViewContext[P]], Sequence[KeyFigure]]
    blocks: Callable[[ViewContext[P]], Sequence[Chart | Panel]]
    more_method: Callable[[Translator], Sequence[Component]] = lambda _: ()
    examples: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    """Ready links for the home page, by the name of their text under `example.`."""
    companion: Callable[[P, Result], tuple[Analysis[Any], Mapping[str, str]]] | None = None
    """A background analysis, and its link's values, that fills in after this one is drawn."""
    tools: Callable[[Request[P], Translator], Sequence[Component]] = lambda _request, _reader: ()
    """Controls of its own, between the answer and the charts."""
    after: str | None = None
    """The analysis whose tab this one follows, unless layouts/site.py lists it."""
