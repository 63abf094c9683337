"""The charts of `ages`."""

from collections.abc import Sequence

import numpy as np

from mitooshi.analyses.core import known
from mitooshi.analyses.sentinel.ages import AGES
from mitooshi.analyses.shared.age_labels import age_words
from mitooshi.analyses.shared.selection import CaseParameters
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import bars, figure, number_axis, plain, points, value_axis
from mitooshi.layouts.parts.sortable import Cell, Heading, small_curve, sortable_table
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.locales.numbers import UNKNOWN, count, percent

_Context = ViewContext[CaseParameters]


def key_figures(shown: _Context) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    top = t.name(age_words(summary["top_age"])) if summary["top_age"] else UNKNOWN
    return [
        KeyFigure(t("ages.column.cases"), count(summary["cases"])),
        KeyFigure(t("ages.key.top"), top, percent(summary["top_share"])),
    ]


def blocks(shown: _Context) -> Sequence[Chart | Panel]:
    t, table = shown.translator, shown.result.tables["ages"]
    if not table["age"].size:
        return []
    ages = [t.name(age_words(age)) for age in table["age"].tolist()]
    labels = np.array(list(map(plain, ages)))
    traces = [
        bars(labels, table["cases"], t("ages.column.cases"), palette.SKY),
        points(labels, table["cases_last_week"], t("ages.column.cases_last_week")),
    ]
    x, y = number_axis(t("ages.column.age"), type="category"), value_axis(t("ages.column.cases"))
    title = t("ages.chart.cases", day=shown.result.summary["date"])
    chart = Chart(id="ages", title=title, tables=("ages",), figure=figure(traces, x, y))
    return [chart, _shares(shown, ages)]


def _shares(shown: _Context, ages: list[str]) -> Panel:
    t, table = shown.translator, shown.result.tables["ages"]
    curves = shown.result.tables["weeks"]["share"].reshape(len(ages), -1)
    top, label = float(np.fmax.reduce(curves, axis=None, initial=0.01)), t("ages.chart.recent")

    def cells(row: int, age: str) -> list[Cell]:
        shares = (table[name][row] for name in ("share", "share_last_week"))
        return [
            Cell(age, row),
            Cell(count(known(table["cases"][row])), table["cases"][row]),
            *(Cell(UNKNOWN if np.isnan(share) else f"{share:.1%}", share) for share in shares),
            Cell(small_curve(curves[row], 0, top, palette.CASES, label)),
        ]

    headings = [
        Heading(t(f"ages.column.{name}")) for name in ("age", "cases", "share", "share_last_week")
    ]
    headings.append(Heading(label, sorts=False, on_phone=False))
    content = sortable_table("shares", headings, (cells(*row) for row in enumerate(ages)))
    return Panel(
        id="shares", title=t("ages.chart.shares"), tables=("ages", "weeks"), content=content
    )


VIEW = View(AGES, key_figures, blocks)
