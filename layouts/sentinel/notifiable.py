"""The table and chart of `notifiable`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import html

from mitooshi.analyses.core import known, where
from mitooshi.analyses.sentinel.notifiable import NOTIFIABLE, NotifiableParameters
from mitooshi.datasets.diseases import disease_of, series_label
from mitooshi.datasets.notifiable import class_label
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import bars, date_axis, figure, line, points, value_axis
from mitooshi.layouts.parts.sortable import Cell, Heading, sortable_table
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.locales.numbers import UNKNOWN, count, fixed

_Context = ViewContext[NotifiableParameters]


def key_figures(shown: _Context) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    values = {
        "signals": count(summary["signals"]) if summary["judged"] else UNKNOWN,
        "signals_per_week": fixed(summary["signals_per_week"], 1),
        "baseline_years": count(summary["baseline_years"]),
    }
    return [KeyFigure(t(f"notifiable.key.{name}"), value) for name, value in values.items()]


def blocks(shown: _Context) -> Sequence[Chart | Panel]:
    return [_recent(shown), _diseases(shown)]


def _recent(shown: _Context) -> Chart:
    t, table = shown.translator, shown.result.tables["recent"]
    high = where(table, signal=True)
    traces = [
        bars(table["date"], table["cases"], t("notifiable.column.cases"), palette.CASES),
        line(table["date"], table["expected"], t("notifiable.column.expected"), palette.INK),
        line(
            table["date"],
            table["threshold"],
            t("notifiable.column.threshold"),
            palette.VERMILION,
            "dash",
        ),
        points(
            high["date"],
            high["cases"],
            t("notifiable.column.signal"),
            palette.VERMILION,
            symbol="triangle-up",
            size=11,
        ),
    ]
    return Chart(
        id="recent",
        title=t("notifiable.chart.recent", name=series_label(shown.result.summary["disease"])),
        tables=("recent",),
        figure=figure(traces, date_axis(t), value_axis(t("notifiable.chart.axis"))),
    )


def _diseases(shown: _Context) -> Panel:
    t, table, summary = shown.translator, shown.result.tables["diseases"], shown.result.summary
    listed = (table["cases"] > 0) | (table["year_to_date"] > 0) | table["always_listed"]
    rows = ({name: table[name][at] for name in table} for at in np.flatnonzero(listed))
    on_phone = {"series": True, "category": False, "cases": True, "year_to_date": True}
    on_phone |= {"expected": False, "threshold": True}
    headings = [
        Heading(t(f"notifiable.column.{name}"), on_phone=on) for name, on in on_phone.items()
    ]
    return Panel(
        id="diseases",
        title=t("notifiable.chart.table", week=summary["week"], day=summary["date"]),
        note=t("notifiable.chart.note"),
        tables=("diseases",),
        content=sortable_table(
            "notifiable", headings, (_cells(t, *row) for row in enumerate(rows))
        ),
    )


def _cells(t: Translator, rank: int, row: dict[str, Any]) -> list[Cell]:
    mark = [html.Br(), html.Strong("▲ " + t("notifiable.column.signal"))] if row["signal"] else []
    group = class_label(disease_of(row["series"]) or "")
    return [
        Cell(html.Span([t.name(series_label(row["series"])), *mark]), rank),
        Cell(t(group) if group else UNKNOWN, row["category"]),
        *(Cell(count(known(row[name])), row[name]) for name in ("cases", "year_to_date")),
        Cell(fixed(known(row["expected"]), 1), row["expected"]),
        Cell(count(known(row["threshold"])), row["threshold"]),
    ]


VIEW = View(NOTIFIABLE, key_figures, blocks)
