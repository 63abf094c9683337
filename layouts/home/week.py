"""This week in one place: the answer, the diseases that lead it, and a map of one of them."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Request
from mitooshi.analyses.core.result import origin_message
from mitooshi.analyses.core.specs import link_text
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.regions import NATION, PREFECTURES
from mitooshi.layouts.parts.markup import aria, data, element
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import ViewContext
from mitooshi.layouts.sentinel.districts import level_map
from mitooshi.layouts.sentinel.this_week import leading_diseases, overdue_note
from mitooshi.locales import Message

_DISEASES = 6


def week_panel(
    request: Request[Any],
    week: ViewContext[Any],
    parts: ViewContext[Any] | None,
    dataset: str | None,
) -> list[Component]:
    """`week` is of `this-week`, and `parts` of `districts`."""
    t, place = week.translator, link_text(week.parameters.region)
    same = {"dataset": dataset, "region": place}
    places = _select("region", t("home.week.place"), request.domains["region"].choices, place, t)
    ways = [
        html.A(t(f"home.week.{page}"), href=t.link(page, **same), className=style)
        for page, style in (("this-week", "button primary"), ("bulletin", "button"))
    ]
    left = [
        html.Div([places, *_badges(week, t.link("this-week", **same))], className="choice-row"),
        html.P(t(week.result.answer), className="home-answer"),
        *overdue_note(week),
        html.P(t("home.week.curves"), className="note"),
        leading_diseases(week, _DISEASES),
        html.Div(ways, className="ways"),
    ]
    columns: list[Component] = [html.Div(left, className="this-week")]
    return [*columns, _map(week, parts, dataset)] if parts else columns


def _badges(week: ViewContext[Any], more: str) -> list[Component]:
    t, used = week.translator, week.result.data
    badges: list[Component] = [html.Span(t(origin_message(used)), className=f"badge {used.origin}")]
    if used.origin == "sample":
        badges.append(html.A(t("page.get_real_data"), href=t.link("data"), className="badge"))
    cautions = t("page.to_warnings", number=len(week.result.warnings))
    return [*badges, html.A(cautions, href=more, className="badge")]


def _map(week: ViewContext[Any], parts: ViewContext[Any], dataset: str | None) -> Component:
    t, series = week.translator, parts.parameters.series
    names = {name: series_label(name) for name in week.result.tables["diseases"]["series"]}
    is_nation = parts.parameters.region == (NATION,)

    def choosing(region: str) -> str | None:
        is_choice = is_nation and region in PREFECTURES
        return t.link("", dataset=dataset, region=region) if is_choice else None

    about = {"disease": series_label(series), "day": parts.result.summary["date"]}
    caption = t("districts.chart.map", **about)
    return html.Div(
        [
            html.Div(
                _select("series", t("home.week.map"), names, series, t), className="choice-row"
            ),
            html.P(caption, className="note"),
            level_map(parts, choosing),
        ],
        className="home-map",
        role="group",
        **aria(label=caption),
    )


def _select(
    name: str, label: str, choices: Mapping[str, Message | str], chosen: str, t: Translator
) -> Component:
    options = [element("option", t.name(words), value=value) for value, words in choices.items()]
    # A new key makes React take up a new `defaultValue`.
    select = element("select", options, defaultValue=chosen, key=chosen, **data(home=name))
    return html.Label([label, select])
