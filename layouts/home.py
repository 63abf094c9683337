"""The home page: which question each page answers."""

from dash import html
from dash.development.base_component import Component

from layouts.parts.reader import Reader
from layouts.site import PAGES, Page


def home(reader: Reader) -> list[Component]:
    return [
        html.Div([html.H1(reader("home.title")), html.P(reader("home.lead"))], className="hero"),
        html.Div([_card(page, reader) for page in PAGES], className="cards"),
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
