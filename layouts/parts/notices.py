"""Notices about a link, a setting or missing data."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Analysis, Number
from mitooshi.errors import (
    ReportedError,
)
from mitooshi.layouts.parts.error_words import in_labels
from mitooshi.layouts.parts.markup import element
from mitooshi.layouts.parts.translator import Translator


def notice(title: str, *body: str | Component) -> Component:
    parts = [html.P(part) if isinstance(part, str) else part for part in body]
    return html.Div([html.Strong(title), *parts], className="notice")


def unused_notice(
    errors: Sequence[ReportedError], t: Translator, analysis: Analysis[Any] | None = None
) -> list[Component]:
    if not errors:
        return []
    causes = html.Ul([_unused(error, analysis, t) for error in errors])
    return [notice(t("notice.unused"), causes, t("notice.unused_effect"))]


def stale_notice(error: ReportedError, analysis: Analysis[Any], t: Translator) -> Component:
    return notice(t("notice.stale"), in_labels(error, analysis, t))


def no_result_notice(
    error: ReportedError, analysis: Analysis[Any], given: Mapping[str, str], t: Translator
) -> Component:
    again = html.A(t("notice.start_again"), href=t.link(analysis.id))
    to_data = html.A(t("notice.to_data"), href=t.link("data"))
    ways_on = html.P([to_data, again], className="row")
    asked = _ask_for_numbers(error.parameter, analysis, given, t)
    return notice(t("notice.no_result"), in_labels(error, analysis, t), *asked, ways_on)


def _ask_for_numbers(
    lacking: str | None, analysis: Analysis[Any], given: Mapping[str, str], t: Translator
) -> list[Component]:
    """With no result there are no controls, so the figures that are lacking are asked for here."""
    kinds = analysis.parameters.specs()
    numbers = {name: kind for name, kind in kinds.items() if isinstance(kind, Number)}
    if lacking not in numbers:
        return []
    asked = {
        name: kind
        for name, kind in numbers.items()
        if name == lacking or kind.place == numbers[lacking].place == "form"
    }

    def field(name: str) -> Component:
        state = {"name": name, "defaultValue": given.get(name, ""), "required": name == lacking}
        label = t(analysis.text_key(f"parameter.{name}.label"))
        return html.Label([label, element("input", type="text", inputMode="decimal", **state)])

    kept = {name: value for name, value in given.items() if name not in asked}
    kept |= {"lang": t.language} if t.chose_language else {}
    hidden = [element("input", type="hidden", name=name, value=v) for name, v in kept.items()]
    fields = list(map(field, asked))
    use = html.Button(t("notice.use"), className="button")
    return [html.Form([*hidden, *fields, use], action=analysis.id, className="lacking")]


def _unused(error: ReportedError, analysis: Analysis[Any] | None, t: Translator) -> Component:
    """Whoever mends the link also needs the name that it uses."""
    cause = in_labels(error, analysis, t)
    if analysis is None or error.parameter not in analysis.parameters.specs():
        return html.Li(cause)
    if error.message.key == "error.value":  # No control writes such a link: the name was typed.
        label = t(analysis.text_key(f"parameter.{error.parameter}.label"))
        return html.Li(t("notice.about", label=label, cause=error.message))
    return html.Li([cause, " ", html.Code(f"{error.parameter}=…")])
