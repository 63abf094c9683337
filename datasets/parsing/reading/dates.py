"""Dates as people and spreadsheets write them."""

import re
import unicodedata
from calendar import monthrange
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from mitooshi.datasets.clock import today_in_japan
from mitooshi.datasets.parsing.options import DateOrder, WeekSystem

_PLAIN_MONTH = re.compile(r"((?:19|20)\d\d)/(0?[1-9]|1[0-2])", re.ASCII)
_DAY_NUMBERS = {text: day for day in range(1, 32) for text in (f"{day}", f"{day:02}")}
_ERAS = {"令和": 2018, "r": 2018, "平成": 1988, "h": 1988, "昭和": 1925, "s": 1925}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"({'|'.join(_MONTHS)})[a-z]*\.?"
_WEEKDAY = re.compile(
    r"\(?\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?\)?,?"
    r"|\([月火水木金土日祝・曜]+\)|[月火水木金土日]曜日?|(?<=[ 日])[月火水木金土日]$"
)
_TIME = re.compile(r"(?:t|\s|(?<=日))\s*(?:午[前後])?\d\d?[:時]\d\d?[-+:.\d分秒 apmzutcjs]*$")
_MIDNIGHT_IN_JAPAN = re.compile(r"[t ]15:00(?::00(?:\.0+)?)? ?(?:z|utc|\+00:?00)$")
_RANGE = re.compile(r"(.+?)\s*(?:[~〜–]| - | to |から)\s*(.+)")
_WEEK = re.compile(r"(\d{4})(?:[- /]*w(?:eek)? ?|年 ?第?)(\d\d?)週?(?:\(.*\))?")
_EITHER_ORDER = re.compile(r"(\d\d?)[-/. 年]+(\d\d?)[-/. 月]+(\d{4}|\d\d?)日?")
_ERA_WEEK = re.compile(r"(令和|平成|r|h) ?(\d\d?|元)(?=年 ?第?\d\d?週)")
# Heisei ended in 2019, so it is never guessed.
_ORDERS: tuple[DateOrder, ...] = ("reiwa", "ymd", "dmy", "mdy")
_SERIAL = re.compile(r"([2-7]\d{4})(?:\.\d+)?")
_EXCEL_EPOCH = date(1899, 12, 30)


@dataclass(frozen=True)
class ParsedDay:
    """`ends_week` is true where the text named a whole week."""

    date: date
    ends_week: bool = False


def ordinal_of_plain(text: str) -> int:
    """The usual spelling, quickly. Zero for any other."""
    month, _, day = text.replace("-", "/").rpartition("/")
    before, length = _plain_month(month[:8])
    number = _DAY_NUMBERS.get(day, 99)
    return before + number if number <= length else 0


@lru_cache(maxsize=512)
def _plain_month(text: str) -> tuple[int, int]:
    """The ordinal of the day before a month, and its length, which is zero if this is none."""
    found = _PLAIN_MONTH.fullmatch(text)
    if not found:
        return 0, 0
    year, month = int(found[1]), int(found[2])
    return date(year, month, 1).toordinal() - 1, monthrange(year, month)[1]


def parse_day(
    text: str, order: DateOrder | None = None, *, from_1904: bool = False
) -> ParsedDay | None:
    """None if this is no date. `order` settles texts such as 01/02/2021."""
    folded = _fold(text)
    if from_1904 and (serial := _SERIAL.fullmatch(folded)):
        return ParsedDay(date(1904, 1, 1) + timedelta(int(serial[1])))
    with suppress(ValueError, OverflowError):
        day = _week(folded) or _period(folded, order) or ParsedDay(_single(folded, order))
        return day if 1900 <= day.date.year <= 2100 else None
    return None


def is_written_date(text: str) -> bool:
    """A date in some order, and not merely a number that could be a spreadsheet's serial."""
    if not any(map(str.isdigit, text)) or re.fullmatch(r"\s*\d{1,7}(\.\d*)?\s*", text):
        return False
    return any(parse_day(text, order) for order in _ORDERS)


def likely_orders(texts: Iterable[str]) -> tuple[list[DateOrder], str]:
    """The orders that make the most of these texts dates, and a text on which they disagree."""
    open_texts = [text for text in texts if not text[:4].isdigit()]
    open_texts = [text for text in open_texts if _EITHER_ORDER.match(_bare(_fold(text)))]
    open_texts = [text for text in open_texts if not parse_day(text)]
    readings = {order: [parse_day(text, order) for text in open_texts] for order in _ORDERS}
    fewest = min(days.count(None) for days in readings.values())
    best = [order for order, days in readings.items() if days.count(None) == fewest]
    if "ymd" in best and all("年" in text for text in open_texts):
        best = best[: best.index("ymd") + 1]
    for index, text in enumerate(open_texts):
        if len({readings[order][index] for order in best}) > 1:
            return best, text
    return best[:1], ""


