"""One chart, for a frame in another site's page."""

from functools import partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Request
from mitooshi.layouts.parts.page_parts import job, live, warnings_dialog
from mitooshi.layouts.parts.qr_code import pinned_link
from mitooshi.layouts.parts.results import RenderedPage
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import View


def embed_page(
    view: View[Any],
    request: Request[Any],
    drawn: RenderedPage,
    notices: list[Component],
    t: Translator,
) -> list[Component]:
    part = partial(live, drawn)
    question = html.H1(t(view.analysis.text_key("question")))
    credit = t("sharing.credit", source=t(f"source.{view.analysis.citation}_short"))
    address = pinned_link(request, t)
    whole = html.A(t("embed.open"), href=address, target="_blank", rel="noopener")
    card = [
        html.Div([question, html.Div(**part("badges"))], className="top"),
        html.Div(notices, id="notices", role="alert"),
        job(t),
        html.Div(**part("blocks")),
        html.P(**part("answer")),
        html.Div([html.P(credit), whole], className="bottom"),
    ]
    return [html.Div(card, className="embedded"), warnings_dialog(drawn, t)]
