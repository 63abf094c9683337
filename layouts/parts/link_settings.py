"""The settings of a link that have no control, shown so that none acts unseen."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Request
from mitooshi.analyses.core.links import usual_values
from mitooshi.layouts.parts.assumptions import spelt_setting
from mitooshi.layouts.parts.markup import aria, data
from mitooshi.layouts.parts.translator import Translator


def link_settings(request: Request[Any], t: Translator) -> list[Component]:
    """The data set is left to its badge, which is on show in every mode."""
    usual = usual_values(request)
    rows = [
        _row(request, name, t)
        for name, spec in request.parameters.specs().items()
        if spec.place == "link"
        and name != "dataset"
        and getattr(request.parameters, name) != usual[name]
    ]
    if not rows:
        return []
    title = html.P(t("controls.from_link"), className="label")
    return [html.Div([title, html.Ul(rows)], className="from-link")]


def _row(request: Request[Any], name: str, t: Translator) -> Component:
    label = t(request.analysis.text_key(f"parameter.{name}.label"))
    value = spelt_setting(request, name, getattr(request.parameters, name), t)
    clear = html.Button(
        t("controls.clear"),
        className="button",
        **aria(label=t("controls.clear_setting", label=label)),
        **data(action="clear-setting", name=name),
    )
    words = html.Span(t("controls.setting", label=label, value=value))
    return html.Li([words, clear], **data(setting=name, label=label))
