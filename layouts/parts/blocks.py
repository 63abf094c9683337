"""A chart or panel with its title above, and its data and downloads below."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from mitooshi.analyses.core import Analysis
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Figure
from mitooshi.layouts.parts.markup import Updates, data
from mitooshi.layouts.parts.numbers import downloads, numbers
from mitooshi.layouts.parts.view import Chart, Panel, ViewContext

GRAPH_CONFIG: Any = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "showTips": False,
    "showAxisRangeEntryBoxes": False,
    "doubleClick": "reset",
}


def block(analysis: Analysis[Any], item: Chart | Panel, shown: ViewContext[Any]) -> Component:
    if isinstance(item, Chart):
        body = graph(_finished(item.figure, shown), item.height, id=f"body-{item.id}")
    else:
        body = [html.Div(item.content, id=f"body-{item.id}")]
    if item.tables:
        body += [downloads(analysis, item, shown), numbers(analysis, item, shown)]
    caption = [
        html.H3(item.title, id=f"title-{item.id}"),
        html.P(item.note, id=f"note-{item.id}", className="note"),
    ]
    return html.Figure(
        [html.Figcaption(caption), *body],
        className="block wide" if item.wide else "block",
        **data(block=item.id),
    )


def graph(figure: Figure, height: int, **props: Any) -> list[Component]:
    """A plot, and the list that assets/summaries.js fills with what it shows."""
    in_legend = sum(trace.get("showlegend", True) for trace in figure["data"])
    style = {"height": height, "--in-legend": min(in_legend, 9)}
    plot = dcc.Graph(figure=figure, config=GRAPH_CONFIG, responsive=True, style=style, **props)
    return [plot, html.Ul(className="chart-summary spoken")]


def block_updates(item: Chart | Panel, shown: ViewContext[Any]) -> Updates:
    """What changes in a block that is already on the page."""
    if isinstance(item, Chart):
        body: dict[str, Any] = {"figure": _finished(item.figure, shown)}
    else:
        body = {"children": item.content}
    return {
        f"title-{item.id}": {"children": item.title},
        f"note-{item.id}": {"children": item.note},
        f"body-{item.id}": body,
    }


def _finished(figure: Figure, shown: ViewContext[Any]) -> Figure:
    layout = dict(figure["layout"])
    if shown.translator.touch:  # A finger on a chart should scroll the page.
        layout["dragmode"] = False
    if shown.result.data.origin == "sample":
        mark = {
            "text": shown.translator("origin.sample"),
            **{"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.15, "showarrow": False},
            "font": {"size": 22, "color": palette.translucent(palette.INK, 0.28)},
        }
        layout["annotations"] = [*layout.get("annotations", ()), mark]
    return figure | {"layout": layout}
