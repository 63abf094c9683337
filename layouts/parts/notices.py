"""Notices about a link, a setting or missing data."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from analyses.core import Analysis, Number
from errors import InputError
from layouts.parts.markup import element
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


def no_result_notice(
    error: InputError, analysis: Analysis[Any], given: Mapping[str, str], reader: Reader
) -> Component:
    again = html.A(reader("notice.start_again"), href=reader.link(analysis.id))
    to_data = html.A(reader("notice.to_data"), href=reader.link("data"))
    ways_on = html.P([to_data, again], className="row")
    asked = _ask_for_numbers(error.parameter, analysis, given, reader)
    return notice(reader("notice.no_result"), reader(error.message), *asked, ways_on)


def _ask_for_numbers(
    lacking: str | None, analysis: Analysis[Any], given: Mapping[str, str], reader: Reader
) -> list[Component]:
    """With no result there are no controls, so the figures that are lacking are asked for here."""
    kinds = analysis.parameters.kinds()
    numbers = {name: kind for name, kind in kinds.items() if isinstance(kind, Number)}
    if lacking not in numbers:
        return []
    asked = {
        name: kind
        for name, kind in numbers.items()
        if name == lacking or kind.place == numbers[lacking].place == "form"
    }

    def field(name: str, kind: Number) -> Component:
        limits = {"min": kind.minimum, "max": kind.maximum, "step": "any"}
        state = {"name": name, "defaultValue": given.get(name, ""), "required": name == lacking}
        label = reader(analysis.text_key(f"parameter.{name}.label"))
        return html.Label([label, element("input", type="number", **limits, **state)])

    kept = {name: value for name, value in given.items() if name not in asked}
    kept |= {"lang": reader.language} if reader.chose_language else {}
    hidden = [element("input", type="hidden", name=name, value=v) for name, v in kept.items()]
    fields = [field(name, kind) for name, kind in asked.items()]
    use = html.Button(reader("notice.use"), className="button")
    return [html.Form([*hidden, *fields, use], action=analysis.id, className="lacking")]


def _cause(error: InputError, analysis: Analysis[Any] | None, reader: Reader) -> str:
    """An error uses a parameter's name in links, and a page knows it by its label."""
    if analysis is None or error.parameter not in analysis.parameters.kinds():
        return reader(error.message)
    label = reader(analysis.text_key(f"parameter.{error.parameter}.label"))
    return reader("notice.about", label=label, cause=error.message)
