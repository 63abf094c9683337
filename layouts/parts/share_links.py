"""The buttons that copy a link: to this result for good, or to whatever is newest."""

from typing import Any

from dash.development.base_component import Component

from mitooshi.analyses.core import Request
from mitooshi.datasets.sources import SAMPLE
from mitooshi.layouts.parts.page_parts import button
from mitooshi.layouts.parts.translator import Translator


def copy_buttons(request: Request[Any], t: Translator) -> list[Component]:
    """There is nothing newer to follow in published figures, the sample, or a preset's day."""
    parameters = request.parameters
    dataset = getattr(parameters, "dataset", None) or (SAMPLE,)
    if SAMPLE in dataset or parameters.defaults(getattr(parameters, "preset", None)).get("as_of"):
        return [button(t("page.copy_link"), "copy-link")]
    return [
        button(t("editions.link.for_good"), "copy-link"),
        button(t("editions.link.newest"), "copy-newest"),
    ]
