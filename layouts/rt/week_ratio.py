"""The charts of `week-ratio`."""

from collections.abc import Sequence

import numpy as np

from mitooshi.analyses.core import Table, where
from mitooshi.analyses.rt.week_ratio import WEEK_RATIO, WeekRatioParameters
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Part, bars, figure, level, line, points
from mitooshi.layouts.parts.sortable import Cell, Heading, small_curve, sortable_table
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.layouts.rt.shared import (
    MOST_ROWS,
    REPORTED,
    count_unit,
    fitted_axis,
    held,
    later_bars,
    least_height,
    number,
    overlaid_bars,
    span_window,
)
from mitooshi.layouts.sentinel.marks import site_change
from mitooshi.locales.numbers import count, fixed

_Shown = ViewContext[WeekRatioParameters]
_CURVE_WEEKS = 12
_DASHES = (*palette.DASHES[1:], "2px,2px")  # The latest ratio has the solid line.


def key_figures(shown: _Shown) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    names = ["week_ratio", *(["ratio"] if summary["step_days"] == 1 else []), "acceleration"]
    return [
        KeyFigure(t(f"week-ratio.key.{name}"), fixed(summary[name]), t(f"week-ratio.key.{name}_is"))
        for name in names
    ]


def blocks(shown: _Shown) -> Sequence[Chart | Panel]:
    by_age: list[Chart | Panel] = []
    if ages := shown.result.tables.get("ages"):
        by_age = [_ratio_by_age(shown.translator, ages), _cases_by_age(shown, ages)]
    return [
        _projection(shown),
        _ratio(shown, "ratio", "week_ratio"),
        _ratio(shown, "acceleration", "week_acceleration"),
        *by_age,
    ]


def _projection(shown: _Shown) -> Chart:
    t, p, tables = shown.translator, shown.parameters, shown.result.tables
    past, projection, continued = tables["ratio"], tables["projection"], tables["continued"]
    window = span_window(t, p.span, past["date"], projection)
    traces = [bars(past["date"], past["cases"], t("column.cases"), REPORTED)]
    traces += later_bars(t, shown.result)
    styles = zip(dict.fromkeys(p.ratios), palette.ORDERED, _DASHES, strict=False)
    for ratio, colour, dash in styles:
        rows = where(projection, ratio=ratio)
        traces.append(line(rows["date"], rows["cases"], f"× {ratio:g}", colour, dash, width=2))
    if (latest := shown.result.summary["week_ratio"]) is not None:
        name = t("week-ratio.chart.continued", ratio=fixed(latest))
        traces.append(line(continued["date"], continued["cases"], name, palette.INK, width=2))
    in_view = [window.of(table, "cases") for table in (past, projection, tables.get("later"))]
    # A fast rise carried on for weeks would flatten everything else.
    least = least_height(summary := shown.result.summary)
    highest = np.fmax.reduce(np.concatenate(in_view), initial=least)
    in_view.append(np.minimum(continued["cases"], np.inf if p.log else 2 * highest))
    y = fitted_axis(count_unit(t, summary), *in_view, least, log=p.log, floor=least / 5)
    return Chart(
        id="projection",
        title=t("week-ratio.chart.projection"),
        note=t("week-ratio.chart.projection_note"),
        tables=held(shown.result, "projection", "continued", "ratio", "later"),
        figure=overlaid_bars(traces, window, y, shown),
    )


def _ratio(shown: _Shown, by_day: str, by_week: str) -> Chart:
    t, table = shown.translator, shown.result.tables["ratio"]
    day, window = table["date"], span_window(t, shown.parameters.span, table["date"])
    traces = [line(day, table[by_week], t("week-ratio.chart.by_week"), palette.RT)]
    if shown.result.summary["step_days"] == 1:
        traces.append(points(day, table[by_day], t("week-ratio.chart.by_day"), size=4))
    weekly = window.of(table, by_week)
    daily = np.minimum(window.of(table, by_day), 2 * np.fmax.reduce(weekly, initial=1))
    y = fitted_axis(t("unit.times"), weekly, daily, 1.5, form="ratio")
    return Chart(
        id=by_day,
        title=t(f"week-ratio.chart.{by_day}"),
        tables=("ratio",),
        figure=figure(
            traces, window.x, y, [level(1, ""), *site_change(t, shown.result, window.first)]
        ),
        wide=False,
        height=300,
    )


def _age(t: Translator, band: str) -> str:
    return t("week-ratio.chart.unknown_age") if band == "unknown" else band


def _ratio_by_age(t: Translator, ages: Table) -> Panel:
    def cells(index: int, band: str) -> list[Cell]:
        rows = where(ages, age=band)
        cases, ratio, change = (rows[name][-1] for name in ("cases", "ratio", "acceleration"))
        label = t("regions.chart.curve")
        return [
            Cell(_age(t, band), index),
            Cell(count(number(cases)), cases),
            *(Cell(fixed(number(value)), value) for value in (ratio, change)),
            Cell(small_curve(rows["ratio"][-_CURVE_WEEKS:], 0.3, 2.2, palette.RT, label, level=1)),
        ]

    headings = [
        Heading(t("week-ratio.column.age")),
        Heading(t("column.cases")),
        Heading(t("week-ratio.key.week_ratio")),
        Heading(t("week-ratio.key.acceleration"), on_phone=False),
        Heading(t("regions.chart.curve"), sorts=False),
    ]
    bands = list(dict.fromkeys(ages["age"].tolist()))[:MOST_ROWS]
    return Panel(
        id="ratio-by-age",
        title=t("week-ratio.chart.by_age", day=ages["date"][-1].item()),
        note=t("week-ratio.chart.by_age_note"),
        tables=("ages",),
        content=sortable_table("ages", headings, (cells(*band) for band in enumerate(bands))),
    )


def _cases_by_age(shown: _Shown, ages: Table) -> Chart:
    t, bands = shown.translator, list(dict.fromkeys(ages["age"].tolist()))[:MOST_ROWS]
    window = span_window(t, shown.parameters.span, np.unique(ages["date"]))
    traces = []
    for index, band in enumerate(bands):
        # Neighbouring ages share a colour and a symbol where there are too many for one each.
        rows, share = where(ages, age=band), -(-len(bands) // len(palette.ORDERED))
        style = (palette.ORDERED[index // share], palette.DASHES[index % share % 6])
        marker = {"symbol": palette.SYMBOLS[index // share], "size": 7, "maxdisplayed": 8}
        marked: Part = {"mode": "lines+markers", "marker": marker, "width": 2}
        traces.append(line(rows["date"], rows["cases"], _age(t, band), *style, **marked))
    y = fitted_axis(t("rt.chart.per_week"), window.of(ages, "cases"), 5, log=shown.parameters.log)
    return Chart(
        id="cases-by-age",
        title=t("week-ratio.chart.cases_by_age"),
        tables=("ages",),
        figure=figure(traces, window.x, y),
    )


VIEW = View(WEEK_RATIO, key_figures, blocks)
