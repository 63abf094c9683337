"""The home page: which question each page answers."""

from dash import html
from dash.development.base_component import Component

from mitooshi.datasets.regions import NATION, PREFECTURES, region_label
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.site import PAGES, Page


def home(t: Translator, *, weekly_reports: bool = False) -> list[Component]:
    hero = html.Div([html.H1(t("home.title")), html.P(t("home.lead"))], className="hero")
    return [
        html.Div([hero, _start(t)], className="welcome"),
        *([_this_week(t)] if weekly_reports else []),
        html.Div(
            [*(_card(page, t) for page in PAGES[weekly_reports:]), _tools(t)], className="cards"
        ),
        html.Div(
            [
                html.Section([html.H2(t(f"home.{tip}.title")), html.P(t(f"home.{tip}.text"))])
                for tip in ("share", "numbers", "trust")
            ],
            className="tips",
        ),
    ]


def not_found(t: Translator) -> list[Component]:
    back = html.A(t("not_found.home"), href=t.link(""))
    words = [html.H1(t("not_found.title")), html.P(t("not_found.text")), html.P(back)]
    return [html.Div(words, className="hero")]


def _start(t: Translator) -> Component:
    ways = [
        html.Li(html.A(t(f"home.start.{page}"), href=t.link(page)))
        for page in ("rt", "forecast", "beds", "data")
    ]
    about_rt = html.P(t("home.start.about_rt"), className="note")
    title = html.H2(t("home.start.title"))
    return html.Section([title, html.Ul(ways), about_rt], className="start")


def _tools(t: Translator) -> Component:
    tools = ("compare", "tornado", "backwards", "brief")
    return html.Section(
        [
            html.P(t("home.tools.eyebrow"), className="eyebrow"),
            html.H2(t("home.tools.title")),
            html.Ul([html.Li(t(f"home.tools.{tool}")) for tool in tools]),
            html.A(t("home.tools.try"), href=t.link("beds")),
        ],
        className="card about-tools",
    )


def _this_week(t: Translator) -> Component:
    places = [
        html.A(t.name(region_label(name)), href=t.link("this-week", region=name))
        for name in (NATION, *PREFECTURES)
    ]
    return html.Section(
        [
            html.P(t("this-week.title"), className="eyebrow"),
            html.H2(html.A(t("this-week.question"), href=t.link("this-week"))),
            html.P(t("this-week.lead")),
            html.Details([html.Summary(t("home.places")), html.P(places, className="places")]),
        ],
        className="card leading",
    )


def _card(page: Page, t: Translator) -> Component:
    texts = f"pages.{page.name}"
    examples = [
        html.Li(
            html.A(
                t(view.analysis.text_key(f"example.{name}")),
                href=t.link(view.analysis.id, **values),
            )
        )
        for view in page.views
        for name, values in view.examples.items()
    ]
    return html.Section(
        [
            html.P(t(f"{texts}.title"), className="eyebrow"),
            html.H2(html.A(t(f"{texts}.question"), href=t.link(page.address))),
            html.P(t(f"{texts}.about")),
            html.Ul(examples),
        ],
        className="card",
    )
