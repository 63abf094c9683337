"""One chart, for a frame in another site's page."""

from functools import partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from analyses.core import Request
from layouts.parts.page_parts import job, live, warnings_dialog
from layouts.parts.qr_code import pinned_link
from layouts.parts.reader import Reader
from layouts.parts.results import Drawn
from layouts.parts.view import View


def embed_page(
    view: View[Any], request: Request[Any], drawn: Drawn, notices: list[Component], reader: Reader
) -> list[Component]:
    part = partial(live, drawn)
    question = html.H1(reader(view.analysis.text_key("question")))
    credit = reader("sharing.credit", source=reader(f"source.{view.analysis.citation}_short"))
    address = pinned_link(request, reader)
    whole = html.A(reader("embed.open"), href=address, target="_blank", rel="noopener")
    card = [
        html.Div([question, html.Div(**part("badges"))], className="top"),
        html.Div(notices, id="notices", role="alert"),
        job(reader),
        html.Div(**part("blocks")),
        html.P(**part("answer")),
        html.Div([html.P(credit), whole], className="bottom"),
    ]
    return [html.Div(card, className="embedded"), warnings_dialog(drawn, reader)]
