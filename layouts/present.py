"""The presentation: one screen in large type, with only the chosen charts and sliders."""

from functools import partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from analyses.core import Number, Request
from analyses.core.display import MOST_CHARTS, MOST_SLIDERS, PLACES_OF_CONTROLS
from layouts.parts.assumptions import has_effect
from layouts.parts.controls import controls
from layouts.parts.markup import Updates, aria, data
from layouts.parts.page_parts import button, chart_choices, dialog, job, live, warnings_dialog
from layouts.parts.qr_code import local_caution, pinned_link, qr_code
from layouts.parts.reader import Reader
from layouts.parts.results import Drawn
from layouts.parts.view import View

_USUAL_SLIDERS = 3


def present_page(
    view: View[Any], request: Request[Any], drawn: Drawn, notices: list[Component], reader: Reader
) -> list[Component]:
    part = partial(live, drawn)
    question = html.H1(reader(view.analysis.text_key("question")))
    answer = html.P(**part("answer"), **aria(live="polite"))
    stage = [
        html.Div([question, html.Div(**part("badges"))], className="top"),
        html.Div([html.Div(notices, id="notices", role="alert"), job(reader)], className="state"),
        html.Div([answer, html.Dl(**part("key-figures"))], className="headline"),
        _sliders(request, reader),
        html.Div(**part("blocks")),
        _bottom(view, reader),
    ]
    code = [html.Div(**part("code")), *local_caution(reader)]
    return [
        html.Div(stage, className="stage"),
        dialog("choices", reader("present.choose"), _choices(reader), reader),
        dialog("code", reader("present.code_title"), code, reader),
        warnings_dialog(drawn, reader),
    ]


def present_updates(request: Request[Any], reader: Reader) -> Updates:
    if not reader.shows_code:
        return {"code": {"children": []}}
    address = pinned_link(request, reader)
    written = html.P(html.Code(address), className="address")
    return {"code": {"children": [qr_code(address, reader), written]}}


def _sliders(request: Request[Any], reader: Reader) -> Component:
    """Every control is there, and assets/modes.js shows the chosen ones."""
    every = {
        getattr(control, "data-control"): control
        for place in PLACES_OF_CONTROLS
        for control in controls(request, reader, place)
    }
    usual = _usual_sliders(request, list(every))

    def holder(name: str) -> Component:
        label = reader(request.analysis.text_key(f"parameter.{name}.label"))
        facts = data(slider=name, label=label, usual=str(name in usual).lower())
        return html.Div(every[name], hidden=True, **facts)

    label = aria(label=reader("controls.title"))
    return html.Section(list(map(holder, every)), className="sliders", **label)


def _usual_sliders(request: Request[Any], names: list[str]) -> list[str]:
    """The first of the main sliders, or where there is none, of the other main controls."""
    kinds = request.parameters.kinds()
    main = [name for name in names if kinds[name].place == "main" and has_effect(request, name)]
    sliders = [name for name in main if isinstance(kinds[name], Number)]
    return (sliders or main)[:_USUAL_SLIDERS]


def _bottom(view: View[Any], reader: Reader) -> Component:
    source = reader(f"source.{view.analysis.citation}_short")
    buttons = [
        button(reader("present.choose"), "open-dialog", dialog="choices"),
        button(reader("present.code"), "show-code"),
        button(reader("page.copy_link"), "copy-link"),
        button(reader("present.full_screen"), "full-screen"),
        button(reader("present.leave"), "leave"),
    ]
    credit = html.P(reader("sharing.credit", source=source))
    return html.Div([credit, html.Div(buttons, className="buttons")], className="bottom")


def _choices(reader: Reader) -> list[Component]:
    charts = MOST_CHARTS["present"]
    sliders = [html.Legend(reader("present.sliders")), html.Div(**data(part="slider-choices"))]
    return [
        html.P(reader("present.limits", charts=charts, sliders=MOST_SLIDERS)),
        html.Div(chart_choices(reader), **data(most=charts)),
        html.Fieldset(sliders, className="choices", **data(most=MOST_SLIDERS)),
    ]
