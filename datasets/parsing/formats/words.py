"""Readers for the texts that label a row. Each raises ValueError for one that it cannot take."""

import re
from collections.abc import Callable

from mitooshi.datasets.ages import canonical_age
from mitooshi.datasets.measures import MOST_DOSES
from mitooshi.datasets.parsing.reading.dates import parse_day
from mitooshi.datasets.spelling import fold, is_total, tidy_label
from mitooshi.datasets.table import ALL

_ORDINALS = {"first": "1", "one": "1", "初回": "1", "second": "2", "two": "2", "third": "3"}


def named(text: str) -> str:
    if label := tidy_label(text):
        return label
    raise ValueError("blank")


def age_band(text: str) -> str:
    return canonical_age(text) or named(text)


def is_sex(text: str) -> bool:
    return bool(
        re.fullmatch("[男女][性子]?|(fe)?males?|(wo)?men|[mf]|不[明詳]|unknown", fold(text))
    )


def stratum(text: str) -> str:
    return ALL if is_total(text) else named(text)


def dose_number(text: str) -> str | None:
    """None for a row that totals the doses."""
    if is_total(text):
        return None
    bare = re.sub(r"dose|shot|第|回目|接種|(?<=\d)(st|nd|rd|th|回)", "", fold(text))
    number = int(_ORDINALS.get(bare, bare))
    if not 1 <= number <= MOST_DOSES:
        raise ValueError("not a dose")
    return f"dose_{number}"


def on_weekday(weekday: int) -> Callable[[str], str | None]:
    """Leaves out the weeks that are cut on another day, and so overlap the rest."""

    def read(text: str) -> str | None:
        days = filter(None, (parse_day(text, order) for order in ("ymd", "dmy", "mdy")))
        return "" if any(day.date.weekday() == weekday for day in days) else None

    return read
