"""The tables and charts of the bulletin's document."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from mitooshi.analyses.core import Result, Table, known, where
from mitooshi.analyses.shared.age_labels import age_words
from mitooshi.analyses.shared.sentinel.calendar import week_number
from mitooshi.datasets.diseases import disease_of, series_label
from mitooshi.datasets.notifiable import NOTIFIABLE, class_label
from mitooshi.datasets.regions import region_label
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.document.model import Cell, Grid, Plot, Series
from mitooshi.layouts.parts.translator import Translator
from mitooshi.locales.numbers import UNKNOWN

_Row = dict[str, Any]
_MARKS = {"warning": "▲▲", "advisory": "▲"}
_MOST_COLUMNS = {"ja": 8, "en": 6}  # An English name must not break inside a word.
_LETTERS = 14  # that a column of the usual width holds
_EARLIER: tuple[tuple[str, Literal["solid", "dash", "dot", "dashdot"]], ...] = (
    (palette.BLUE, "solid"),
    (palette.GREEN, "dash"),
    (palette.PURPLE, "dashdot"),
    (palette.SKY, "dot"),
    (palette.PALE, "solid"),
)


def rows_of(table: Table) -> list[_Row]:
    columns = (column.tolist() for column in table.values())
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]


def notifiable_table(t: Translator, table: Table) -> Grid:
    """In the order of the law's classes, as every bulletin has them."""
    order = {name: at for at, name in enumerate(NOTIFIABLE)}
    rows = [
        row
        for row in rows_of(table)
        if row["cases"] > 0 or row["year_to_date"] > 0 or row["always_listed"]
    ]
    rows.sort(
        key=lambda row: (row["category"] or "z", order.get(disease_of(row["series"]) or "", 0))
    )
    # A column that the data cannot fill is left out.
    numbers = [it for it in ("cases", "year_to_date", "threshold") if not np.isnan(table[it]).all()]
    is_judged = "threshold" in numbers

    def cells(row: _Row) -> list[Cell]:
        group = class_label(disease_of(row["series"]) or "")
        signal = Cell(t("bulletin.cell.high"), shade="warning") if row["signal"] else Cell("")
        return [
            _disease(t, row),
            Cell(t(group) if group else UNKNOWN),
            *(Cell.of(row[name]) for name in numbers),
            *[signal] * is_judged,
        ]

    names = ["series", "category", *numbers, *["signal"] * is_judged]
    header = [t(f"notifiable.column.{name}") for name in names]
    widths = [4, *[1.2] * (len(names) - 1)]
    return Grid(
        t("bulletin.caption.notifiable"), header, list(map(cells, rows)), widths, is_list=True
    )


def sentinel_table(t: Translator, result: Result) -> Grid:
    table, recent = result.tables["diseases"], result.tables["recent"]
    days = sorted(set(recent["date"].tolist()))
    counted = [it for it in ("at_warning", "at_advisory") if not np.isnan(table[it]).all()]

    def cells(row: _Row) -> list[Cell]:
        own = where(recent, series=row["series"])
        rates = dict(zip(own["date"].tolist(), own["rate"], strict=True))
        has_level = {"at_warning": True, "at_advisory": row["advisory_level"] > 0}
        direction = row["direction"]
        return [
            _disease(t, row),
            Cell.of(row["cases"]),
            *(Cell.of(rates.get(day, np.nan), 2) for day in days),
            Cell.of(row["rate_last_year"], 2),
            Cell(t(f"bulletin.cell.{direction}") if direction else UNKNOWN),
            _level(t, row),
            *(Cell.of(row[name] if has_level[name] else np.nan) for name in counted),
        ]

    header = [
        *(t(f"bulletin.heading.{name}") for name in ("series", "cases")),
        *(t("bulletin.heading.week", week=week_number(day)[1]) for day in days),
        *(t(f"bulletin.heading.{it}") for it in ("last_year", "direction", "level", *counted)),
    ]
    widths = [3.6, 1.1, *[1] * (len(days) + 1), 1, 1.5, *[1.15] * len(counted)]
    return Grid(t("bulletin.caption.sentinel"), header, list(map(cells, rows_of(table))), widths)


