"""What surrounds every page."""

from collections.abc import Mapping

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import FONT
from mitooshi.layouts.parts.markup import aria, data
from mitooshi.layouts.parts.scheme import scheme_switch
from mitooshi.layouts.parts.translator import Translator
from mitooshi.settings import VERSION

_STORES = ("location", "opened", "job", "job-done")
_BLUES = (
    *("#E8F3F9", "#CFE5F1", "#A3CDE4", "#73B2D6", "#4599C8", "#2186BD"),
    *(palette.BLUE, "#00619A", "#005080", "#003F66"),
)


def root() -> Component:
    """All that is the same for everyone. The address decides the rest, in the browser."""
    theme = {"fontFamily": FONT, "primaryColor": "ocean", "colors": {"ocean": list(_BLUES)}}
    stores = [dcc.Store(id=name) for name in _STORES]
    provider: Component = dmc.MantineProvider(
        [*stores, html.Div(id="page")], theme=theme, forceColorScheme="light"
    )
    return provider


def shell(
    content: list[Component], t: Translator, pages: Mapping[str, str], current: str | None
) -> list[Component]:
    """`pages` gives the title of each page in the navigation, by its address."""
    navigation = [
        html.A(
            title,
            href=t.link(page),
            **aria(current="page" if page == current else None),
            **data(menu=page),
        )
        for page, title in pages.items()
    ]
    other = "en" if t.language == "ja" else "ja"
    brand: list[Component | str] = [
        html.Img(src="assets/icon.svg", alt=""),
        "mitooshi",
        html.Small("見通し", lang="ja"),
    ]
    language = html.A(
        t("shell.other_language"), lang=other, className="language", **data(language=other)
    )
    header = [
        html.A(brand, href=t.link(""), className="brand"),
        html.Nav(navigation, **aria(label=t("shell.pages"))),
        html.Div([language, scheme_switch(t)], className="preferences"),
    ]
    talks = html.A(t("talks.mine.title"), href=t.link("talk"))
    footer = [
        html.P(t("shell.disclaimer")),
        html.P([f"mitooshi {VERSION} · ", talks, " · ", html.A("API", href="api/v1/openapi.json")]),
    ]
    skips = [
        html.Button(t(f"shell.{name}"), className="button skip", **data(action="skip", to=to))
        for name, to in (("skip", "main"), ("skip_settings", "#answer"))
    ]
    return [
        html.Header(html.Div([*skips, *header]), className="site-header"),
        html.Main(content, tabIndex=-1),
        html.Footer(html.Div(footer), className="site-footer"),
    ]
