"""The anatomy that every analysis shares."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from analyses.core import Request
from layouts.parts.controls import controls
from layouts.parts.markup import aria, data
from layouts.parts.method import method
from layouts.parts.page_parts import button, dialog, job, live
from layouts.parts.qr_code import local_caution
from layouts.parts.reader import Reader
from layouts.parts.results import Drawn
from layouts.parts.view import View
from layouts.site import PAGE_OF


def heading(view: View[Any], reader: Reader) -> list[Component]:
    question = html.H1(reader(view.analysis.text_key("question")), className="question")
    return [*_tabs(view, reader), question]


def analysis_page(
    view: View[Any], request: Request[Any], drawn: Drawn, notices: list[Component], reader: Reader
) -> list[Component]:
    part = partial(live, drawn)
    headline = [
        html.Div([html.Div(**part("badges")), _ways_to_share(reader)], className="badge-row"),
        html.P(**part("answer"), **aria(live="polite")),
        html.Dl(**part("key-figures")),
    ]
    results = [
        html.Div(notices, id="notices", role="alert"),
        job(reader),
        html.Section(headline, className="headline"),
        *view.tools(request, reader),
        html.Div(controls(request, reader, "charts"), className="chart-options"),
        html.Div(**part("blocks")),
        html.Section(**part("warnings"), tabIndex=-1),
        html.Section(**part("files"), className="method"),
        method(view, reader),
    ]
    columns = [*_settings(request, reader), html.Div(results, className="results")]
    page = html.Div(columns, className="analysis")
    return [*heading(view, reader), page, _embed_dialog(reader)]


def _ways_to_share(reader: Reader) -> Component:
    buttons = [
        button(reader("page.copy_link"), "copy-link"),
        button(reader("sharing.brief"), "show-as", mode="brief"),
        button(reader("sharing.present"), "show-as", mode="present"),
        button(reader("sharing.embed"), "offer-embed"),
    ]
    return html.Div(buttons, className="share", role="group", **aria(label=reader("sharing.title")))


def _embed_dialog(reader: Reader) -> Component:
    """assets/embed.js lists the charts on show, and writes the code."""
    charts = html.Select(**data(part="embed-chart"))
    code = html.Textarea(readOnly="readOnly", rows=5, **data(part="embed-code"))
    preview = html.A(reader("embed.preview"), target="_blank", **data(part="embed-preview"))
    body = [
        html.P(reader("embed.help")),
        *local_caution(reader),
        html.Label([reader("embed.chart"), charts], className="field"),
        html.Label([reader("embed.code"), code], className="field"),
        html.Div([button(reader("embed.copy"), "copy-embed"), preview], className="buttons"),
    ]
    return dialog("embed", reader("embed.title"), body, reader)


def _tabs(view: View[Any], reader: Reader) -> list[Component]:
    page = PAGE_OF[view.analysis.id]
    if len(page.views) == 1:
        return []

    def tab(other: View[Any]) -> Component:
        analysis = other.analysis
        return html.A(
            reader(analysis.text_key("title")),
            href=reader.link(analysis.id),
            **aria(current="page" if other is view else None),
            **data(tab=analysis.id, accepts=",".join(analysis.parameters.kinds())),
        )

    groups = [
        html.Div([html.Span(reader(f"groups.{name}")) if name else None, *map(tab, views)])
        for name, views in page.tabs.items()
    ]
    return [html.Nav(groups, className="tabs", **aria(label=reader("shell.analyses")))]


def _settings(request: Request[Any], reader: Reader) -> list[Component]:
    """At the left on a wide screen, and a drawer on a phone."""
    parts = [*controls(request, reader, "main"), *_folded(request, reader)]
    if not parts:
        return []
    top = [
        html.H2(reader("controls.title")),
        html.Button(reader("controls.reset"), className="button", **data(action="reset")),
        html.Button(reader("controls.close"), className="button phone", **data(action="drawer")),
    ]
    parts.insert(0, html.Div(top, className="settings-top"))
    if any(getattr(kind, "marks", ()) for kind in request.parameters.kinds().values()):
        parts.append(html.P(reader("controls.marks"), className="help marks-key"))
    return [
        html.Aside(parts, className="settings", **aria(label=reader("controls.title"))),
        html.Button(reader("controls.open"), className="open-drawer", **data(action="drawer")),
    ]


def _folded(request: Request[Any], reader: Reader) -> Iterator[Component]:
    """Each starts open if the link changed something in it, which would otherwise be hidden."""
    parameters = request.parameters
    usual = parameters.defaults() | {name: at.default for name, at in request.domains.items()}
    changed = {
        kind.place
        for name, kind in parameters.kinds().items()
        if getattr(parameters, name) != usual[name]
    }
    for place in ("form", "advanced"):
        if inside := controls(request, reader, place):
            summary = html.Summary(reader(f"controls.{place}"))
            yield html.Details([summary, *inside], open=place in changed, className="advanced")