def _fold(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:80]).lower().strip().lstrip("'").replace("−", "-")


def _bare(folded: str) -> str:
    return _TIME.sub("", _WEEKDAY.sub("", folded).strip()).strip(" ,.")


def week_named(text: str) -> tuple[int, int] | None:
    """The year and the number of a week such as 2024-W05, whether or not the year has it."""
    folded = _ERA_WEEK.sub(lambda found: str(era_year(found[1], found[2])), _fold(text))
    found = _WEEK.fullmatch(folded)
    return (int(found[1]), int(found[2])) if found and ("w" in folded or "週" in folded) else None


def week_end(year: int, week: int, system: WeekSystem = "iso") -> date | None:
    """None if the year has no such week.

    In both systems the first week holds 4 January. ISO's end on Sunday, and the CDC's on Saturday.
    """
    if not (1900 <= year <= 2100 and 1 <= week <= 53):
        return None
    fourth = date(year, 1, 4)
    last = fourth + timedelta(((6 if system == "iso" else 5) - fourth.weekday()) % 7 + 7 * week - 7)
    return last if last < date(year + 1, 1, 4) else None


def era_year(era: str, year: str) -> int:
    return _ERAS[era] + (1 if year == "元" else int(year))


def could_be_reiwa(year: int) -> bool:
    """Up to next year, whose rows a sheet may already have."""
    return 1 <= year <= today_in_japan().year + 1 - _ERAS["令和"]


def _week(folded: str) -> ParsedDay | None:
    last = week_end(*week) if (week := week_named(folded)) else None
    return ParsedDay(last, ends_week=True) if last else None


def _period(folded: str, order: DateOrder | None) -> ParsedDay | None:
    found = _RANGE.fullmatch(folded)
    if not found:
        return None
    first, last = _single(found[1], order), _single(found[2], order)
    if (last - first).days != 6:
        raise ValueError("not a week")
    return ParsedDay(last, ends_week=True)


def _single(folded: str, order: DateOrder | None) -> date:
    bare = _bare(folded)
    for pattern, build in _SPELLINGS:
        if found := pattern.fullmatch(bare):
            # Exports in UTC write a Japanese day as 15:00 on the day before.
            return build(*found.groups()) + timedelta(bool(_MIDNIGHT_IN_JAPAN.search(folded)))
    if order and (found := _EITHER_ORDER.fullmatch(bare)):
        if order == "reiwa" and (len(found[3]) > 2 or not could_be_reiwa(int(found[1]))):
            raise ValueError("not a year of Reiwa")
        if order in ("reiwa", "heisei"):
            return _from_era(order[0], *found.groups())
        parts = dict(zip("ymd" if "年" in bare else order, found.groups(), strict=True))
        return _from_parts(parts["y"], parts["m"], parts["d"])
    raise ValueError("not a date")


def _from_parts(year: str, month: str, day: str) -> date:
    if len(year) not in (2, 4):
        raise ValueError("not a year")
    month_number = _MONTHS.index(month) + 1 if month in _MONTHS else int(month)
    return date(int(year) + (2000 if len(year) == 2 else 0), month_number, int(day))


def _from_era(era: str, year: str, month: str, day: str) -> date:
    return date(era_year(era, year), int(month), int(day))


_MONTH_AND_DAY = r" ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?) ?日?"
_SPELLINGS: list[tuple[re.Pattern[str], Callable[..., date]]] = [
    (re.compile(rf"(\d{{4}}){_MONTH_AND_DAY}"), _from_parts),
    (re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0)?"), _from_parts),
    (re.compile(rf"({'|'.join(_ERAS)})\.? ?(\d\d?|元){_MONTH_AND_DAY}"), _from_era),
    (_SERIAL, lambda serial: _EXCEL_EPOCH + timedelta(int(serial))),
    (
        re.compile(rf"(\d\d?)(?:st|nd|rd|th)?[- /.]*{_MONTH}[- /,]*(\d{{4}}|\d\d)"),
        lambda day, month, year: _from_parts(year, month, day),
    ),
    (
        re.compile(rf"{_MONTH}[- /]*(\d\d?)(?:st|nd|rd|th)?[- /,]+(\d{{4}}|\d\d)"),
        lambda month, day, year: _from_parts(year, month, day),
    ),
]
