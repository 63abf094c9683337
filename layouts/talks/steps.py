"""A talk's own page, and the list of this browser's talks."""

from collections.abc import Sequence
from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from mitooshi.datasets.talks import Talk
from mitooshi.layouts.parts.markup import data, paragraphs
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.talks.parts import follow_code, talk_title


@dataclass(frozen=True)
class StepSummary:
    title: str
    note: str
    link: str
    presents: str
    """The link that presents it."""
    question: str
    answer: str
    """Or why there is none."""
    credit: str


def steps_page(talk: Talk, steps: Sequence[StepSummary], t: Translator) -> list[Component]:
    """For its owner, assets/talk-editor.js puts an editor in place of the list."""
    ways = (
        [
            html.A(
                t("talks.page.present"),
                href=steps[0].presents,
                className="button main",
                **data(part="talk-start"),
            ),
            html.A(
                t("talks.page.handout"),
                href=t.link(f"talk/{talk.id}", mode="brief"),
                className="button",
            ),
        ]
        if steps
        else []
    )
    listed = html.Ol([_step(step, t) for step in steps], className="steps")
    own = [
        html.Div(listed if steps else html.P(t("talks.edit.empty")), className="talk-steps"),
        html.Div(**data(part="talk-editor")),
    ]
    room = [html.H2(t("talks.follow.title")), html.P(t("talks.follow.help")), *follow_code(talk, t)]
    page = [
        html.H1(talk_title(talk, t), className="question"),
        html.Div(ways, className="buttons"),
        html.Div([html.Div(own), html.Section(room, className="card")], className="talk-columns"),
    ]
    return [html.Div(page, className="talk", key=f"{talk.id} {talk.revision} {t.language}")]


def _step(step: StepSummary, t: Translator) -> Component:
    parts = [
        html.H2(html.A(step.title.strip() or step.question, href=step.presents)),
        html.P(step.note, className="step-note"),
        html.P(step.answer, className="step-answer"),
        html.P(step.credit, className="note"),
    ]
    return html.Li(parts, className="card")


def my_talks_page(t: Translator) -> list[Component]:
    return [
        html.H1(t("talks.mine.title"), className="question"),
        html.Div(paragraphs(t("talks.mine.help")), className="talk-help"),
        html.Ul(**data(part="my-talks", none=t("talks.mine.none")), key="talks"),
    ]
