"""The anatomy that every analysis shares."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Request
from mitooshi.analyses.core.links import usual_values
from mitooshi.layouts.parts.controls import controls
from mitooshi.layouts.parts.folding import place_of
from mitooshi.layouts.parts.link_settings import link_settings
from mitooshi.layouts.parts.markup import aria, data
from mitooshi.layouts.parts.method import method
from mitooshi.layouts.parts.page_parts import button, dialog, job, live
from mitooshi.layouts.parts.qr_code import local_caution
from mitooshi.layouts.parts.results import RenderedPage
from mitooshi.layouts.parts.share_links import copy_buttons
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import View
from mitooshi.layouts.site import PAGE_OF


def heading(view: View[Any], t: Translator) -> list[Component]:
    question = html.H1(t(view.analysis.text_key("question")), className="question")
    return [*_tabs(view, t), question]


def analysis_page(
    view: View[Any],
    request: Request[Any],
    drawn: RenderedPage,
    notices: list[Component],
    t: Translator,
) -> list[Component]:
    part = partial(live, drawn)
    headline = [
        html.Div(**part("badges")),
        html.P(**part("answer"), **aria(live="polite")),
        html.Dl(**part("key-figures")),
        _ways_to_share(request, t),
    ]
    results = [
        html.Div(notices, id="notices", role="alert"),
        job(t),
        html.Section(headline, className="headline"),
        *view.tools(request, t),
        html.Div(controls(request, t, "charts"), className="chart-options"),
        html.Div(**part("blocks")),
        html.Section(**part("warnings"), tabIndex=-1),
        html.Section(**part("files"), className="method"),
        method(view, t),
    ]
    columns = [*_settings(request, t), html.Div(results, className="results")]
    page = html.Div(columns, className="analysis")
    return [*heading(view, t), page, _embed_dialog(t)]


def _ways_to_share(request: Request[Any], t: Translator) -> Component:
    buttons = [
        *copy_buttons(request, t),
        button(t("sharing.brief"), "show-as", mode="brief"),
        button(t("sharing.present"), "show-as", mode="present"),
        button(t("talks.add.offer"), "offer-talk"),
        button(t("sharing.embed"), "offer-embed"),
    ]
    return html.Div(buttons, className="share", role="group", **aria(label=t("sharing.title")))


def _embed_dialog(t: Translator) -> Component:
    """assets/embed.js lists the charts on show, and writes the code."""
    charts = html.Select(**data(part="embed-chart"))
    code = html.Textarea(readOnly="readOnly", rows=5, **data(part="embed-code"))
    preview = html.A(t("embed.preview"), target="_blank", **data(part="embed-preview"))
    body = [
        html.P(t("embed.help")),
        *local_caution(t),
        html.Label([t("embed.chart"), charts], className="field"),
        html.Label([t("embed.code"), code], className="field"),
        html.Div([button(t("embed.copy"), "copy-embed"), preview], className="buttons"),
    ]
    return dialog("embed", t("embed.title"), body, t)


def _tabs(view: View[Any], t: Translator) -> list[Component]:
    page = PAGE_OF[view.analysis.id]
    if len(page.views) == 1:
        return []

    def tab(other: View[Any]) -> Component:
        analysis = other.analysis
        specs = analysis.parameters.specs()
        accepts = [name for name in specs if name != "series" or specs[name].carried]
        return html.A(
            t(analysis.text_key("title")),
            href=t.link(analysis.id),
            **aria(current="page" if other is view else None),
            **data(tab=analysis.id, accepts=",".join(accepts)),
        )

    groups = [
        html.Div([html.Span(t(f"groups.{name}")) if name else None, *map(tab, views)])
        for name, views in page.tabs.items()
    ]
    return [html.Nav(groups, className="tabs", **aria(label=t("shell.analyses")))]


def _settings(request: Request[Any], t: Translator) -> list[Component]:
    """At the left on a wide screen, and a drawer on a phone."""
    parts = [*link_settings(request, t), *controls(request, t, "main"), *_folded(request, t)]
    if not parts:
        return []
    top = [
        html.H2(t("controls.title")),
        html.Button(t("controls.reset"), className="button", **data(action="reset")),
        html.Button(t("controls.close"), className="button phone", **data(action="drawer")),
    ]
    parts.insert(0, html.Div(top, className="settings-top"))
    p = request.parameters
    if any(
        getattr(spec, "marks", ()) and place_of(p, n) == "main" for n, spec in p.specs().items()
    ):
        parts.append(html.P(t("controls.marks"), className="help marks-key"))
    return [
        html.Aside(parts, className="settings", **aria(label=t("controls.title"))),
        html.Button(t("controls.open"), className="open-drawer", **data(action="drawer")),
    ]


def _folded(request: Request[Any], t: Translator) -> Iterator[Component]:
    """Each starts open if the link changed something in it, which would otherwise be hidden."""
    parameters = request.parameters
    declared = parameters.defaults()
    usual = usual_values(request) | {name: declared[name] for name in parameters.preset_values()}
    changed = {
        place_of(parameters, name)
        for name in parameters.specs()
        if getattr(parameters, name) != usual[name]
    }
    for place in ("form", "advanced"):
        if inside := controls(request, t, place):
            summary = html.Summary(t(f"controls.{place}"))
            yield html.Details([summary, *inside], open=place in changed, className="advanced")
