"""The dialog that adds the result on show to a talk. assets/talks.js lists this browser's talks."""

from dash import html
from dash.development.base_component import Component

from mitooshi.datasets.talks import LONGEST_NOTE, LONGEST_TITLE
from mitooshi.layouts.parts.markup import data, element
from mitooshi.layouts.parts.page_parts import dialog
from mitooshi.layouts.parts.translator import Translator


def add_dialog(t: Translator) -> Component:
    def field(name: str, tag: str, **props: object) -> Component:
        box = element(tag, **props, **data(part=f"add-{name}"))
        return html.Label([t(f"talks.add.{name}"), box], className="field")

    add = html.Button(t("talks.add.button"), className="button main", **data(action="add-step"))
    opens = html.A(t("talks.add.open"), hidden=True, **data(part="add-open"))
    body = [
        html.P(t("talks.add.help")),
        field("talk", "select"),
        field("name", "input", type="text", maxLength=LONGEST_TITLE),
        field("place", "select"),
        field("title", "input", type="text", maxLength=LONGEST_TITLE),
        field("note", "textarea", rows=2, maxLength=LONGEST_NOTE),
        html.Div(
            [add, opens, html.A(t("talks.mine.title"), href=t.link("talk"))], className="buttons"
        ),
        html.P(role="status", **data(part="add-status")),
    ]
    return dialog("add", t("talks.add.offer"), body, t)
