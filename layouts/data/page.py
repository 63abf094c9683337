"""What is loaded, from where and to what date, and how to add more."""

from collections.abc import Sequence
from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core.result import source_message
from mitooshi.datasets.catalogue import catalogue
from mitooshi.datasets.library.inventory import HeldFile, Inventory
from mitooshi.datasets.sources import publisher_label
from mitooshi.layouts.data.editions import NamedUpload
from mitooshi.layouts.data.upload_form import upload_form
from mitooshi.layouts.data.uploads import uploads_shown
from mitooshi.layouts.parts.markup import aria, data, table
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.site import PAGE_OF, in_site_order
from mitooshi.runtime.overview import Readiness


@dataclass(frozen=True)
class DataOnShow:
    uploads: Sequence[NamedUpload]
    """The uploads that the link names. No others are ever shown."""
    inventory: Inventory
    readiness: Sequence[Readiness]
    may_upload: bool
    may_download: bool


def data_page(shown: DataOnShow, notices: list[Component], t: Translator) -> list[Component]:
    ready = in_site_order(shown.readiness, lambda item: item.analysis.id)
    uploaded = [held for held in shown.inventory.holdings if held.place == "upload"]
    return [
        html.H1(t("data_page.title"), className="question"),
        html.P(t("data_page.lead"), className="lead"),
        *notices,
        *uploads_shown(shown.uploads, uploaded, ready, shown.may_upload, t),
        upload_form(shown.may_upload, t),
        _public_files(shown, t),
        _needs(ready, t),
        html.Section(
            [
                html.H2(t("origin.sample")),
                html.P(t("data_page.sample.about")),
                html.A(t("data_page.sample.open"), href=t.link("rt", dataset="sample")),
            ],
            className="data-section",
        ),
    ]


def _public_files(shown: DataOnShow, t: Translator) -> Component:
    on_server = [held for held in shown.inventory.holdings if held.place != "upload"]
    absent = shown.inventory.absent_files
    weekly = [held for held in on_server if _is_weekly_report(held)]
    rows = [_held_row(held, t) for held in on_server if not _is_weekly_report(held)]
    rows += [_weekly_row(weekly, t)] if weekly else []
    rows += [
        (
            _file_cell(t(file.content), file.name),
            t.name(publisher_label(file.publisher)),
            t("data_page.absent"),
        )
        for file in absent
    ]
    header = [t(f"data_page.column.{name}") for name in ("file", "source", "dates")]
    present = len(catalogue()) - len(absent)
    parts = [
        html.H2(t("data_page.public.title")),
        html.P(t("data_page.public.count", here=present, all=len(catalogue()))),
        *_download(shown.may_download, bool(absent), t),
        html.Div(role="status", **data(part="download-report")),
        table(header, rows),
    ]
    return html.Section(parts, className="data-section")


def _held_row(held: HeldFile, t: Translator) -> tuple[Component, str, str]:
    content = next((t(file.content) for file in catalogue() if file.name == held.name), "")
    if held.description is None:
        return _file_cell(content, held.name), t(held.problem or "data_page.absent"), ""
    described = held.description
    period = {"start": described.start, "end": described.end}
    dates = t("data_page.on" if described.start == described.end else "data_page.period", **period)
    return (
        _file_cell(content or _kinds(described.kinds, t), held.name),
        t(source_message(described.source)),
        dates,
    )


def _is_weekly_report(held: HeldFile) -> bool:
    listed = any(file.name == held.name for file in catalogue())
    kinds = held.description.kinds if held.description else ()
    return not listed and ("sentinel" in kinds or "notifiable" in kinds)


def _weekly_row(weekly: Sequence[HeldFile], t: Translator) -> tuple[Component, str, str]:
    """One for them all, since there is a file for every week."""
    described = [held.description for held in weekly if held.description]
    names = sorted(held.name for held in weekly)
    files = t("data.weekly.files", count=len(names), first=names[0], last=names[-1])
    sources = list(dict.fromkeys(t(source_message(item.source)) for item in described))
    start, end = min(item.start for item in described), max(item.end for item in described)
    return (
        _file_cell(t("data.weekly.name"), files if len(names) > 1 else names[0]),
        t("data_page.all_names", names=sources),
        t("data_page.period", start=start, end=end),
    )


def _kinds(kinds: Sequence[str], t: Translator) -> str:
    return t("data_page.all_names", names=[t(f"data.kind.{kind}") for kind in kinds])


def _file_cell(content: str, name: str) -> Component:
    return html.Span([content, html.Code(name)])


def _download(allowed: bool, incomplete: bool, t: Translator) -> list[Component]:
    """With every file here, there is still a new sentinel report each week."""
    if not allowed:
        return [
            html.P(t("data_page.download.elsewhere" if incomplete else "data.weekly.elsewhere"))
        ]
    label = t("data_page.download.start" if incomplete else "data.weekly.update")
    start = html.Button(label, className="button primary", **data(action="download"))
    bar = html.Progress(max=1, hidden=True, **aria(label=t("data_page.download.running")))
    return [
        html.Div([start, bar], className="row"),
        html.P(
            t("data_page.download.about" if incomplete else "data.weekly.about"), className="note"
        ),
    ]


def _needs(ready: Sequence[Readiness], t: Translator) -> Component:
    def row(item: Readiness) -> tuple[Component, str, str]:
        analysis = item.analysis
        page, title = t(f"pages.{PAGE_OF[analysis.id].name}.title"), t(analysis.text_key("title"))
        reads, lacks = _kinds(analysis.reads, t), _kinds(item.lacking, t)
        name = html.Span([html.A(title, href=t.link(analysis.id)), html.Small(page)])
        return name, reads, lacks or t(item.obstacle or "data_page.needs.nothing")

    header = [t(f"data_page.column.{name}") for name in ("analysis", "reads", "lacks")]
    parts = [html.H2(t("data_page.needs.title")), html.P(t("data_page.needs.about"))]
    return html.Section([*parts, table(header, map(row, ready))], className="data-section")
