"""What stands under a block: its downloads, and its tables, which assets/numbers.js fills in."""

from typing import Any

import orjson
from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Analysis
from mitooshi.layouts.parts.cell_words import cell_words, choice_words
from mitooshi.layouts.parts.markup import aria, data
from mitooshi.layouts.parts.view import Block, Chart, ViewContext
from mitooshi.locales import texts


def downloads(analysis: Analysis[Any], item: Block, shown: ViewContext[Any]) -> Component:
    """The script completes each address. The CSV is of the first table; the workbook has all."""
    about = aria(describedby=f"title-{item.id}")
    links = [
        _csv_link("CSV", analysis, item.tables[0], about),
        html.A("Excel", download="", **data(export=f"api/v1/{analysis.id}.xlsx?"), **about),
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
            link = _csv_link(t("chart.table_csv", number=number), analysis, table, {})
            parts.append(html.P([html.Span(name), html.Code(table), link], className="table-name"))
        parts.append(_holder(analysis, table, name if total > 1 else t("chart.table"), shown))
    return html.Details(parts, className="numbers")


def _csv_link(label: str, analysis: Analysis[Any], table: str, more: dict[str, Any]) -> Component:
    route = f"api/v1/{analysis.id}.csv?table={table}&bom=true"
    return html.A(label, download="", **data(export=route), **more)


def _holder(analysis: Analysis[Any], table: str, name: str, shown: ViewContext[Any]) -> Component:
    columns = [*shown.result.tables[table], "simulated"]
    keys = {column: analysis.text_key(f"column.{column}") for column in columns}
    labels = {column: shown.translator(key) for column, key in keys.items() if key in texts("en")}
    owners, language = (analysis.id, analysis.family), shown.translator.language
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
