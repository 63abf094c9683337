"""What the three hospital pages draw alike."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import cycle
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Parameters, Table, where
from mitooshi.analyses.shared import age_labels
from mitooshi.datasets.table import ALL
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Column, Part, level, line, points
from mitooshi.layouts.parts.markup import element, table
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import KeyFigure
from mitooshi.locales.numbers import count

COLOURS = {
    "cases": palette.CASES,
    "hospitalised": palette.HOSPITAL,
    "severe": palette.SEVERE,
    "hospital_and_home": palette.ORANGE,
    "admissions": palette.HOSPITAL,
}


def signpost(t: Translator, page: str, other: str, values: dict[str, object]) -> KeyFigure:
    """Says whether this is a scenario or a forecast, and links to the other."""
    link = html.A(t(f"{page}.signpost.link"), href=t.link(other, **values))
    return KeyFigure(t(f"{page}.signpost.label"), t(f"{page}.signpost.kind"), link)


def given_values(p: Parameters, names: Sequence[str]) -> dict[str, object]:
    defaults = p.defaults()
    return {name: value for name, value in p if name in names and value != defaults[name]}


def whole(people: float | None) -> str:
    return count(None if people is None or np.isnan(people) else round(people))


def short_day(t: Translator, day: date) -> str:
    month = t("format.months").split()[day.month - 1]
    return t("hospitals.short_day", day=day.day, month=month)


def wide_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Component:
    """On a phone it scrolls sideways, sooner than break its rows' headings at every word."""
    style = {"display": "inline-block", "minWidth": "8.5em"}
    return table(
        header, ([element("Span", children=first, style=style), *rest] for first, *rest in rows)
    )


def age_label(t: Translator, age: str) -> str:
    return t("hospitals.age.all") if age == ALL else t.name(age_labels.age_label(age))


def each_age(table: Table) -> Iterator[tuple[str, Table, str, str]]:
    """Each band but the total, with its rows, colour and dash."""
    ages = [age for age in dict.fromkeys(table["age"].tolist()) if age != ALL]
    for number, (age, colour) in enumerate(zip(ages, cycle(palette.ORDERED), strict=False)):
        dash = palette.DASHES[(number + number // len(palette.ORDERED)) % len(palette.DASHES)]
        yield age, where(table, age=age), colour, dash


def lines_by_age(t: Translator, table: Table, column: str) -> list[Part]:
    return [
        line(rows["date"], rows[column], age_label(t, age), colour, dash, width=2)
        for age, rows, colour, dash in each_age(table)
    ]


def counted_points(t: Translator, dates: Column, values: Column, *, later: bool) -> Sequence[Part]:
    """Nothing, where there is nothing to put in the legend."""
    held = np.isfinite(values)
    if not held.any():
        return []
    name = t("hospitals.chart.happened" if later else "hospitals.chart.counted")
    size = 5 if held.sum() > 15 else 8
    colour, symbol = (palette.GREY, "circle-open") if later else (palette.OBSERVED, "circle")
    return [points(dates[held], values[held], name, colour, size=size, symbol=symbol)]


def bed_line(t: Translator, name: str, patients: float) -> Part:
    shape = level(patients, t(f"hospitals.line.{name}", patients=whole(patients)))
    if name == "full":
        shape["line"] = {"color": palette.INK, "width": 1.4}
    return shape
