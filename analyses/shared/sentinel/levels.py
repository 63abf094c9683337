"""Alert levels as parameters: the start of a warning, its end, and any advisory."""

from collections.abc import Sequence
from typing import Annotated, Any

from mitooshi.analyses.core import Number, Several
from mitooshi.datasets.diseases import disease_of
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.models.sentinel.alerts import ALERT_LEVELS, Levels

LEVELS = Several(
    Number(0.01, 1000), 3, place="advanced", source="alert_levels", belongs_to=("series",)
)
LevelList = Annotated[tuple[float, ...], LEVELS]


def usual_levels(series: str | None) -> Any:
    """As a parameter holds them; None for a disease that has none."""
    levels = ALERT_LEVELS.get(disease_of(series) or "")
    return levels and tuple(value for value in levels if value is not None)


def check_levels(values: Sequence[float], parameter: str) -> None:
    if len(values) < 2 or max(values[1:]) > values[0]:
        raise InputError(message("this-week.error.levels", name=parameter), parameter)


def as_levels(values: Sequence[float] | None) -> Levels | None:
    return Levels(*values) if values else None
