"""The bar over a presented step. assets/talk-leading.js gives it keys, and leads the room."""

from dash import html
from dash.development.base_component import Component

from mitooshi.datasets.talks import Talk
from mitooshi.layouts.parts.markup import aria, data
from mitooshi.layouts.parts.page_parts import button, dialog
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.talks.parts import follow_code, presenting_link, step_heading


def talk_bar(talk: Talk, number: int, t: Translator) -> list[Component]:
    def turn(name: str, to: int) -> Component:
        label = t(f"talks.bar.{name}")
        if talk.step(to) is None:
            return html.Button(label, className="button", disabled=True)
        opens = presenting_link(talk, to, t)
        return button(label, "turn", turn=name, opens=opens)

    states = {name: t(f"talks.bar.{name}") for name in ("leading", "viewing", "lost")}
    buttons = [
        html.Span(role="status", className="talk-state", **data(part="talk-state", **states)),
        button(t("talks.bar.follow"), "open-dialog", dialog="follow"),
        turn("previous", number - 1),
        turn("next", number + 1),
    ]
    parts = [
        html.Div(step_heading(talk, number, t), className="step-heading"),
        html.Div(buttons, className="buttons"),
    ]
    return [
        html.Section(parts, className="talk-bar", **aria(label=t("talks.bar.title"))),
        dialog("follow", t("talks.follow.title"), follow_code(talk, t), t),
    ]
