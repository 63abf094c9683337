"""The equations, assumptions and source of an analysis, and our figures beside the published."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.layouts.parts.markup import paragraphs, table
from mitooshi.layouts.parts.mathml import equations
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import View


def method(view: View[Any], t: Translator) -> Component:
    analysis = view.analysis

    def text(name: str) -> str:
        return t(analysis.text_key(f"method.{name}"))

    parts = [
        html.H2(t("page.method")),
        html.P(t(analysis.text_key(f"kind.{analysis.kind}.help"))),
        *paragraphs(text("summary")),
        equations(text("equations")),
        html.H3(t("page.assumptions")),
        html.Ul([html.Li(line) for line in text("assumptions").strip().splitlines()]),
        *view.more_method(t),
    ]
    if comparisons := analysis.comparisons():
        header = [t(f"page.comparison.{name}") for name in ("figure", "published", "ours")]
        rows = [(t(row.label), row.published, row.ours) for row in comparisons]
        parts += [html.H3(t("page.comparison.title")), table(header, rows)]
    parts += [html.H3(t("page.source")), html.P(t(f"source.{analysis.citation}"))]
    return html.Section(parts, className="method")
