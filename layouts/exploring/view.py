"""An analysis's view, with the exploring controls and whatever they were asked to show."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from mitooshi.analyses.core.declaration import P
from mitooshi.analyses.exploring.explorable import Explorable, Explored
from mitooshi.analyses.exploring.pins import CURRENT
from mitooshi.layouts.exploring import charts, tables
from mitooshi.layouts.exploring.overlay import overlaid
from mitooshi.layouts.exploring.tools import tools
from mitooshi.layouts.parts.folding import FOLD
from mitooshi.layouts.parts.view import Chart, Panel, View, ViewContext


def with_tools(view: View[P]) -> View[P]:
    analysis = view.analysis
    assert isinstance(analysis, Explorable)
    return replace(view, blocks=partial(_blocks, view, analysis), tools=partial(tools, analysis))


def _blocks(
    view: View[P], analysis: Explorable[P], shown: ViewContext[P]
) -> Sequence[Chart | Panel]:
    result, own = shown.result, view.blocks(shown)
    if not isinstance(result, Explored):
        return own
    pins = [scenario for scenario in result.scenarios if scenario.number != CURRENT]
    drawn = [
        view.blocks(replace(shown, parameters=pin.parameters, result=pin.result, companion=None))
        for pin in pins
    ]
    versions = [{at.id: at for at in blocks if isinstance(at, Chart)} for blocks in drawn]

    def finished(block: Chart | Panel) -> Chart | Panel:
        if isinstance(block, Chart):
            pinned = [(pin, its.get(block.id)) for pin, its in zip(pins, versions, strict=True)]
            return overlaid(block, pinned, analysis, result, shown.translator)
        note = shown.translator("exploring.chart.current_only") if pins and block.id != FOLD else ""
        return replace(block, note=f"{block.note} {note}".strip())

    return [*_findings(analysis, result, shown), *map(finished, own)]


def _findings(
    analysis: Explorable[Any], result: Explored, shown: ViewContext[Any]
) -> Iterator[Chart | Panel]:
    asked, t = result.asked, shown.translator
    if asked.pins:
        yield tables.comparison(analysis, result, t)
    if asked.solve_for:
        yield charts.threshold(analysis, result, getattr(shown.parameters, asked.solve_for), t)
        if result.summary["thresholds"]:
            yield charts.values_to_try(analysis, result, t)
    if asked.tornado:
        yield charts.tornado(analysis, result, t)
    if asked.ranges:
        yield tables.ranges(analysis, result, t)
