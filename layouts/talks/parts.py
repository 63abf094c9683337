"""What the pages of a talk have in common."""

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core.display import MOST_CHARTS
from mitooshi.analyses.core.links import link, query_pairs
from mitooshi.datasets.talks import Talk
from mitooshi.layouts.parts.qr_code import local_caution, qr_code
from mitooshi.layouts.parts.translator import Translator


def talk_title(talk: Talk, t: Translator) -> str:
    return talk.title.strip() or t("script.talks.untitled")


def presenting_link(talk: Talk, number: int, t: Translator) -> str:
    page, _, search = talk.steps[number - 1].link.partition("?")
    values = dict(query_pairs(search)) | {"mode": "present", "talk": f"{talk.id}:{number}"}
    if "chart" in values:  # A brief's link may name more.
        values["chart"] = ",".join(values["chart"].split(",")[: MOST_CHARTS["present"]])
    return link(page, **values | ({"lang": t.language} if t.chose_language else {}))


def step_heading(talk: Talk, number: int | None, t: Translator) -> list[Component]:
    if (step := talk.step(number)) is None:
        return [html.Strong(talk_title(talk, t))]
    count = t("talks.count", number=number, steps=len(talk.steps))
    return [
        html.Span(count, className="count"),
        html.Strong(step.title.strip() or talk_title(talk, t)),
        html.P(step.note, className="step-note", tabIndex=0 if step.note else None),
    ]


def follow_code(talk: Talk, t: Translator) -> list[Component]:
    """With no language in it, so that each phone uses its own."""
    address = f"{t.site}live/{talk.id}"
    written = html.P(html.A(html.Code(address), href=address), className="address")
    return [html.Div([qr_code(address, t), written], className="follow-code"), *local_caution(t)]
