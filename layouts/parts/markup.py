"""Small helpers for Dash's HTML components."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

Updates = dict[str, dict[str, Any]]
"""New props, by component id."""


def data(**values: object) -> dict[str, Any]:
    """`data-*` attributes, by which the scripts in assets/ find their elements."""
    return {f"data-{name.replace('_', '-')}": value for name, value in values.items()}


def aria(**values: object) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in values.items() if value is not None}


def element(tag: str, children: object = None, **props: object) -> Any:
    """Any HTML tag, at a tenth of a component's cost. assets/markup.js draws it; give it no id."""
    props["children"] = children
    return {"namespace": "dash_html_components", "type": tag, "props": props}


def paragraphs(text: str) -> list[Component]:
    return [html.P(paragraph) for paragraph in text.strip().split("\n\n")]


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Component:
    """The first cell of each row is its heading."""

    def row(headings: Sequence[Any], scope: str, cells: Sequence[Any] = ()) -> Any:
        parts = [element("Th", heading, scope=scope) for heading in headings]
        return element("Tr", [*parts, *(element("Td", cell) for cell in cells)])

    head = html.Thead(row(header, "col"))
    body = [row([first], "row", rest) for first, *rest in rows]
    return html.Div(html.Table([head, html.Tbody(body)]), className="plain-table", tabIndex=0)


def as_json(value: Any) -> Any:
    """Components as the dicts that Dash sends. Any left in would cost its fast serialiser."""
    if type(value) is str:  # Most of a page, and the checks below are slow.
        return value
    if isinstance(value, dict):
        return {key: item if key == "figure" else as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    return as_json(value.to_plotly_json()) if isinstance(value, Component) else value


def rewritten(value: Any, change: Callable[[dict[str, Any]], None]) -> Any:
    """A copy as JSON, in which `change` has altered each component."""

    def visit(node: Any) -> None:
        if isinstance(node, list):
            for child in node:
                visit(child)
        elif isinstance(node, dict):
            change(node)
            visit(node["props"].get("children"))

    visit(copy := as_json(value))
    return copy


def from_folder(value: Any, page: str) -> Any:
    """Links are relative to the site's folder, so a page such as `talk/ID` must lead back up."""

    def lead_up(node: dict[str, Any]) -> None:
        for name in ("href", "src"):
            target = node["props"].get(name)
            if isinstance(target, str) and not re.match(r"[a-z]+:|[/#]", target):
                node["props"][name] = "../" * page.count("/") + target

    return rewritten(value, lead_up) if "/" in page else value