def district_tables(t: Translator, result: Result, whole: str) -> Iterator[Grid]:
    """Every disease by district, in as many tables as it takes to fit the page's width."""
    held = {(row["series"], row["region"]): row for row in rows_of(result.tables["districts"])}
    regions = list(dict.fromkeys(region for _, region in held))
    reported = {series for (series, _), row in held.items() if not np.isnan(row["rate"])}
    diseases = [row for row in rows_of(result.tables["diseases"]) if row["series"] in reported]
    tables = -(-len(diseases) // _MOST_COLUMNS[t.language])
    for number in range(tables):
        some = diseases[number * len(diseases) // tables : (number + 1) * len(diseases) // tables]
        rows = [
            [
                Cell(t.name(region_label(region))),
                *(_marked(held.get((one["series"], region))) for one in some),
            ]
            for region in regions
        ]
        rows.append([Cell(whole), *(Cell.of(one["rate"], 2, "heading") for one in some)])
        header = [t("column.region"), *(_disease(t, one).text for one in some)]
        caption = t("bulletin.caption.districts") + f" ({number + 1}/{tables})" * (tables > 1)
        longest = (max(map(len, name.split())) if name.isascii() else 0 for name in header[1:])
        yield Grid(caption, header, rows, [1.3, *(max(1, it / _LETTERS) for it in longest)])


def crossings_table(t: Translator, result: Result) -> Grid | None:
    """The districts that have newly reached a level."""
    rows = [
        [
            Cell(t.name(region_label(row["region"]))),
            _disease(t, row),
            *(Cell.of(row[name]) for name in ("cases", "sites")),
            Cell.of(row["rate"], 2),
            _level(t, row),
        ]
        for row in rows_of(result.tables["districts"])
        if row["change"] in ("new_warning", "new_advisory")
    ]
    names = ("series", "cases", "sites", "rate", "level")
    header = [t("column.region"), *(t(f"bulletin.heading.{name}") for name in names)]
    widths = [2, 3, 1, 1, 1.6, 1.6]
    return (
        Grid(t("bulletin.caption.crossings"), header, rows, widths, is_list=True) if rows else None
    )


def seasons_plot(t: Translator, result: Result, series: str) -> Plot:
    rows = rows_of(where(result.tables["seasons"], series=series))
    first = next(row for row in rows if row["week"] <= 52)
    start = int(first["week"] - first["position"] - 1)
    weeks = [(start + at) % 52 + 1 for at in range(52)]
    rates = {(row["season"], row["week"]): known(row["rate"]) for row in rows}
    *earlier, now = dict.fromkeys(row["season"] for row in rows)
    # Only the current season's week 53 has a place: it may be the very week of the bulletin.
    if (now, 53) in rates:
        weeks.insert(weeks.index(52) + 1, 53)

    def curve(season: str) -> list[float | None]:
        return [rates.get((season, week)) for week in weeks]

    styled = zip(reversed(earlier), _EARLIER, strict=False)
    lines = [Series(name, curve(name), *style) for name, style in styled][::-1]
    lines.append(Series(now, curve(now), palette.VERMILION, width=2.5))
    [disease] = rows_of(where(result.tables["diseases"], series=series))
    for name, dash in (("advisory", _EARLIER[3][1]), ("warning", _EARLIER[1][1])):
        if (rate := disease[f"{name}_level"]) > 0:
            label = t(f"bulletin.line.{name}", rate=f"{rate:g}")
            lines.append(Series(label, [rate] * len(weeks), palette.INK, dash, 0.75))
    caption = t("bulletin.caption.seasons", disease=series_label(series))
    titles = t("seasons.column.week"), t("bulletin.heading.rate")
    return Plot(caption, *titles, list(map(str, weeks)), lines, label_every=2)


def ages_plot(t: Translator, table: Table, series: str) -> Plot:
    def counts(name: str, colour: str) -> Series:
        return Series(t(f"ages.column.{name}"), list(map(known, table[name])), colour)

    before = counts("cases_last_week", palette.INK)
    return Plot(
        t("bulletin.caption.ages", disease=series_label(series)),
        t("ages.column.age"),
        t("bulletin.heading.cases"),
        [t.name(age_words(age)) if age.endswith("m") else age for age in table["age"].tolist()],
        [before] if any(value is not None for value in before.values) else [],
        counts("cases", palette.SKY),
    )


def ages_table(t: Translator, table: Table, series: str) -> Grid:
    """In two halves side by side, since there may be twenty bands."""
    cells = [
        [Cell(t.name(age_words(row["age"]))), Cell.of(row["cases"]), Cell.of(100 * row["share"], 1)]
        for row in rows_of(table)
    ]
    cells += [[Cell("")] * 3] * (len(cells) % 2)
    half = len(cells) // 2
    header = [t("ages.column.age"), t("bulletin.heading.cases"), t("bulletin.heading.percent")]
    rows = [left + right for left, right in zip(cells[:half], cells[half:], strict=True)]
    caption = t("bulletin.caption.age_shares", disease=series_label(series))
    return Grid(caption, header * 2, rows, [1] * 6)


def _disease(t: Translator, row: _Row) -> Cell:
    return Cell(t.name(series_label(row["series"])))


def _marked(row: _Row | None) -> Cell:
    if row is None:
        return Cell(UNKNOWN)
    level = row["level"] if row["level"] in _MARKS else None
    return Cell.of(row["rate"], 2, level, _MARKS.get(row["level"], ""))


def _level(t: Translator, row: _Row) -> Cell:
    if row["level"] in _MARKS:
        return Cell(t(f"bulletin.cell.{row['level']}"), shade=row["level"])
    if np.isnan(row["rate"]):
        return Cell(t("this-week.level.no_report"))
    return Cell(t("bulletin.cell.high") if row["unusual"] else "" if row["level"] else UNKNOWN)
