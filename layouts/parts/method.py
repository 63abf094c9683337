"""The equations, assumptions and source of an analysis, and our figures beside the published."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from layouts.parts.markup import paragraphs, table
from layouts.parts.reader import Reader
from layouts.parts.view import View


def method(view: View[Any], reader: Reader) -> Component:
    analysis = view.analysis

    def text(name: str) -> str:
        return reader(analysis.text_key(f"method.{name}"))

    parts = [
        html.H2(reader("page.method")),
        html.P(reader(f"kind.{analysis.kind}.help")),
        *paragraphs(text("summary")),
        html.Pre(text("equations").strip(), tabIndex=0),
        html.H3(reader("page.assumptions")),
        html.Ul([html.Li(line) for line in text("assumptions").strip().splitlines()]),
        *view.more_method(reader),
    ]
    if comparisons := analysis.comparisons():
        header = [reader(f"page.comparison.{name}") for name in ("figure", "published", "ours")]
        rows = [(reader(row.label), row.published, row.ours) for row in comparisons]
        parts += [html.H3(reader("page.comparison.title")), table(header, rows)]
    parts += [html.H3(reader("page.source")), html.P(reader(f"source.{analysis.citation}"))]
    return html.Section(parts, className="method")
