"""What the brief, the presentation and the embedded chart draw of a result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from mitooshi.analyses.core import Request
from mitooshi.analyses.core.display import Display
from mitooshi.errors import InputError, ReportedError
from mitooshi.layouts.brief import brief_updates
from mitooshi.layouts.parts.folding import FOLD
from mitooshi.layouts.parts.results import RenderedPage, draw, nothing_drawn
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, Panel, View, ViewContext
from mitooshi.layouts.present import present_updates
from mitooshi.locales import message

Blocks = Sequence[Chart | Panel]

_ASKED_FOR = ("compare", "threshold", "tornado", "ranges")
_CONTROLS = ("try", FOLD)  # Blocks that hold buttons and no result.
_PARTS_LEFT_OUT = {"brief": ["files"], "present": ["files"], "embed": ["files", "key-figures"]}
_HEIGHT_ON_PAPER, _TYPE_ON_PAPER = 0.72, 0.8
_ROOM_FOR_ALL = 1000  # A brief takes all the charts of a page that are together no taller.


@dataclass(frozen=True)
class ChartChoice:
    """The blocks that a result has, and those of them on show."""

    blocks: Blocks = ()
    chosen: Blocks = ()

    def facts(self) -> list[dict[str, object]]:
        chosen = {item.id for item in self.chosen}
        return [
            {"name": at.id, "label": at.title, "chosen": at.id in chosen, "cited": at.cited}
            for at in self.blocks
        ]

    def missing(self, display: Display) -> list[ReportedError]:
        known = [item.id for item in self.blocks]
        return [
            InputError(message("sharing.no_chart", name=name, known=known), "chart")
            for name in display.charts or ()
            if name not in known
        ]

    def without_missing(self, display: Display) -> Display:
        found = tuple(item.id for item in self.blocks if item.id in (display.charts or ()))
        return replace(display, charts=found or None)


def draw_in_mode(
    view: View[Any],
    request: Request[Any],
    shown: ViewContext[Any] | None,
    t: Translator,
    display: Display,
    mounted: str,
) -> tuple[RenderedPage, ChartChoice]:
    """`shown` is None while a background job's result is awaited."""
    drawn, offer = nothing_drawn(), ChartChoice()
    if shown is not None:
        blocks = view.blocks(shown)
        results = [item for item in blocks if item.id not in _CONTROLS]
        offer = ChartChoice(results, _chosen(results, display) if display.mode else blocks)
        drawn = draw(replace(view, blocks=lambda _: offer.chosen), shown, mounted)
    if display.mode is None:
        return drawn, offer
    left_out = _PARTS_LEFT_OUT[display.mode]
    updates = {name: props for name, props in drawn.updates.items() if name not in left_out}
    if display.mode == "brief":
        updates |= brief_updates(request, shown.result if shown else None, t)
    elif display.mode == "present":
        updates |= present_updates(request, t)
    return replace(drawn, updates=updates), offer


def _chosen(blocks: Blocks, display: Display) -> Blocks:
    named = [item for item in blocks if item.id in (display.charts or ())]
    chosen = named or _usual(blocks, display.mode)
    if display.mode != "brief":
        return chosen
    printed = {item.id for item in chosen}
    return _on_paper([*chosen, *(at for at in blocks if at.cited and at.id not in printed)])


def _usual(blocks: Blocks, mode: str | None) -> Blocks:
    """What the reader asked a question about comes first, then what the page leads with."""
    if mode == "embed":
        return blocks[:1]
    asked = [item for item in blocks if item.id in _ASKED_FOR]
    ordinary = [item for item in blocks if item.id not in _ASKED_FOR]
    charts = [item for item in ordinary if isinstance(item, Chart)]
    if asked:
        return [*(asked if mode == "brief" else asked[:1]), *(charts or ordinary)[:1]]
    height = sum(chart.height for chart in charts)
    if mode == "brief" and len(charts) == len(ordinary) and height <= _ROOM_FOR_ALL:
        return charts
    return _leading(ordinary, rows=2 if mode == "brief" else 1)


def _leading(blocks: Blocks, rows: int) -> Blocks:
    """The first block, and the charts straight after it that fit. A table may be of any length."""
    filled = 0.0
    for number, item in enumerate(blocks):
        filled += 1 if item.wide else 0.5
        if number and (filled > rows or isinstance(item, Panel)):
            return blocks[:number]
    return blocks


def _on_paper(blocks: Blocks) -> Blocks:
    """Lower than on a screen, and with no gap beside a narrow block that has lost its partner."""
    placed: list[Chart | Panel] = []
    alone = False
    for item, after in zip(blocks, [*blocks[1:], None], strict=False):
        narrow = alone or (not item.wide and after is not None and not after.wide)
        alone = narrow and not alone
        placed.append(replace(item, wide=not narrow))
    return [_lowered(item) if isinstance(item, Chart) else item for item in placed]


def _lowered(chart: Chart) -> Chart:
    """A tornado's labels stand between its bars, so it may only shrink along with its type."""
    share = _TYPE_ON_PAPER if chart.id == "tornado" else _HEIGHT_ON_PAPER
    return replace(chart, height=round(chart.height * share))
