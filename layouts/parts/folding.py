"""What only a modeller of 2021 needs is folded away on any other data than the documents' own."""

from dash import html

from mitooshi.analyses.core import Parameters
from mitooshi.datasets.sources import PUBLIC, SAMPLE
from mitooshi.datasets.table import DAILY_COVID
from mitooshi.layouts.parts.view import Panel

FOLD = "fold"


def is_other_data(parameters: Parameters) -> bool:
    """An upload, or any series but the daily COVID-19 counts and their simulated sample."""
    named = set(getattr(parameters, "dataset", None) or ())
    series = getattr(parameters, "series", None)
    return bool(named - {PUBLIC, SAMPLE}) or series not in (None, DAILY_COVID, SAMPLE)


def place_of(parameters: Parameters, name: str) -> str:
    spec = parameters.specs()[name]
    return "advanced" if spec.specialist and is_other_data(parameters) else spec.place


def fold(title: str, summary: str) -> Panel:
    """The blocks after this one are on show only while it is open."""
    content = html.Details(html.Summary(summary), className="unfold")
    return Panel(id=FOLD, title=title, tables=(), content=content)
