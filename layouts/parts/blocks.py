"""A chart or panel with its title above, and its data and downloads below."""

from typing import Any

import orjson
from dash import dcc, html
from dash.development.base_component import Component

from analyses.core import Analysis
from layouts.parts import palette
from layouts.parts.figures import Figure
from layouts.parts.markup import Updates, data
from layouts.parts.view import Chart, Panel, Shown
from locales import texts

GRAPH_CONFIG: Any = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "showTips": False,
    "showAxisRangeEntryBoxes": False,
    "doubleClick": "reset",
}


def block(analysis: Analysis[Any], item: Chart | Panel, shown: Shown[Any]) -> Component:
    body: Component
    if isinstance(item, Chart):
        body = dcc.Graph(
            id=f"body-{item.id}",
            figure=_finished(item.figure, shown),
            config=GRAPH_CONFIG,
            responsive=True,
            style={"height": item.height},
        )
    else:
        body = html.Div(item.content, id=f"body-{item.id}")
    caption = [
        html.H3(item.title, id=f"title-{item.id}"),
        html.P(item.note, id=f"note-{item.id}", className="note"),
    ]
    return html.Figure(
        [html.Figcaption(caption), body, *_downloads(analysis, item, shown)],
        className="block wide" if item.wide else "block",
        **data(block=item.id),
    )


def block_updates(item: Chart | Panel, shown: Shown[Any]) -> Updates:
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


def _finished(figure: Figure, shown: Shown[Any]) -> Figure:
    layout = dict(figure["layout"])
    if shown.reader.touch:  # A finger on a chart should scroll the page.
        layout["dragmode"] = False
    if shown.result.data.origin == "sample":
        mark = {
            "text": shown.reader("origin.sample"),
            **{"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.15, "showarrow": False},
            "font": {"size": 22, "color": palette.translucent(palette.INK, 0.28)},
        }
        layout["annotations"] = [*layout.get("annotations", ()), mark]
    return figure | {"layout": layout}


def _downloads(analysis: Analysis[Any], item: Chart | Panel, shown: Shown[Any]) -> list[Component]:
    """The script completes each address with the settings of the result on show."""
    if not item.tables:
        return []
    reader, route = shown.reader, f"api/v1/{analysis.id}"
    links: list[Component] = [
        html.A(
            "CSV" if len(item.tables) == 1 else f"CSV ({table})",
            download="",
            **data(export=f"{route}.csv?table={table}&bom=true"),
        )
        for table in item.tables
    ]
    links.append(html.A("Excel", download="", **data(export=f"{route}.xlsx?")))
    if isinstance(item, Chart):
        links += [html.Button(form.upper(), **data(image=form)) for form in ("png", "svg")]
    tables = [
        html.Div(
            className="data-table",
            tabIndex=0,
            **data(table=f"{route}.json?table={table}", labels=_labels(analysis, table, shown)),
        )
        for table in item.tables
    ]
    return [
        html.Div([html.Span(reader("chart.download")), *links], className="downloads"),
        html.Details([html.Summary(reader("chart.show_table")), *tables], className="numbers"),
    ]


def _labels(analysis: Analysis[Any], table: str, shown: Shown[Any]) -> str:
    keys = {name: analysis.text_key(f"column.{name}") for name in shown.result.tables[table]}
    labels = {name: shown.reader(key) for name, key in keys.items() if key in texts("en")}
    return orjson.dumps(labels).decode()
