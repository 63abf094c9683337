"""What stands under a block: its downloads, and its tables, which assets/numbers.js fills in."""

from typing import Any

import orjson
from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Analysis
from mitooshi.layouts.parts.cell_words import cell_words, choice_words
from mitooshi.layouts.parts.labelled import column_labels
from mitooshi.layouts.parts.markup import aria, data
from mitooshi.layouts.parts.view import Block, Chart, ViewContext


def downloads(analysis: Analysis[Any], item: Block, shown: ViewContext[Any]) -> Component:
    """The script completes each address. A chart's CSV has every table that the chart draws."""
    t, about = shown.translator, aria(describedby=f"title-{item.id}")
    tables = ",".join(item.tables if isinstance(item, Chart) else item.tables[:1])
    routes = {"CSV": _csv_route(analysis, tables), "Excel": f"api/v1/{analysis.id}.xlsx?"}
    if t.language == "ja":  # The codes are English words already.
        routes |= {
            t("chart.labelled", form=form): f"{route}&labels=true" for form, route in routes.items()
        }
    links: list[Component] = [
        html.A(label, download="", **data(export=route), **about) for label, route in routes.items()
    ]
    if isinstance(item, Chart):
        links += [html.Button(form.upper(), **data(image=form), **about) for form in ("png", "svg")]
    return html.Div([html.Span(shown.translator("chart.download")), *links], className="downloads")


def numbers(analysis: Analysis[Any], item: Block, shown: ViewContext[Any]) -> Component:
    t, total = shown.translator, len(item.tables)
    label = t("chart.show_table") if total == 1 else t("chart.show_tables", total=total)
    parts: list[Component] = [html.Summary(label, **aria(describedby=f"title-{item.id}"))]
    if isinstance(item, Chart):  # A screen reader has met these words already, after the chart.
        parts.append(html.Ul(className="summary-shown", **aria(hidden="true")))
    for number, table in enumerate(item.tables, start=1):
        name = t("chart.table_of", number=number, total=total)
        if total > 1:
            route = data(export=_csv_route(analysis, table))
            link = html.A(t("chart.table_csv", number=number), download="", **route)
            parts.append(html.P([html.Span(name), html.Code(table), link], className="table-name"))
        parts.append(_holder(analysis, table, name if total > 1 else t("chart.table"), shown))
    return html.Details(parts, className="numbers")


def _csv_route(analysis: Analysis[Any], tables: str) -> str:
    return f"api/v1/{analysis.id}.csv?table={tables}&bom=true"


def _holder(analysis: Analysis[Any], table: str, name: str, shown: ViewContext[Any]) -> Component:
    columns = [*shown.result.tables[table], "simulated"]
    owners, language = (analysis.id, analysis.family), shown.translator.language
    labels = column_labels(analysis, columns, language)
    words = {column: cell_words(owners, column, language) for column in columns}
    if "parameter" in columns:
        words["*"] = choice_words(owners, language)
    return html.Div(
        className="data-table",
        role="group",
        tabIndex=0,
        **aria(label=name),
        **data(
            numbers=f"api/v1/{analysis.id}.json?table={table}",
            labels=orjson.dumps(labels).decode(),
            words=orjson.dumps({column: at for column, at in words.items() if at}).decode(),
        ),
    )
