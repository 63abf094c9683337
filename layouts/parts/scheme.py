"""The switch between light and dark, which assets/scheme.js works."""

from dash import html
from dash.development.base_component import Component

from mitooshi.layouts.parts.markup import aria, element
from mitooshi.layouts.parts.translator import Translator

_MOON = "M11 3.5a8.5 8.5 0 1 0 9.5 9.5a7 7 0 0 1 -9.5 -9.5z"


def scheme_switch(t: Translator) -> Component:
    moon = element("svg", viewBox="0 0 24 24", children=element("path", d=_MOON))
    label = t("shell.dark")
    return html.Button(moon, title=label, className="scheme", **aria(label=label))
