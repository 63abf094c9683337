"""Which forecast a request gets, and what the model must know of where its counts are from."""

import re
from datetime import date
from typing import Annotated, Any, get_args

from mitooshi.analyses.core import Choice, Domain
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.regions import NATION, PREFECTURES, WHOLE
from mitooshi.models.forecast.ensemble import Calendar, Model

NEWEST_MODEL = "blend"
ModelChoice = Annotated[str | None, Choice(get_args(Model), carried=True, source="forecast_model")]
CalendarChoice = Annotated[
    str, Choice(get_args(Calendar), place="advanced", carried=True, source="data")
]
MODEL_DOMAIN = {"model": Domain(NEWEST_MODEL)}

_PLACES = frozenset((NATION, *PREFECTURES))
_JAPANESE_SCRIPT = re.compile(r"[\u3040-\u30ff\u4e00-\u9fff]")  # kana and kanji


def chosen_model(named: str | None, *dates: date | None) -> str:
    """A link that fixes a date and names no model was made before there was a choice."""
    return named or ("regression" if any(dates) else NEWEST_MODEL)


def is_japanese(counts: CaseCounts) -> bool:
    """By a region's name; or, if the file names none, by being counted per site and week."""
    if counts.origin == "sample":
        return False
    if any(name in _PLACES or _JAPANESE_SCRIPT.search(name) for name in counts.regions):
        return True
    return counts.regions == (WHOLE,) and counts.sites is not None and counts.step_days == 7


def model_options(counts: CaseCounts, model: str | None, calendar: str = "auto") -> dict[str, Any]:
    """The arguments of `forecast_cases` that choose the method."""
    japanese = is_japanese(counts)
    if calendar == "auto" and model != "regression":
        calendar = "japan" if japanese else "none"
    # A user's copy of the sentinel reports may have lost its sites and the disease's name.
    return {
        "model": model,
        "calendar": calendar,
        "japanese_sentinel": japanese and counts.step_days == 7,
    }
