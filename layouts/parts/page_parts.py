"""What the ordinary page, the brief, the presentation and the embedded chart have in common."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.layouts.parts.markup import aria, data
from mitooshi.layouts.parts.results import RenderedPage
from mitooshi.layouts.parts.translator import Translator


def live(drawn: RenderedPage, name: str) -> dict[str, Any]:
    """The props of a part that follows the controls."""
    return {"id": name, **drawn.updates[name]}


def button(label: str, action: str, **values: str) -> Component:
    return html.Button(label, className="button", **data(action=action, **values))


def dialog(name: str, title: str, body: Sequence[Component], t: Translator) -> Component:
    top = html.Div([html.H2(title), button(t("controls.close"), "close-dialog")])
    return html.Dialog([top, *body], className="dialog", **data(part=name), **aria(label=title))


def warnings_dialog(drawn: RenderedPage, t: Translator) -> Component:
    """The badge that counts the warnings opens it."""
    warnings = html.Div(**live(drawn, "warnings"), tabIndex=-1)
    return dialog("warnings", t("page.warnings"), [warnings], t)


def chart_choices(t: Translator) -> Component:
    """assets/modes.js fills it in, since the charts are known only with the result."""
    boxes = html.Div(**data(part="chart-choices"))
    return html.Fieldset([html.Legend(t("sharing.charts")), boxes], className="choices")


def job(t: Translator) -> Component:
    """The script shows one of these two while a background job's result is awaited."""
    running = [
        html.Span(t("job.running")),
        html.Progress(max=1, **aria(label=t("job.running"))),
        button(t("job.cancel"), "cancel-job"),
    ]
    stopped = [html.Span(t("job.stopped")), button(t("job.restart"), "restart-job")]
    states = [html.Div(running, className="running"), html.Div(stopped, className="stopped")]
    return html.Div(states, className="job", role="status")
