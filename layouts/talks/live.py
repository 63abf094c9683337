"""What a follower sees: the presenter's screen, with settings that only the presenter moves."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Number, Request, Result
from mitooshi.datasets.talks import Talk
from mitooshi.layouts.parts.assumptions import changes, spelt_setting
from mitooshi.layouts.parts.controls import is_settled
from mitooshi.layouts.parts.markup import aria, data, element
from mitooshi.layouts.parts.page_parts import button, warnings_dialog
from mitooshi.layouts.parts.results import nothing_drawn
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.present import usual_sliders
from mitooshi.layouts.talks.parts import step_heading, talk_title

RESULT_PARTS = ("badges", "answer", "key-figures", "blocks", "warnings")
_STATES = ("joining", "following", "waiting", "lost")


def live_page(talk: Talk, t: Translator) -> list[Component]:
    """The same for every step. assets/live.js fills in the parts that have an id."""
    states = {name: t(f"talks.live.{name}") for name in _STATES}
    buttons = [
        html.Span(role="status", className="talk-state", **data(part="talk-state", **states)),
        button(t("talks.live.step_away"), "step-away"),
    ]
    bar = [
        html.Div(step_heading(talk, None, t), id="step-heading", className="step-heading"),
        html.Div(buttons, className="buttons"),
    ]
    other = "en" if t.language == "ja" else "ja"
    links = [
        html.A(t("talks.all_steps"), href=t.link(f"talk/{talk.id}")),
        html.A(t("shell.other_language"), lang=other, **data(language=other)),
    ]
    stage = [
        html.Div(
            [html.H1(talk_title(talk, t), id="question"), html.Div(id="badges")], className="top"
        ),
        html.Div(html.Div(id="notices", role="alert"), className="state"),
        html.Div(
            [html.P(id="answer", **aria(live="polite")), html.Dl(id="key-figures")],
            className="headline",
        ),
        html.Dl(id="shown-settings", className="sliders", tabIndex=0),
        html.Div(id="blocks"),
        html.Div([html.P(id="credit"), html.Div(links, className="buttons")], className="bottom"),
    ]
    return [
        html.Section(bar, className="talk-bar", **aria(label=t("talks.bar.title"))),
        html.Div(stage, className="stage"),
        warnings_dialog(nothing_drawn(), t),
    ]


def shown_settings(
    request: Request[Any], result: Result, sliders: Sequence[str] | None, t: Translator
) -> list[Any]:
    """The presenter's sliders, then any other assumption that is not at its usual value."""
    parameters, kinds = request.parameters, request.parameters.specs()
    if sliders is None:
        sliders = usual_sliders(request, [name for name in kinds if not is_settled(request, name)])
    rows = {}
    for name in filter(parameters.has_effect, sliders):
        kind, value = kinds[name], getattr(parameters, name)
        label = t(request.analysis.text_key(f"parameter.{name}.label"))
        share = None
        if isinstance(kind, Number) and kind.step and value is not None:
            share = (value - kind.minimum) / (kind.maximum - kind.minimum)
        unit = kind.unit and t(f"unit.{kind.unit}")
        rows[label] = _setting(label, spelt_setting(request, name, value, t), unit, share)
    for change in changes(request, result, t):
        rows.setdefault(change.label, _setting(change.label, change.chosen, change.unit))
    return list(rows.values())


def _setting(label: str, value: str, unit: str, share: float | None = None) -> Any:
    name = element("Dt", [label, " ", element("Span", unit, className="unit")])
    track = {} if share is None else {"className": "on-track", "style": {"--share": f"{share:.1%}"}}
    return element("Div", [name, element("Dd", value)], **track)
