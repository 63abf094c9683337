"""The home page: which question each page answers."""

from dash import html
from dash.development.base_component import Component

from datasets.regions import NATION, PREFECTURES, region_label
from layouts.parts.reader import Reader
from layouts.site import PAGES, Page


def home(reader: Reader, *, weekly_reports: bool = False) -> list[Component]:
    hero = html.Div([html.H1(reader("home.title")), html.P(reader("home.lead"))], className="hero")
    return [
        html.Div([hero, _start(reader)], className="welcome"),
        *([_this_week(reader)] if weekly_reports else []),
        html.Div([*(_card(page, reader) for page in PAGES), _tools(reader)], className="cards"),
        html.Div(
            [
                html.Section(
                    [html.H2(reader(f"home.{tip}.title")), html.P(reader(f"home.{tip}.text"))]
                )
                for tip in ("share", "numbers", "trust")
            ],
            className="tips",
        ),
    ]


def not_found(reader: Reader) -> list[Component]:
    back = html.A(reader("not_found.home"), href=reader.link(""))
    words = [html.H1(reader("not_found.title")), html.P(reader("not_found.text")), html.P(back)]
    return [html.Div(words, className="hero")]


def _start(reader: Reader) -> Component:
    ways = [
        html.Li(html.A(reader(f"home.start.{page}"), href=reader.link(page)))
        for page in ("rt", "forecast", "beds", "data")
    ]
    about_rt = html.P(reader("home.start.about_rt"), className="note")
    title = html.H2(reader("home.start.title"))
    return html.Section([title, html.Ul(ways), about_rt], className="start")


def _tools(reader: Reader) -> Component:
    tools = ("compare", "tornado", "backwards", "brief")
    return html.Section(
        [
            html.P(reader("home.tools.eyebrow"), className="eyebrow"),
            html.H2(reader("home.tools.title")),
            html.Ul([html.Li(reader(f"home.tools.{tool}")) for tool in tools]),
            html.A(reader("home.tools.try"), href=reader.link("beds")),
        ],
        className="card about-tools",
    )


def _this_week(reader: Reader) -> Component:
    places = [
        html.A(reader.name(region_label(name)), href=reader.link("this-week", region=name))
        for name in (NATION, *PREFECTURES)
    ]
    return html.Section(
        [
            html.P(reader("this-week.title"), className="eyebrow"),
            html.H2(html.A(reader("this-week.question"), href=reader.link("this-week"))),
            html.P(reader("this-week.lead")),
            html.Details([html.Summary(reader("home.places")), html.P(places, className="places")]),
        ],
        className="card leading",
    )


def _card(page: Page, reader: Reader) -> Component:
    texts = f"pages.{page.name}"
    examples = [
        html.Li(
            html.A(
                reader(view.analysis.text_key(f"example.{name}")),
                href=reader.link(view.analysis.id, **values),
            )
        )
        for view in page.views
        for name, values in view.examples.items()
    ]
    return html.Section(
        [
            html.P(reader(f"{texts}.title"), className="eyebrow"),
            html.H2(html.A(reader(f"{texts}.question"), href=reader.link(page.address))),
            html.P(reader(f"{texts}.about")),
            html.Ul(examples),
        ],
        className="card",
    )
