"""The notice of a data set, disease, region or date that could not follow from another page."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Analysis
from mitooshi.analyses.core.parameters import clip
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.regions import region_label
from mitooshi.datasets.sources import PUBLIC, SAMPLE
from mitooshi.errors import ReportedError
from mitooshi.layouts.parts.error_words import in_labels
from mitooshi.layouts.parts.translator import Translator


def left_behind_notice(
    left: Mapping[str, tuple[str, ReportedError | None]], analysis: Analysis[Any], t: Translator
) -> list[Component]:
    if not left:
        return []
    names = [_in_words(name, value, t) for name, (value, _) in left.items()]
    causes = dict.fromkeys(in_labels(error, analysis, t) for _, error in left.values() if error)
    parts = [
        html.Strong(t("following.title", names=names)),
        *map(html.P, causes or [t("following.no_setting")]),
    ]
    return [html.Div(parts, className="left-behind", role="status")]


def older_data_notice(newest: str, cause: ReportedError, t: Translator) -> Component:
    title = html.Strong(t("following.older", name=_in_words("series", newest, t)))
    return html.Div([title, html.P(t(cause.message))], className="left-behind", role="status")


def _in_words(name: str, value: str, t: Translator) -> str:
    if name == "dataset":
        return t(f"following.{value if value in (PUBLIC, SAMPLE) else 'upload'}")
    if name == "series":
        return clip(t.name(series_label(value)))
    if name == "region":
        return clip(" + ".join(t.name(region_label(part)) for part in value.split(",")))
    with suppress(ValueError):
        return t("brief.day", day=date.fromisoformat(value))
    return clip(value)
