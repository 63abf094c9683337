"""The page of `bulletin`: the officer's comments, the downloads, and the document as it prints."""

from collections.abc import Sequence
from typing import Any
from xml.etree.ElementTree import Element

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Request
from mitooshi.analyses.sentinel.bulletin import BULLETIN
from mitooshi.analyses.sentinel.bulletin_parameters import BulletinParameters
from mitooshi.layouts.parts.document.web_page import article
from mitooshi.layouts.parts.markup import aria, data, element
from mitooshi.layouts.parts.page_parts import button
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import KeyFigure, Panel, View, ViewContext
from mitooshi.layouts.sentinel.bulletin_document import bulletin_document
from mitooshi.locales.numbers import count

_Context = ViewContext[BulletinParameters]
_REACT_NAMES = {"class": "className", "tabindex": "tabIndex"}
_FILES = {"docx": "docx", "xlsx": "xlsx?labels=true", "html": "html"}


def key_figures(shown: _Context) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    names = ("warning", "advisory", "signals")
    return [KeyFigure(t(f"bulletin.key.{name}"), count(summary[name])) for name in names]


def tools(_: Request[BulletinParameters], t: Translator) -> Sequence[Component]:
    """assets/bulletin.js fills in the box, which must outlast each redrawing of the document."""
    box = html.Textarea(rows=9, **data(part="bulletin-comments"))
    files = [
        html.A(
            t(f"bulletin.page.{name}"),
            className="button main" if name == "docx" else "button",
            download="",
            **data(export=f"api/v1/bulletin.{route}"),
        )
        for name, route in _FILES.items()
    ]
    actions = [
        button(t("bulletin.page.print"), "print"),
        button(t("bulletin.page.redraft"), "redraft"),
    ]
    parts = [
        html.Label([t("bulletin.parameter.comments.label"), box]),
        html.P(role="status", className="caution", **data(part="bulletin-status")),
        html.P(t("bulletin.page.help"), className="help"),
        html.Div([*files, *actions], className="buttons"),
    ]
    return [html.Section(parts, className="bulletin-tools", **aria(label=t("bulletin.page.tools")))]


def blocks(shown: _Context) -> Sequence[Panel]:
    t, result = shown.translator, shown.result
    state = result.summary["comments_state"]
    facts = data(
        part="bulletin",
        draft_id=result.summary["draft_id"],
        draft=t(result.findings["draft"]),
        comments=t(result.findings["comments"]),
        status=t(f"bulletin.warning.{state}") if state in ("outdated", "set_aside") else "",
    )
    document = article(bulletin_document(shown.parameters, result, t), top=4)
    content = html.Div(_elements(document), className="bulletin", **facts)
    title = t("bulletin.page.preview")
    return [Panel(id="document", title=title, tables=("diseases",), content=content)]


def _elements(node: Element) -> Any:
    props = {_REACT_NAMES.get(name, name): value for name, value in node.attrib.items()}
    return element(node.tag.capitalize(), list(map(_elements, node)) or node.text, **props)


VIEW = View(BULLETIN, key_figures, blocks, tools=tools, after="notifiable")
