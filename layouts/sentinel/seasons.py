"""The chart and table of `seasons`."""

from collections.abc import Sequence

from mitooshi.analyses.core import known, where
from mitooshi.analyses.sentinel.seasons import SEASONS, SeasonsParameters
from mitooshi.analyses.shared.sentinel.levels import as_levels
from mitooshi.datasets.diseases import series_label
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import (
    band,
    figure,
    level,
    line,
    number_axis,
    value_axis,
    value_range,
)
from mitooshi.layouts.parts.sortable import Cell, Heading, sortable_table
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.locales.numbers import count, fixed

_Context = ViewContext[SeasonsParameters]
_OTHERS = (palette.BLUE, palette.GREEN, palette.PURPLE, palette.ORANGE, palette.SKY)


def key_figures(shown: _Context) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    names = ("rate", "usual_median", "usual_highest")
    return [KeyFigure(t(f"seasons.key.{name}"), fixed(summary[name])) for name in names]


def blocks(shown: _Context) -> Sequence[Chart | Panel]:
    return [_chart(shown), _peaks(shown)]


def _chart(shown: _Context) -> Chart:
    t, p, tables = shown.translator, shown.parameters, shown.result.tables
    usual, (now, *earlier) = tables["usual"], tables["peaks"]["season"][::-1].tolist()
    traces = []
    if len(earlier) > 2:
        traces.append(
            band(
                usual["position"],
                usual["lowest"],
                usual["highest"],
                t("seasons.chart.usual"),
                palette.PALE,
            )
        )
    styles = [
        (name, _OTHERS[at % 5], palette.DASHES[1 + at % 5], 1.3) for at, name in enumerate(earlier)
    ]
    for name, colour, dash, width in (*styles[::-1], (now, palette.VERMILION, "solid", 3.5)):
        season = where(tables["seasons"], season=name)
        hover = {"customdata": season["week"].tolist(), "hovertemplate": t("seasons.chart.hover")}
        traces.append(
            line(season["position"], season["rate"], name, colour, dash, width=width, **hover)
        )
    levels = as_levels(p.alert_levels)
    lines = {name: at for name in ("advisory", "warning") if (at := getattr(levels, name, None))}
    ticks = {"tickvals": usual["position"][::4].tolist(), "ticktext": usual["week"][::4].tolist()}
    x = number_axis(t("seasons.column.week"), range=[-0.5, 51.5], **ticks)
    span = value_range(tables["seasons"]["rate"], *lines.values(), log=p.log)
    y = value_axis(t("seasons.column.rate"), log=p.log, range=span)
    shapes = [level(at, t(f"this-week.level.{name}")) for name, at in lines.items()]
    return Chart(
        id="seasons",
        title=t("seasons.chart.title", disease=series_label(p.series or "")),
        tables=("seasons", "usual"),
        figure=figure(traces, x, y, shapes, hovermode="closest"),
        height=420,
    )


def _peaks(shown: _Context) -> Panel:
    t, table = shown.translator, shown.result.tables["peaks"]
    names = ("season", "start_week", "peak_week", "peak_rate")

    def cells(row: int) -> list[Cell]:
        season = table["season"][row] + ("" if table["complete"][row] else " *")
        weeks = (Cell(count(known(table[name][row])), table[name][row]) for name in names[1:3])
        return [
            Cell(season, row),
            *weeks,
            Cell(fixed(known(table["peak_rate"][row])), table["peak_rate"][row]),
        ]

    headings = [Heading(t(f"seasons.column.{name}")) for name in names]
    return Panel(
        id="peaks",
        title=t("seasons.chart.peaks"),
        note=t("seasons.chart.peaks_note"),
        tables=("peaks",),
        content=sortable_table(
            "peaks", headings, map(cells, reversed(range(len(table["season"]))))
        ),
    )


VIEW = View(SEASONS, key_figures, blocks)
