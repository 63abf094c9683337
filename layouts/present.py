"""The presentation: one screen in large type, with only the chosen charts and sliders."""

from functools import partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Number, Request
from mitooshi.analyses.core.display import MOST_CHARTS, MOST_SLIDERS, PLACES_OF_CONTROLS
from mitooshi.layouts.parts.controls import controls, is_settled
from mitooshi.layouts.parts.folding import place_of
from mitooshi.layouts.parts.markup import Updates, aria, data
from mitooshi.layouts.parts.page_parts import (
    button,
    chart_choices,
    dialog,
    job,
    live,
    warnings_dialog,
)
from mitooshi.layouts.parts.qr_code import local_caution, pinned_link, qr_code
from mitooshi.layouts.parts.results import RenderedPage
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import View

_USUAL_SLIDERS = 3


def present_page(
    view: View[Any],
    request: Request[Any],
    drawn: RenderedPage,
    notices: list[Component],
    t: Translator,
) -> list[Component]:
    part = partial(live, drawn)
    question = html.H1(t(view.analysis.text_key("question")))
    answer = html.P(**part("answer"), **aria(live="polite"))
    stage = [
        html.Div([question, html.Div(**part("badges"))], className="top"),
        html.Div([html.Div(notices, id="notices", role="alert"), job(t)], className="state"),
        html.Div([answer, html.Dl(**part("key-figures"))], className="headline"),
        _sliders(request, t),
        html.Div(**part("blocks")),
        _bottom(view, t),
    ]
    code = [html.Div(**part("code")), *local_caution(t)]
    return [
        html.Div(stage, className="stage"),
        dialog("choices", t("present.choose"), _choices(t), t),
        dialog("code", t("present.code_title"), code, t),
        warnings_dialog(drawn, t),
    ]


def present_updates(request: Request[Any], t: Translator) -> Updates:
    if not t.shows_code:
        return {"code": {"children": []}}
    address = pinned_link(request, t)
    written = html.P(html.Code(address), className="address")
    return {"code": {"children": [qr_code(address, t), written]}}


def _sliders(request: Request[Any], t: Translator) -> Component:
    """Every control is there, and assets/modes.js shows the chosen ones."""
    every = {
        getattr(control, "data-control"): control
        for place in PLACES_OF_CONTROLS
        for control in controls(request, t, place)
        if not is_settled(request, getattr(control, "data-control"))
    }
    usual = usual_sliders(request, list(every))

    def holder(name: str) -> Component:
        label = t(request.analysis.text_key(f"parameter.{name}.label"))
        facts = data(slider=name, label=label, usual=str(name in usual).lower())
        return html.Div(every[name], hidden=True, **facts)

    label = aria(label=t("controls.title"))
    return html.Section(list(map(holder, every)), className="sliders", **label)


def usual_sliders(request: Request[Any], names: list[str]) -> list[str]:
    """The first of the main sliders, or where there is none, of the other main controls."""
    p, kinds = request.parameters, request.parameters.specs()
    main = [name for name in names if place_of(p, name) == "main" and p.has_effect(name)]
    sliders = [name for name in main if isinstance(kinds[name], Number)]
    return (sliders or main)[:_USUAL_SLIDERS]


def _bottom(view: View[Any], t: Translator) -> Component:
    source = t(f"source.{view.analysis.citation}_short")
    buttons = [
        button(t("present.choose"), "open-dialog", dialog="choices"),
        button(t("present.code"), "show-code"),
        button(t("page.copy_link"), "copy-link"),
        button(t("talks.add.offer"), "offer-talk"),
        button(t("present.full_screen"), "full-screen"),
        button(t("present.leave"), "leave"),
    ]
    credit = html.P(t("sharing.credit", source=source))
    return html.Div([credit, html.Div(buttons, className="buttons")], className="bottom")


def _choices(t: Translator) -> list[Component]:
    charts = MOST_CHARTS["present"]
    sliders = [html.Legend(t("present.sliders")), html.Div(**data(part="slider-choices"))]
    return [
        html.P(t("present.limits", charts=charts, sliders=MOST_SLIDERS)),
        html.Div(chart_choices(t), **data(most=charts)),
        html.Fieldset(sliders, className="choices", **data(most=MOST_SLIDERS)),
    ]
