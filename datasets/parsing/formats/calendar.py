"""Which columns of a user's own file date its rows."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace

from mitooshi.datasets.parsing.formats.header import Header
from mitooshi.datasets.parsing.problems import choices_of, problem
from mitooshi.datasets.parsing.reading.dates import could_be_reiwa, era_year
from mitooshi.datasets.parsing.reading.numbers import without_decimals
from mitooshi.datasets.parsing.reading.plan import Plan
from mitooshi.datasets.spelling import fold
from mitooshi.datasets.table import Key
from mitooshi.locales import message

_YEAR = re.compile(r"(令和|平成|r|h)?\.? ?(\d\d?|元)")
_LAST_OF_HEISEI = 31


def dated_plan(header: Header) -> Plan:
    """A plan that has its dates and nothing else."""
    onsets = header.page.options.kind == "onsets"
    plan = Plan("tidy", (), (), key=Key("onsets" if onsets else "cases"), header=header.row)
    if header.has("year", "month") and (header.has("day") or _holds_days_of_month(header)):
        parts = ("year", "month", "day" if header.has("day") else "date")
        return _with_year(
            header, replace(plan, dates=tuple(map(header.column, parts))), _from_parts
        )
    if header.has("onset_date") and (onsets or not header.has("date")):
        return replace(plan, dates=(header.column("onset_date"),), key=Key("onsets"))
    if header.has("date"):
        return replace(plan, dates=(header.column("date"),))
    if header.has("week_start"):
        column = header.column("week_start")
        # A mere "start" may head single days, whose spacing then shows it.
        weekly = not re.search("start|from|begin|開始", text := fold(header.text(column))) or bool(
            re.search("week|週", text)
        )
        return replace(plan, dates=(column,), days_to_week_end=6, weekly=weekly)
    if header.has("year", "week") and not _weeks_name_their_year(header):
        columns = (header.column("year"), header.column("week"))
        return _with_year(header, replace(plan, dates=columns, weekly=True), _from_week)
    if header.has("week"):
        return replace(plan, dates=(header.column("week"),), date_format=_week_text, weekly=True)
    return replace(plan, dates=(header.column("day"),))


def _holds_days_of_month(header: Header) -> bool:
    return header.has("date") and all(
        len(text) < 3 for text in header.samples(header.column("date"))
    )


def _weeks_name_their_year(header: Header) -> bool:
    return any(re.search(r"\d{4}", text) for text in header.samples(header.column("week"))[:3])


def _with_year(header: Header, plan: Plan, spell: Callable[..., str]) -> Plan:
    """A short year may be of an era. Nobody writes 2008 as 8, but 08 could be either."""
    column, order = header.column("year"), header.page.options.date_order
    [texts] = header.page.grid.coded([column], header.page.filled_below(header.row))
    short = [found[2] for found in map(_short_year, texts.values) if found and not found[1]]
    numbers = [int(text) for text in short if text != "元"]
    if short and order not in ("reiwa", "heisei", "ymd"):
        orders = ["reiwa"] if all(map(could_be_reiwa, numbers)) else []
        if not orders or any(len(text) > 1 for text in short):
            orders += [
                "ymd",
                *(["heisei"] if not orders and max(numbers) <= _LAST_OF_HEISEI else []),
            ]
        if len(orders) > 1:
            choices = choices_of("date_order", *orders)
            raise problem("era", choices, place=header.place(column), text=short[0])
        order = "reiwa" if orders == ["reiwa"] else "ymd"
        if order == "reiwa":
            year = str(era_year("r", short[0]))
            plan = replace(plan, notes=(message("data.note.reiwa", text=short[0], year=year),))

    def in_full(text: str) -> str:
        if not (found := _short_year(text)):
            return text.strip(" 年")
        era = found[1] or {"reiwa": "r", "heisei": "h"}.get(order or "")
        return str(era_year(era, found[2])) if era else f"20{found[2]:0>2}"

    return replace(plan, date_format=lambda year, *rest: spell(in_full(year), *rest))


def _short_year(text: str) -> re.Match[str] | None:
    bare = unicodedata.normalize("NFKC", text).lower().strip(" 年")
    return _YEAR.fullmatch(without_decimals(bare) if "." in bare else bare)


def _from_parts(year: str, month: str, day: str) -> str:
    return f"{year}/{month.strip(' 月')}/{day.strip(' 日')}" if day.strip() else year


def _from_week(year: str, week: str) -> str:
    return f"{year}-W{week.strip(' 第週wW')}" if week.strip() else year


def _week_text(text: str) -> str:
    return re.sub(r"^\s*(\d{4})[-/_ ]?(\d\d?)\s*$", r"\1-W\2", text)
