"""The charts of `rt`."""

from collections.abc import Sequence

from analyses.rt.estimate import RT, RtParameters
from layouts.parts import palette
from layouts.parts.figures import (
    Column,
    Part,
    band,
    bars,
    date_axis,
    figure,
    level,
    line,
    value_axis,
    value_range,
)
from layouts.parts.view import Chart, KeyFigure, Shown, View
from locales.numbers import count, fixed

_SPAN_DAYS = {"quarter": 91, "half_year": 182, "year": 365}


def key_figures(shown: Shown[RtParameters]) -> Sequence[KeyFigure]:
    t, summary = shown.reader, shown.result.summary
    interval = t("rt.key.interval", lower=fixed(summary["lower"]), upper=fixed(summary["upper"]))
    return [
        KeyFigure(t("rt.key.rt"), fixed(summary["rt"]), "" if summary["rt"] is None else interval),
        KeyFigure(t("rt.key.this_week"), count(summary["cases_this_week"])),
        KeyFigure(t("rt.key.last_week"), count(summary["cases_last_week"])),
    ]


def blocks(shown: Shown[RtParameters]) -> Sequence[Chart]:
    t, rt, cases = shown.reader, shown.result.tables["rt"], shown.result.tables["cases"]
    day, span = rt["date"], shown.parameters.span
    first = max(day[0], day[-1] - _SPAN_DAYS[span]) if span in _SPAN_DAYS else day[0]
    window = [str(first - 1), str(day[-1] + 1)]
    x = date_axis(t, range=window, uirevision=str(window))

    def y(title: str, values: Column, at_least: float, form: str) -> Part:
        return value_axis(title, form=form, range=value_range(values[day >= first], at_least))

    rt_plot = figure(
        [
            band(day, rt["lower"], rt["upper"], t("rt.chart.interval"), palette.RT),
            line(day, rt["rt"], t("rt.column.rt"), palette.RT),
        ],
        x,
        y(t("rt.column.rt"), rt["upper"], 1.5, "ratio"),
        [level(1, "Rt = 1")],
    )
    daily = shown.result.summary["step_days"] == 1
    counts = [
        bars(day, cases["cases"], t("column.cases"), palette.translucent(palette.CASES, 0.45))
    ]
    if daily:
        counts.append(line(day, cases["week_mean"], t("column.week_mean"), palette.CASES))
    unit = t("rt.chart.per_day" if daily else "rt.chart.per_week")
    cases_plot = figure(counts, x, y(unit, cases["cases"], 5, "count"), bargap=0)
    return [
        Chart(
            id="rt",
            title=t("rt.chart.rt"),
            note=t("rt.chart.rt_note"),
            tables=("rt",),
            figure=rt_plot,
        ),
        Chart(
            id="cases", title=t("rt.chart.cases"), tables=("cases",), figure=cases_plot, height=300
        ),
    ]


VIEW = View(RT, key_figures, blocks, examples={"whole": {"span": "all"}})
