"""A year or a season in each row and the week numbers along the top, or the other way about."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from itertools import pairwise
from unicodedata import normalize

import numpy as np

from mitooshi.datasets.clock import today_in_japan
from mitooshi.datasets.diseases import disease_of
from mitooshi.datasets.notifiable import NOTIFIABLE
from mitooshi.datasets.parsing.formats.sentinel import COUNT, LAYOUT, RATE, sentinel_name
from mitooshi.datasets.parsing.formats.titles import YEAR, place_in, title_of, year_of
from mitooshi.datasets.parsing.formats.week_blocks import notifiable_name
from mitooshi.datasets.parsing.formats.week_table import NOTIFIED, SITES, UNUSED_NOTE
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reading.numbers import (
    evident_decimal,
    parse_number,
    without_decimals,
)
from mitooshi.datasets.parsing.reading.sheet import Sheet, cell
from mitooshi.datasets.regions import WHOLE, canonical_region
from mitooshi.datasets.spelling import fold, tidy_label
from mitooshi.datasets.table import UNNAMED, CurveTable, Key
from mitooshi.locales import Message, message
from mitooshi.models.arrays import ONE_DAY

_MOST_LINES = 2_000
_WEEK = re.compile(r"(?:第|w|week)?(\d\d?)週?")
_YEAR = re.compile(rf"({YEAR}|\d\d?(?=[年/-]))年?([/~〜-](?:\d\d|\d{{4}})年?)?(?:シーズン|season)?")
_SAYS_WEEKS = re.compile(r"週|week|\bw\d", re.IGNORECASE)
_PER_SITE = re.compile(r"定点?[当あ]|per (?:site|sentinel)", re.IGNORECASE)
_NOT_WEEKLY_CASES = re.compile(r"累[積計]|万|率|%|死|入院|cumul|death|per ?1", re.IGNORECASE)


@dataclass(frozen=True)
class _Years:
    """One block. `weeks` are by column, and `rows` map the grid's rows to their labels."""

    title: str
    header: int
    weeks: dict[int, int]
    rows: dict[int, str]
    broken_at: int | None
    """A year's row that has further labels, and so cannot be read."""


def years_header(page: Sheet) -> int | None:
    """The first row of week numbers, or of years, if the table has one along each side."""
    if len(page.grid.lines) > _MOST_LINES:
        return None
    if (top := _years_along_top(page)) is not None:
        return top if next(_blocks(_turned(page, top), page.title(top)), None) else None
    block = next(_blocks(page), None) if any(map(_week_columns, page.opening.values())) else None
    return block.header if block else None


def years_table(page: Sheet) -> CurveTable:
    top = _years_along_top(page)
    sheet = page if top is None else _turned(page, top)
    blocks = list(_blocks(sheet, "" if top is None else page.title(top)))
    curves: dict[Key, dict[date, float]] = {}
    notes: list[Message] = []
    for block in blocks:
        if block.broken_at is not None:
            raise problem("blocks", row=block.broken_at + 1)
        figures = _figures(page, sheet, block, top, notes)
        title = f"{blocks[0].title} {block.title}"
        for key, values in _measures(page, block, title, figures, notes).items():
            if curves.setdefault(key, {}).keys() & values.keys():
                raise problem("sentinel.repeated", date=min(curves[key].keys() & values.keys()))
            curves[key] |= values
    if not (days := {day for values in curves.values() for day in values}):
        raise problem("no_rows")
    dates = np.arange(np.datetime64(min(days)), np.datetime64(max(days)) + ONE_DAY, 7 * ONE_DAY)
    curves = {key: values for key, values in curves.items() if values}
    table = np.array([[it.get(day, np.nan) for day in dates.tolist()] for it in curves.values()])
    layout = "tidy" if {key.measure for key in curves} == {"cases"} else LAYOUT
    once = tuple({note.key: note for note in notes}.values())
    return CurveTable(layout, tuple(curves), dates, 7, table, np.zeros(table.shape, bool), once)


@lru_cache(maxsize=4096)
def _spelt(text: str) -> str:
    """Without spaces, or the same year in brackets in the other calendar."""
    return re.sub(r"\s|\([^()]*\d+年?\)", "", normalize("NFKC", without_decimals(text[:60])))


def _week_columns(cells: list[str]) -> dict[int, int]:
    """Empty unless they count up one by one, starting again after the year's last."""
    found = {at: _WEEK.fullmatch(_spelt(text).lower()) for at, text in enumerate(cells)}
    weeks = {at: int(match[1]) for at, match in found.items() if match}
    steps = list(pairwise(weeks.values()))
    in_order = all(later == week + 1 or (week >= 52 and later == 1) for week, later in steps)
    fits = len(steps) > 1 and in_order and 1 <= min(weeks.values()) <= max(weeks.values()) <= 53
    return weeks if fits and 0 not in weeks and not _is_year(cells[0]) else {}


def _is_year(text: str) -> bool:
    found = _YEAR.fullmatch(_spelt(text))
    return found is not None and (len(found[1]) != 4 or 1900 < year_of(found[1]) < 2100)


def _years_along_top(page: Sheet) -> int | None:
    for row, cells in page.opening.items():
        if (
            len(cells) > 2
            and all(map(_is_year, cells[1:3]))
            and not _WEEK.fullmatch(fold(cells[0]))
        ):
            firsts = ["", *(below[0] for below in page.below(row))]
            return row if _week_columns(firsts) else None
    return None


