"""Notices about a link, a setting or missing data."""

from dash import html
from dash.development.base_component import Component

from errors import InputError
from layouts.parts.reader import Reader


def notice(title: str, *body: str | Component) -> Component:
    parts = [html.P(part) if isinstance(part, str) else part for part in body]
    return html.Div([html.Strong(title), *parts], className="notice")


def unused_notice(errors: list[InputError], reader: Reader) -> list[Component]:
    if not errors:
        return []
    causes = html.Ul([html.Li(reader(error.message)) for error in errors])
    return [notice(reader("notice.unused"), causes, reader("notice.unused_effect"))]


def stale_notice(error: InputError, reader: Reader) -> Component:
    return notice(reader("notice.stale"), reader(error.message))


def no_result_notice(error: InputError, analysis_id: str, reader: Reader) -> Component:
    again = html.A(reader("notice.start_again"), href=reader.link(analysis_id))
    to_data = html.A(reader("notice.to_data"), href=reader.link("data"))
    ways_on = html.P([to_data, again], className="row")
    return notice(reader("notice.no_result"), reader(error.message), ways_on)
