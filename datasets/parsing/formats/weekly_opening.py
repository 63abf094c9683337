"""Recognising the publisher's weekly files by their first lines, since a folder holds thousands."""

import csv
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from mitooshi.datasets.measures import DataKind
from mitooshi.datasets.parsing.formats.sentinel import sentinel_name
from mitooshi.datasets.parsing.formats.week_blocks import notifiable_name

_OPENING_BYTES = 8192
_TITLES = {
    "報告数・定点当り報告数、疾病・都道府県別": ("sentinel", "定当"),
    "報告数・累積報告数、疾病・都道府県別": ("notifiable", "累積"),
}


class WeeklyOpening(NamedTuple):
    kind: DataKind
    diseases: tuple[str, ...]


def weekly_opening(path: Path) -> WeeklyOpening | None:
    """None for any file that is not exactly as published. It must then be looked at in full."""
    try:
        with path.open("rb") as file:
            title, _, names, headings, _ = file.read(_OPENING_BYTES).splitlines()[:5]
    except (OSError, ValueError):
        return None
    return _recognised(title, names, headings)


@lru_cache(maxsize=128)
def _recognised(*lines: bytes) -> WeeklyOpening | None:
    try:
        title, names, headings = csv.reader(line.decode("cp932") for line in lines)
        kind, second = _TITLES[title[0]]
    except (ValueError, LookupError, csv.Error):
        return None
    if set(headings) != {"", "報告", second} or any(names[::2]):
        return None
    if kind == "sentinel":
        return WeeklyOpening("sentinel", tuple(map(sentinel_name, filter(None, names))))
    return WeeklyOpening("notifiable", tuple(map(notifiable_name, filter(None, names))))
