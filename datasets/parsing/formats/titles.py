"""What the title of an official table says: its week, its day, its place and its date of issue."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from unicodedata import normalize

from mitooshi.datasets.clock import today_in_japan
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.regions import NATION, PREFECTURES, canonical_region
from mitooshi.locales import texts

YEAR = r"(?:令和|平成|(?<![A-Za-z])[RH])\s*(?:\d\d?|元)|(?<!\d)\d{4}"
WEEK = re.compile(rf"({YEAR})\s*年?\s*(?:\([^()]*年\))?\s*(?:第|(?<=[年\s)]))\s*(\d\d?)\s*週")
_RANGE = re.compile(r"週?\s*(?:[~〜–-]|から)\s*第?\d\d?\s*週")
_DAY = rf"(?:({YEAR})\s*[年/.-]\s*)?(?<!\d)(\d\d?)\s*[月/.-]\s*(\d\d?)(?!\d)\s*日?"
_ISSUED = re.compile(rf"{_DAY}\s*(?:作成|公表|発行)")
_AS_OF = re.compile(rf"{_DAY}\s*(?:\(.\))?\s*(?:午[前後])?[\d:時分\s]{{0,8}}(?:時点|現在)")
_ERAS = {"令": 2018, "R": 2018, "平": 1988, "H": 1988}
_CITY = re.compile(r"(?:[^\W\d]{2,3}[都道府県])?([^\W\d]{1,5}市)(?:感染症\w*|保健所)?")


def title_of(rows: Iterable[Iterable[str]]) -> str:
    return normalize("NFKC", " ".join(text[:300] for cells in rows for text in cells if text))


def year_of(text: str) -> int:
    """From a match of `YEAR`."""
    return _ERAS.get(text[0], 0) + int(re.sub(r"\D", "", text) or 1)


def week_in(title: str, row: int) -> date | None:
    """The Sunday that ends the one week which a title names."""
    found = list(WEEK.finditer(title))
    weeks = {(year_of(match[1]), int(match[2])) for match in found}
    if len(weeks) > 1 or any(_RANGE.match(title, match.end()) for match in found):
        raise problem("titled.several_weeks", row=row + 1)
    for year, week in weeks:
        with suppress(ValueError, OverflowError):
            if year >= 1900:
                return date.fromisocalendar(year, week, 7)
        raise problem("sentinel.week", row=row + 1, year=str(year), week=str(week))
    return None


def issue_date(title: str) -> date | None:
    found = _ISSUED.search(title)
    with suppress(ValueError):
        if found and found[1]:
            return date(year_of(found[1]), int(found[2]), int(found[3]))
    return None


def names_a_day(title: str) -> bool:
    return bool(_AS_OF.search(title))


def day_in(title: str) -> date:
    """The day that the figures are as of. Without a year, it is the last before their issue."""
    found, issued = _AS_OF.search(title), issue_date(title)
    with suppress(ValueError):
        if found and found[1]:
            return date(year_of(found[1]), int(found[2]), int(found[3]))
        if found and issued:
            month, day = int(found[2]), int(found[3])
            return date(issued.year - ((month, day) > (issued.month, issued.day)), month, day)
    raise problem("titled.day", text=found[0] if found else "")


def refuse_future(day: date) -> None:
    if day > today_in_japan():
        raise problem("titled.future", date=day)


def place_in(title: str) -> str | None:
    """The city, the prefecture or the nation, if the title names just one."""
    words = re.findall(r"\w+", title)
    cities = {found[1] for word in words if (found := _CITY.fullmatch(word))}
    prefectures = {name for name in PREFECTURES if texts("ja")[f"region.{name}"] in title}
    nation = {NATION} if any(canonical_region(word) == NATION for word in words) else set()
    places = cities or prefectures or nation
    return places.pop() if len(places) == 1 else None
