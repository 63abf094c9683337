"""The brief: a result on one or two sheets of A4."""

from collections import defaultdict
from functools import partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from analyses.core import Request, Result
from analyses.core.result import DataUsed, origin_message, source_message
from layouts.parts.assumptions import Change, changes, subject
from layouts.parts.markup import Updates, aria, data, table
from layouts.parts.page_parts import button, chart_choices, job, live
from layouts.parts.qr_code import local_caution, pinned_link, qr_code
from layouts.parts.reader import Reader
from layouts.parts.results import Drawn
from layouts.parts.view import View
from settings import VERSION

_MOST_FILE_NAMES = 3


def brief_page(
    view: View[Any], request: Request[Any], drawn: Drawn, notices: list[Component], reader: Reader
) -> list[Component]:
    part, text = partial(live, drawn), request.analysis.text_key
    masthead = [
        html.Span([html.B("mitooshi"), " ", reader("brief.masthead", title=reader(text("title")))]),
        html.Span([reader("brief.printed"), html.Time(**data(part="today"))]),
    ]
    headline = [
        html.Div(**part("badges")),
        html.P(**part("answer")),
        html.Dl(**part("key-figures")),
    ]
    sheet = [
        html.Div(masthead, className="masthead"),
        html.Div(notices, id="notices", role="alert"),
        html.H1(reader(text("question"))),
        job(reader),
        html.Div(headline, className="headline"),
        html.Section(**part("assumptions")),
        html.Div(**part("blocks")),
        html.Section(**part("warnings"), tabIndex=-1),
        html.Section(**part("provenance")),
    ]
    return [_toolbar(reader), html.Article(sheet, className="sheet")]


def brief_updates(request: Request[Any], result: Result | None, reader: Reader) -> Updates:
    if result is None:
        return {"assumptions": {"children": []}, "provenance": {"children": []}}
    return {
        "assumptions": {"children": _assumptions(request, result, reader)},
        "provenance": {"children": _provenance(request, result, reader)},
    }


def _toolbar(reader: Reader) -> Component:
    other = "en" if reader.language == "ja" else "ja"
    buttons = [
        html.Button(reader("brief.print"), className="button main", **data(action="print")),
        button(reader("page.copy_link"), "copy-link"),
        button(reader("brief.back"), "leave"),
        html.A(reader("shell.other_language"), lang=other, **data(language=other)),
    ]
    tools = [
        html.Div(buttons, className="buttons"),
        html.P(role="status", **data(part="page-count")),
        chart_choices(reader),
        *local_caution(reader),
    ]
    return html.Section(tools, className="brief-tools", **aria(label=reader("brief.tools")))


def _assumptions(request: Request[Any], result: Result, reader: Reader) -> list[Component]:
    about = [html.Div([html.Dt(name), html.Dd(value)]) for name, value in subject(request, reader)]
    parts: list[Component] = [html.H2(reader("brief.assumptions"))]
    if about:
        parts.append(html.Dl(about, className="subject"))
    if not (changed := changes(request, result, reader)):
        return [*parts, html.P(reader("brief.unchanged"))]
    header = [reader(f"brief.column.{name}") for name in ("changed", "usual", "chosen")]
    return [*parts, table(header, [_row(change, reader) for change in changed])]


def _row(change: Change, reader: Reader) -> tuple[object, str, str]:
    label = [change.label, " ", html.Span(change.unit, className="unit")]
    origin = reader("brief.published" if change.published else "brief.default")
    return label, reader("brief.with", text=change.usual, detail=origin), change.chosen


def _provenance(request: Request[Any], result: Result, reader: Reader) -> list[Component]:
    analysis, address = request.analysis, pinned_link(request, reader)
    facts: dict[str, str | Component] = {
        reader("brief.kind"): reader(f"kind.{analysis.kind}.help"),
        reader("brief.data"): _data_used(result.data, reader),
        reader("page.source"): reader(f"source.{analysis.citation}"),
        reader("brief.computed"): reader("brief.disclaimer", version=VERSION),
        reader("brief.link"): html.A(html.Code(address), href=address, className="address"),
    }
    rows = [html.Div([html.Dt(label), html.Dd(fact)]) for label, fact in facts.items()]
    return [html.H2(reader("brief.about")), html.Dl(rows), qr_code(address, reader)]


def _data_used(used: DataUsed, reader: Reader) -> str | Component:
    if used.origin == "sample":
        return reader("brief.simulated")
    files = defaultdict(list)
    for source in used.sources:
        files[reader(source_message(source))].append(source.name)
    parts: list[str | Component] = [reader(origin_message(used))]
    for origin, names in files.items():
        few = len(names) <= _MOST_FILE_NAMES
        listed = html.Code(", ".join(names)) if few else reader("brief.files", number=len(names))
        parts += [" / ", reader("brief.files_from", origin=origin), listed]
    return html.Span(parts)
