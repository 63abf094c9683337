"""Notices about a link, a setting or missing data."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from analyses.core import Analysis
from errors import InputError
from layouts.parts.reader import Reader


def notice(title: str, *body: str | Component) -> Component:
    parts = [html.P(part) if isinstance(part, str) else part for part in body]
    return html.Div([html.Strong(title), *parts], className="notice")


def unused_notice(
    errors: list[InputError], reader: Reader, analysis: Analysis[Any] | None = None
) -> list[Component]:
    if not errors:
        return []
    causes = html.Ul([html.Li(_cause(error, analysis, reader)) for error in errors])
    return [notice(reader("notice.unused"), causes, reader("notice.unused_effect"))]


def stale_notice(error: InputError, analysis: Analysis[Any], reader: Reader) -> Component:
    return notice(reader("notice.stale"), _cause(error, analysis, reader))


def no_result_notice(error: InputError, analysis_id: str, reader: Reader) -> Component:
    again = html.A(reader("notice.start_again"), href=reader.link(analysis_id))
    to_data = html.A(reader("notice.to_data"), href=reader.link("data"))
    ways_on = html.P([to_data, again], className="row")
    return notice(reader("notice.no_result"), reader(error.message), ways_on)


def _cause(error: InputError, analysis: Analysis[Any] | None, reader: Reader) -> str:
    """An error uses a parameter's name in links, and a page knows it by its label."""
    if analysis is None or error.parameter not in analysis.parameters.kinds():
        return reader(error.message)
    label = reader(analysis.text_key(f"parameter.{error.parameter}.label"))
    return reader("notice.about", label=label, cause=error.message)
