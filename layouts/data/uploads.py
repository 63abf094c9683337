"""What was understood of the uploads that a link names, and where to take them."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from mitooshi.datasets.library.description import Description, kinds_held
from mitooshi.datasets.library.inventory import HeldFile
from mitooshi.layouts.data.editions import NamedUpload, editions, which_edition
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.blocks import graph
from mitooshi.layouts.parts.figures import Figure, date_axis, figure, line, value_axis
from mitooshi.layouts.parts.markup import data, element
from mitooshi.layouts.parts.translator import Translator
from mitooshi.runtime.overview import Readiness, understood


def uploads_shown(
    uploads: Sequence[NamedUpload],
    holdings: Sequence[HeldFile],
    ready: Sequence[Readiness],
    may_upload: bool,
    t: Translator,
) -> list[Component]:
    if not (dataset := [upload.name for upload in uploads]):
        return []
    cards = [_card(*pair, may_upload, t) for pair in zip(uploads, holdings, strict=True)]
    kinds = kinds_held(held.description for held in holdings if held.description)
    fed = [item for item in ready if kinds & set(item.analysis.reads)]
    usable = [_way_on(item, dataset, t) for item in fed if not item.obstacle]
    blocked = [_way_on(item, dataset, t) for item in fed if item.obstacle]
    onward: list[Component] = [html.H2(t("data_page.feeds")), html.Ul(usable)] if usable else []
    if blocked:
        summary = html.Summary(t("data_page.need_more", number=len(blocked)))
        onward.append(html.Details([summary, html.Ul(blocked)], open=not usable))
    return [html.Section([*cards, *onward], className="data-section uploads")]


def _card(upload: NamedUpload, held: HeldFile, may_upload: bool, t: Translator) -> Component:
    parts: list[Component] = [element("h2", children=held.name, translate="no")]
    parts += which_edition(upload, t)
    if described := held.description:
        facts = [
            html.Div([html.Dt(t(label)), html.Dd(t(fact))]) for label, fact in understood(described)
        ]
        repairs = [html.Li(t(note)) for note in described.notes]
        parts += [
            html.P(t("data_page.check"), className="note"),
            html.Div(
                [html.Dl(facts), html.Div(graph(curve_figure(described, t), 260))],
                className="understood",
            ),
            html.H3(t("data_page.repairs")),
            html.Ul(repairs) if repairs else html.P(t("data_page.no_repairs")),
        ]
    elif held.problem:
        parts.append(html.P(t(held.problem), className="notice"))
    parts += editions(upload, may_upload, t)
    return html.Div([*parts, html.Div(**data(owner_of=upload.id))], className="card")


def curve_figure(described: Description, t: Translator) -> Figure:
    first, *others = described.previews
    # Only what is counted alike can share an axis.
    alike = [first, *(p for p in others if p.total is not None and first.total is not None)][:4]
    traces = [
        line(described.dates, p.values, t(f"data.measure.{p.measure}"), colour, dash, width=1.8)
        for p, colour, dash in zip(alike, palette.ORDERED, palette.DASHES, strict=False)
    ]
    title = t(f"data.measure.{first.measure}") if len(alike) == 1 else t("data_page.count_axis")
    return figure(traces, date_axis(t), value_axis(title), dragmode=False)


def _way_on(item: Readiness, dataset: Sequence[str], t: Translator) -> Component:
    question = t(item.analysis.text_key("question"))
    link = html.A(question, href=t.link(item.analysis.id, dataset=tuple(dataset)))
    return html.Li([link, html.Small(t(item.obstacle)) if item.obstacle else None])
