"""The charts of `town`."""

from collections.abc import Sequence

import numpy as np

from mitooshi.analyses.core import where
from mitooshi.analyses.vaccine_pass.town import TOWN, TownParameters
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import (
    Part,
    array,
    band,
    bars,
    figure,
    line,
    number_axis,
    value_axis,
)
from mitooshi.layouts.parts.view import Chart, KeyFigure, View, ViewContext
from mitooshi.layouts.vaccine_pass.projection import category_axis
from mitooshi.locales.numbers import fixed
from mitooshi.models.vaccine_pass.town import PLACES

_HUES = (palette.GREY, palette.SKY, palette.BLUE, palette.GREEN, palette.ORANGE, palette.PURPLE)
_COLOURS = dict(zip(PLACES, _HUES, strict=True))
_CHANGE: Part = {"tickformat": ".0%", "hoverformat": "+.1%"}


def key_figures(shown: ViewContext[TownParameters]) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    interval = t("town.key.interval", **{end: _signed(summary[end]) for end in ("lower", "upper")})
    best = summary["best_place"]
    alone = t("town.key.alone", change=_signed(summary["best_place_rt_change"]))
    return [
        KeyFigure(t("town.key.without"), fixed(summary["rt_without_pass"])),
        KeyFigure(t("town.key.change"), _signed(summary["rt_change"]), interval),
        KeyFigure(t("town.key.best"), t(f"town.place.{best or 'none'}"), alone if best else ""),
    ]


def blocks(shown: ViewContext[TownParameters]) -> Sequence[Chart]:
    return [_levels(shown), _infections(shown), _single_places(shown)]


def _signed(change: float) -> str:
    return f"{change:+.1%}".replace("-", "−") if change else "0%"


def _levels(shown: ViewContext[TownParameters]) -> Chart:
    t, table = shown.translator, shown.result.tables["restrictions"]
    rate, name = table["pass_rate"], t("town.column.rt_change")
    traces = [
        band(rate, table["lower"], table["upper"], t("town.chart.interval"), palette.RT),
        line(rate, table["rt_change"], name, palette.RT, mode="lines+markers"),
    ]
    x = number_axis(t("town.column.pass_rate"), tickformat=".0%", dtick=0.2)
    span = [min(1.1 * table["lower"].min(), -0.05), max(table["upper"].max(), 0) + 0.01]
    return Chart(
        id="levels",
        title=t("town.chart.levels"),
        note=t("town.chart.levels_note"),
        tables=("restrictions",),
        figure=figure(traces, x, value_axis(name, range=span, **_CHANGE)),
    )


def _infections(shown: ViewContext[TownParameters]) -> Chart:
    t, traces = shown.translator, []
    for (place, colour), hatch in zip(_COLOURS.items(), palette.HATCHES, strict=True):
        rows = where(shown.result.tables["infections"], place=place)
        name = t(f"town.place.{place}")
        traces.append(bars(rows["pass_rate"], rows["infections"], name, colour, hatch))
    x = number_axis(t("town.column.pass_rate"), tickformat=".0%", dtick=0.2)
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"}
    y = value_axis(t("town.column.infections"))
    return Chart(
        id="infections",
        title=t("town.chart.infections"),
        note=t("town.chart.infections_note"),
        tables=("infections",),
        figure=figure(traces, x, y, barmode="stack", legend=legend),
        wide=False,
    )


def _single_places(shown: ViewContext[TownParameters]) -> Chart:
    t, table = shown.translator, shown.result.tables["single_places"]
    names, change = np.array([t(f"town.place.{p}") for p in table["place"]]), table["rt_change"]
    interval = {
        "array": array(table["upper"] - change),
        "arrayminus": array(change - table["lower"]),
        "color": palette.INK,
        "thickness": 1.2,
    }
    title = t("town.column.rt_change")
    trace = bars(change, names, title, palette.RT, orientation="h", error_x=interval)
    trace["marker"]["color"] = [_COLOURS[place] for place in table["place"]]
    x = number_axis(title, nticks=5, **_CHANGE)
    return Chart(
        id="single-places",
        title=t("town.chart.single"),
        note=t("town.chart.single_note"),
        tables=("single_places",),
        figure=figure([trace], x, category_axis(), hovermode="closest"),
        wide=False,
    )


VIEW = View(TOWN, key_figures, blocks)
