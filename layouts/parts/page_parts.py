"""What the ordinary page, the brief, the presentation and the embedded chart have in common."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from layouts.parts.markup import aria, data
from layouts.parts.reader import Reader
from layouts.parts.results import Drawn


def live(drawn: Drawn, name: str) -> dict[str, Any]:
    """The props of a part that follows the controls."""
    return {"id": name, **drawn.updates[name]}


def button(label: str, action: str, **values: str) -> Component:
    return html.Button(label, className="button", **data(action=action, **values))


def dialog(name: str, title: str, body: Sequence[Component], reader: Reader) -> Component:
    top = html.Div([html.H2(title), button(reader("controls.close"), "close-dialog")])
    return html.Dialog([top, *body], className="dialog", **data(part=name), **aria(label=title))


def warnings_dialog(drawn: Drawn, reader: Reader) -> Component:
    """The badge that counts the warnings opens it."""
    warnings = html.Div(**live(drawn, "warnings"), tabIndex=-1)
    return dialog("warnings", reader("page.warnings"), [warnings], reader)


def chart_choices(reader: Reader) -> Component:
    """assets/modes.js fills it in, since the charts are known only with the result."""
    boxes = html.Div(**data(part="chart-choices"))
    return html.Fieldset([html.Legend(reader("sharing.charts")), boxes], className="choices")


def job(reader: Reader) -> Component:
    """The script shows one of these two while a slow result is awaited."""
    running = [
        html.Span(reader("job.running")),
        html.Progress(max=1, **aria(label=reader("job.running"))),
        button(reader("job.cancel"), "cancel-job"),
    ]
    stopped = [html.Span(reader("job.stopped")), button(reader("job.restart"), "restart-job")]
    states = [html.Div(running, className="running"), html.Div(stopped, className="stopped")]
    return html.Div(states, className="job", role="status")
