"""A result's charts as Plotly figures, for the Python API."""

from collections.abc import Mapping
from html import escape
from typing import Any

from plotly.graph_objects import Figure

from mitooshi.analyses.core import Result
from mitooshi.analyses.core.result import origin_message
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, ViewContext
from mitooshi.layouts.site import VIEWS
from mitooshi.locales import Language


def figures(
    analysis_id: str, values: Mapping[str, Any], result: Result, language: Language
) -> dict[str, Figure]:
    """Away from the page, each needs its own title and the badge for its data."""
    view, t = VIEWS[analysis_id], Translator(language)
    parameters = view.analysis.parameters.model_construct(**values)
    origin = t(origin_message(result.data))
    return {
        block.id: Figure(block.figure).update_layout(
            title={"text": escape(block.title, quote=False), "subtitle": {"text": origin}},
            height=block.height + 80,
            margin_t=110,
        )
        for block in view.blocks(ViewContext(parameters, result, t))
        if isinstance(block, Chart)
    }
