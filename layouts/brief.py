"""The brief: a result on one or two sheets of A4."""

from collections import defaultdict
from functools import partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Request, Result
from mitooshi.analyses.core.result import source_message
from mitooshi.layouts.parts.assumptions import (
    Change,
    changes,
    data_origin,
    preset_settings,
    subject,
)
from mitooshi.layouts.parts.markup import Updates, aria, data, table
from mitooshi.layouts.parts.page_parts import button, chart_choices, job, live
from mitooshi.layouts.parts.qr_code import local_caution, pinned_link, qr_code
from mitooshi.layouts.parts.results import RenderedPage
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import View
from mitooshi.settings import VERSION

_MOST_FILE_NAMES = 3


def brief_page(
    view: View[Any],
    request: Request[Any],
    drawn: RenderedPage,
    notices: list[Component],
    t: Translator,
) -> list[Component]:
    part, text = partial(live, drawn), request.analysis.text_key
    masthead = [
        html.Span([html.B("mitooshi"), " ", t("brief.masthead", title=t(text("title")))]),
        html.Span([t("brief.printed"), html.Time(**data(part="today"))]),
    ]
    headline = [
        html.Div(**part("badges")),
        html.P(**part("answer")),
        html.Dl(**part("key-figures")),
    ]
    sheet = [
        html.Div(masthead, className="masthead"),
        html.Div(notices, id="notices", role="alert"),
        html.H1(t(text("question"))),
        job(t),
        html.Div(headline, className="headline"),
        html.Section(**part("assumptions")),
        html.Div(**part("blocks")),
        html.Section(**part("warnings"), tabIndex=-1),
        html.Section(**part("provenance")),
    ]
    return [_toolbar(t), html.Article(sheet, className="sheet")]


def brief_updates(request: Request[Any], result: Result | None, t: Translator) -> Updates:
    if result is None:
        return {"assumptions": {"children": []}, "provenance": {"children": []}}
    return {
        "assumptions": {"children": _assumptions(request, result, t)},
        "provenance": {"children": _provenance(request, result, t)},
    }


def _toolbar(t: Translator) -> Component:
    other = "en" if t.language == "ja" else "ja"
    buttons = [
        html.Button(t("brief.print"), className="button main", **data(action="print")),
        button(t("page.copy_link"), "copy-link"),
        button(t("brief.back"), "leave"),
        html.A(t("shell.other_language"), lang=other, **data(language=other)),
    ]
    tools = [
        html.Div(buttons, className="buttons"),
        html.P(role="status", **data(part="page-count")),
        chart_choices(t),
        *local_caution(t),
    ]
    return html.Section(tools, className="brief-tools", **aria(label=t("brief.tools")))


def _assumptions(request: Request[Any], result: Result, t: Translator) -> list[Component]:
    about = [html.Div([html.Dt(name), html.Dd(value)]) for name, value in subject(request, t)]
    parts: list[Component] = [html.H2(t("brief.assumptions"))]
    if about:
        parts.append(html.Dl(about, className="subject"))
    if preset := preset_settings(request, t):
        parts.append(html.P(t("brief.preset_sets", settings=preset)))
    if not (changed := changes(request, result, t)):
        return parts if preset else [*parts, html.P(t("brief.unchanged"))]
    header = [t(f"brief.column.{name}") for name in ("changed", "usual", "chosen")]
    return [*parts, table(header, [_row(change, t) for change in changed])]


def _row(change: Change, t: Translator) -> tuple[object, str, str]:
    label = [change.label, " ", html.Span(change.unit, className="unit")]
    origin = t("brief.published" if change.published else "brief.default")
    return label, t("brief.with", text=change.usual, detail=origin), change.chosen


def _provenance(request: Request[Any], result: Result, t: Translator) -> list[Component]:
    analysis, address = request.analysis, pinned_link(request, t)
    facts: dict[str, str | Component] = {
        t("brief.kind"): t(f"kind.{analysis.kind}.help"),
        t("brief.data"): _data_used(request, result, t),
        t("page.source"): t(f"source.{analysis.citation}"),
        t("brief.computed"): t("brief.disclaimer", version=VERSION),
        t("brief.link"): html.A(html.Code(address), href=address, className="address"),
    }
    rows = [html.Div([html.Dt(label), html.Dd(fact)]) for label, fact in facts.items()]
    return [html.H2(t("brief.about")), html.Dl(rows), qr_code(address, t)]


def _data_used(request: Request[Any], result: Result, t: Translator) -> str | Component:
    used = result.data
    if used.origin == "sample":
        return t("brief.simulated")
    files = defaultdict(list)
    for source in used.sources:
        files[t(source_message(source))].append(source.name)
    parts: list[str | Component] = [t(data_origin(request.parameters, result))]
    for origin, names in files.items():
        few = len(names) <= _MOST_FILE_NAMES
        listed = html.Code(", ".join(names)) if few else t("brief.files", number=len(names))
        parts += [" / ", t("brief.files_from", origin=origin), listed]
    return html.Span(parts)
