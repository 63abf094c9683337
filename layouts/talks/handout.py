"""A whole talk on paper: a sheet for each step, made of the parts of its brief."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.datasets.talks import Step, Talk
from mitooshi.layouts.parts.markup import Updates, aria, data, rewritten
from mitooshi.layouts.parts.qr_code import local_caution, qr_code
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.talks.parts import talk_title
from mitooshi.settings import VERSION

_NOT_ON_PAPER = ("downloads", "numbers")  # Their links need a page that shows one result.
_PARTS = {
    "badges": html.Div,
    "answer": html.P,
    "key-figures": html.Dl,
    "assumptions": html.Div,
    "blocks": html.Div,
    "warnings": html.Div,
}


@dataclass(frozen=True)
class PrintedStep:
    step: Step
    question: str
    notices: list[Component]
    drawn: Updates
    """Empty if the step has no result."""
    credit: str
    address: str


def handout_page(talk: Talk, steps: Sequence[PrintedStep], t: Translator) -> list[Component]:
    address = f"{t.site}talk/{talk.id}"
    masthead = [
        html.Span([html.B("mitooshi"), " ", t("talks.handout.masthead")]),
        html.Span([t("brief.printed"), html.Time(**data(part="today"))]),
    ]
    about = [
        html.H1(talk_title(talk, t)),
        html.P(t("brief.disclaimer", version=VERSION), className="note"),
        html.P(html.A(html.Code(address), href=address), className="address"),
    ]
    sheet = [
        html.Div(masthead, className="masthead"),
        html.Div([html.Div(about), qr_code(address, t)], className="handout-title"),
        *(_step(number, step, t) for number, step in enumerate(steps, 1)),
    ]
    return [_toolbar(talk, t, ready=True), html.Article(sheet, className="sheet handout")]


def awaiting_page(talk: Talk, numbers: Sequence[int], t: Translator) -> list[Component]:
    """A handout with a step missing must not be printed."""
    said = html.P(t("talks.handout.waiting", numbers=numbers), role="status")
    return [
        _toolbar(talk, t, ready=False),
        html.H1(talk_title(talk, t), className="question"),
        said,
    ]


def _toolbar(talk: Talk, t: Translator, *, ready: bool) -> Component:
    other = "en" if t.language == "ja" else "ja"
    buttons = [
        html.Button(
            t("brief.print"), className="button main", disabled=not ready, **data(action="print")
        ),
        html.A(t("talks.all_steps"), href=t.link(f"talk/{talk.id}")),
        html.A(t("shell.other_language"), lang=other, **data(language=other)),
    ]
    tools = [html.Div(buttons, className="buttons"), *local_caution(t)]
    return html.Section(tools, className="brief-tools", **aria(label=t("brief.tools")))


def _step(number: int, printed: PrintedStep, t: Translator) -> Component:
    def as_one_of_many(node: dict[str, Any]) -> None:
        if "id" in node["props"]:
            node["props"]["id"] += f"--{number}"
        if node["props"].get("className") in _NOT_ON_PAPER:
            node["props"] = {"hidden": True}
        if node["type"] == "H2":
            node["type"] = "H3"

    title = printed.step.title.strip()
    parts = [
        html.H2(f"{number}. {title or printed.question}"),
        html.P(printed.step.note, className="step-note"),
        html.P(printed.question if title else None, className="step-question"),
        *printed.notices,
        *(
            tag(
                rewritten(printed.drawn[name]["children"], as_one_of_many), className=f"step-{name}"
            )
            for name, tag in _PARTS.items()
            if printed.drawn
        ),
        html.P(printed.credit, className="note"),
        html.P(html.A(html.Code(printed.address), href=printed.address), className="address"),
    ]
    return html.Section(parts, className="printed-step")
