"""The table of `alerts`."""

from collections.abc import Sequence

import numpy as np

from mitooshi.analyses.core import known
from mitooshi.analyses.sentinel.alerts import ALERTS, AlertsParameters
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.regions import region_label
from mitooshi.layouts.parts.sortable import Cell, Heading, sortable_table
from mitooshi.layouts.parts.view import KeyFigure, Panel, View, ViewContext
from mitooshi.layouts.sentinel.districts import MARKS
from mitooshi.layouts.sentinel.this_week import chance_text
from mitooshi.locales.numbers import count, fixed

_Context = ViewContext[AlertsParameters]
_MOST_ROWS = 150


def key_figures(shown: _Context) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    names = ("at_warning", "at_advisory")
    return [
        KeyFigure(t(f"districts.key.{name}"), count(summary[name]), t("alerts.key.pairs"))
        for name in names
    ]


def blocks(shown: _Context) -> Sequence[Panel]:
    t, table = shown.translator, shown.result.tables["alerts"]
    urgency = [
        np.nan_to_num(table["warning_chance"], nan=-1),
        *(table["level"] == it for it in ("advisory", "warning")),
    ]
    ranked = np.lexsort((np.nan_to_num(table["rate"]), *urgency))[::-1][:_MOST_ROWS]

    def cells(rank: int, row: int) -> list[Cell]:
        disease, level = t.name(series_label(table["series"][row])), table["level"][row]
        state = level or ("unreported" if np.isnan(table["rate"][row]) else "undefined")

        def chance(name: str) -> Cell:
            value = table[f"{name}_chance"][row]
            stands = level in (name, "warning") and not np.isnan(value)
            return Cell(t("alerts.reached") if stands else chance_text(value), value)

        return [
            Cell(region := t.name(region_label(table["region"][row])), region),
            Cell(disease, disease),
            Cell(fixed(known(table["rate"][row])), table["rate"][row]),
            Cell(f"{MARKS[level]} {t(f'districts.level.{state}')}".strip(), rank),
            *map(chance, ("advisory", "warning")),
        ]

    names = ("region", "series", "rate", "level", "advisory_chance", "warning_chance")
    headings = [
        Heading(t(ALERTS.text_key(f"column.{name}")), on_phone=not name.endswith("chance"))
        for name in names
    ]
    return [
        Panel(
            id="alerts",
            title=t("alerts.chart.title", day=shown.result.summary["date"]),
            note=t("alerts.chart.note", most=_MOST_ROWS),
            tables=("alerts",),
            content=sortable_table("alerts", headings, (cells(*row) for row in enumerate(ranked))),
        )
    ]


VIEW = View(ALERTS, key_figures, blocks)