def _turned(page: Sheet, top: int) -> Sheet:
    return replace(page, grid=page.grid.transposed(top))


def _blocks(page: Sheet, title: str = "") -> Iterator[_Years]:
    rows = [page.grid.row(at) for at in range(len(page.grid.lines))]
    at = start = 0
    while at < len(rows):
        weeks, end = _week_columns(rows[at]), at + 1
        labels = {}
        while weeks and end < len(rows):
            before = [text for text in rows[end][: min(weeks)] if text.strip()]
            filled = any(cell(rows[end], column).strip() for column in weeks)
            if len(before) == 1 and (
                _is_year(before[0]) or (filled and not _week_columns(rows[end]))
            ):
                labels[end] = before[0]
            elif before or filled:
                break
            end += 1
        heading = f"{title} {title_of(rows[start : at + 1])}"
        # Twelve numbers with no word for weeks are months.
        weekly = _SAYS_WEEKS.search(heading) or len(weeks) >= 52
        if weekly and labels and _is_year(next(iter(labels.values()))):
            cut = end < len(rows) and any(map(_is_year, rows[end][: min(weeks)]))
            yield _Years(heading, at, weeks, labels, end if cut else None)
            start = at = end
        else:
            at += 1


def _year(label: str, row: int, notes: list[Message]) -> tuple[int, bool]:
    """The year, and whether it is the first of a season's two."""
    found = _YEAR.fullmatch(_spelt(label))
    assert found
    if not (found[1].isdigit() and len(found[1]) <= 2):
        return year_of(found[1]), bool(found[2])
    year = 2000 + int(found[1])
    # 6年 is far more often Reiwa 6 than 2006, and 30年 can only be Heisei.
    if len(found[1]) == 1 or year > today_in_japan().year:
        raise problem("titled.year", row=row + 1, text=tidy_label(label))
    notes.append(message("data.note.short_years", text=tidy_label(label), year=year))
    return year, bool(found[2])


def _figures(
    page: Sheet, sheet: Sheet, block: _Years, top: int | None, notes: list[Message]
) -> dict[date, float]:
    """`sheet` is `page`, turned from the row `top` if there is one."""
    years = {row: label for row, label in block.rows.items() if _is_year(label)}
    if others := [tidy_label(label) for row, label in block.rows.items() if row not in years]:
        notes.append(message(UNUSED_NOTE, names=others[:20]))
    texts = sheet.grid.block(list(block.weeks), list(years))
    decimal = page.options.decimal or evident_decimal(texts)
    figures: dict[date, float] = {}
    cells = iter(texts)
    for row, label in years.items():
        year, is_season = _year(label, row if top is None else top, notes)
        previous = 0
        for column, week in block.weeks.items():
            at = (block.header, row, column) if top is None else (top, top + column, row)
            if week < previous and not is_season:
                raise problem("titled.season", place=page.place(*at))
            year, previous, text = year + (week < previous), week, next(cells)
            number = parse_number(text, decimal, None)
            if number is None or number < 0:
                raise problem("titled.number", place=page.place(*at), text=tidy_label(text))
            if week > date(year, 12, 28).isocalendar().week:
                if number > 0:
                    raise problem("sentinel.week", row=at[1] + 1, year=str(year), week=str(week))
            elif np.isfinite(number):
                if (day := date.fromisocalendar(year, week, 7)) in figures:
                    raise problem("sentinel.repeated", date=day)
                figures[day] = number
    if later := [day for day in figures if day > today_in_japan()]:
        notes.append(message("data.note.later_weeks", date=min(later)))
    return {day: number for day, number in figures.items() if day not in later}


def _measures(
    page: Sheet, block: _Years, title: str, figures: dict[date, float], notes: list[Message]
) -> dict[Key, dict[date, float]]:
    """`title` is the file's and the block's."""
    if other := _NOT_WEEKLY_CASES.search(block.title):
        raise problem("titled.not_cases", row=block.header + 1, word=other[0])
    words = [*reversed(block.title.split()), *re.split(r"[\s_の(]|\.\w+", f"{title} {page.name}")]
    disease = next(filter(None, map(disease_of, words)), UNNAMED)
    stated, sites = page.options.region, page.options.sites
    region = (stated and (canonical_region(stated) or tidy_label(stated))) or place_in(title)
    key = Key("cases", region or WHOLE, disease)
    per_site = bool(_PER_SITE.search(title)) or any(number % 1 for number in figures.values())
    if not per_site and not sites:
        if disease in NOTIFIABLE:
            return {key._replace(measure=NOTIFIED, series=notifiable_name(disease)): figures}
        return {key: figures}
    series = sentinel_name(disease)
    if not sites:
        notes.append(message("data.note.rates_alone"))
        return {key._replace(measure=RATE, series=series): figures}
    if per_site:
        notes.append(message("data.note.assumed_sites", sites=sites))
    # Not rounded: one number of sites stands for many years, and the rates must stay as printed.
    counts = {day: round(n * sites, 6) if per_site else n for day, n in figures.items()}
    measures = {
        COUNT: counts,
        RATE: {day: count / sites for day, count in counts.items()},
        SITES: dict.fromkeys(figures, float(sites)),
    }
    return {key._replace(measure=name, series=series): it for name, it in measures.items()}
