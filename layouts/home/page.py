"""The home page: this week's figures, and which question each page answers."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from mitooshi.layouts.parts.markup import aria, data
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.site import PAGES, Page

NEWEST = {"open": "newest"}
"""In a link: the page puts the newest series that it can read in its place."""
_ON_NEWEST_DATA = ("rt", "forecast")


def home(t: Translator, dataset: str | None, *, weekly_reports: bool) -> list[Component]:
    """`dataset` is one that the reader has brought along."""
    today = {"dataset": dataset} if dataset else NEWEST
    week, start = _week(t, leads=weekly_reports), _start(t, today, weekly_reports=weekly_reports)
    title = (html.H2 if weekly_reports else html.H1)(t("home.title"))
    hero = html.Div([title, html.P(t("home.lead"))], className="hero")
    welcome = html.Div([hero, start], className="welcome")
    cards = [_card(page, t, today) for page in PAGES if page.name != "week"]
    tips = [
        html.Section([html.H2(t(f"home.{tip}.title")), html.P(t(f"home.{tip}.text"))])
        for tip in ("share", "numbers", "trust")
    ]
    return [
        *((week, welcome) if weekly_reports else (welcome, week)),
        html.Div(cards, className="cards"),
        html.Div([_tools(t, today), *tips], className="tips"),
    ]


def not_found(t: Translator) -> list[Component]:
    back = html.A(t("not_found.home"), href=t.link(""))
    words = [html.H1(t("not_found.title")), html.P(t("not_found.text")), html.P(back)]
    return [html.Div(words, className="hero")]


def _week(t: Translator, *, leads: bool) -> Component:
    title = (html.H1 if leads else html.H2)(t("this-week.question"))
    waiting = html.P(t("home.week.waiting"), className="waiting")
    body = html.Div(waiting, id="home-week")
    return html.Section([title, body], className="home-week", **aria(busy="true"))


def _link(t: Translator, words: str, page: str, values: Mapping[str, object]) -> Component:
    """assets/home.js adds the place and the disease on show to a link that opens on today."""
    is_today = values.keys() in ({"open"}, {"dataset"}) and values.get("dataset") != "sample"
    return html.A(words, href=t.link(page, **values), **(data(today="") if is_today else {}))


def _start(t: Translator, today: Mapping[str, str], *, weekly_reports: bool) -> Component:
    pages = ("rt", "forecast", *["seasons"] * weekly_reports, "beds")
    ways = [_link(t, t(f"home.start.{page}"), page, today) for page in pages]
    ways.append(html.A(t("home.start.data"), href=t.link("data")))
    about_rt = html.P(t("home.start.about_rt"), className="note")
    title = html.H2(t("home.start.title"))
    return html.Section([title, html.Ul(list(map(html.Li, ways))), about_rt], className="start")


def _tools(t: Translator, today: Mapping[str, str]) -> Component:
    tools = ("compare", "tornado", "backwards", "brief")
    return html.Section(
        [
            html.H2(t("home.tools.title")),
            html.Ul([html.Li(t(f"home.tools.{tool}")) for tool in tools]),
            _link(t, t("home.tools.try"), "beds", today),
        ]
    )


def _card(page: Page, t: Translator, today: Mapping[str, str]) -> Component:
    def link(words: str, address: str, values: Mapping[str, object]) -> Component:
        return _link(t, words, address, values or (today if address in _ON_NEWEST_DATA else {}))

    texts = f"pages.{page.name}"
    examples = [
        html.Li(link(t(view.analysis.text_key(f"example.{name}")), view.analysis.id, values))
        for view in page.views
        for name, values in view.examples.items()
    ]
    return html.Section(
        [
            html.P(t(f"{texts}.title"), className="eyebrow"),
            html.H2(link(t(f"{texts}.question"), page.address, {})),
            html.Div(id=f"home-chart-{page.name}", className="card-chart"),
            html.Div([html.P(t(f"{texts}.about")), html.Ul(examples)]),
        ],
        className="card",
    )
