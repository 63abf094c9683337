"""The charts of `rt`."""

from collections.abc import Sequence

import numpy as np
from dash import html

from mitooshi.analyses.core import Table, where
from mitooshi.analyses.rt.estimate import RT, RtParameters
from mitooshi.analyses.rt.methods import BY_INFECTION
from mitooshi.analyses.rt.wording import amount
from mitooshi.datasets.regions import region_label
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Part, bars, figure, level, line, shade
from mitooshi.layouts.parts.markup import table
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.layouts.rt.shared import (
    REPORTED,
    Window,
    count_unit,
    curve_with_band,
    fitted_axis,
    held,
    later_bars,
    least_height,
    number,
    overlaid_bars,
    rt_one,
    rule,
    second_axis,
    span_window,
    with_interval,
)
from mitooshi.layouts.sentinel.marks import site_change
from mitooshi.locales.numbers import UNKNOWN, count, fixed
from mitooshi.models.arrays import ONE_DAY

_HIGHEST_BAND = 1.6  # The axis follows the band up to this many times the highest Rt.


def key_figures(shown: ViewContext[RtParameters]) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    if shown.result.data.origin == "published":
        period = t("rt.key.period", start=summary["start"], end=summary["date"])
        return [KeyFigure(t("rt.key.published"), fixed(summary["rt"]), period)]
    figures = [with_interval(t, t("rt.key.rt"), summary, ("rt", "lower", "upper"))]
    if summary["per_site"] or shown.parameters.si_mean is None:
        return [*(figures if shown.parameters.si_mean else []), *_growth_figures(shown)]
    if summary["method"] == "renewal":
        to_day = t("rt.key.to_day", day=summary["date"])
        figures.append(KeyFigure(t("rt.key.week_mean"), fixed(summary["week_mean"]), to_day))
    before = t("rt.key.before", day=summary["week_end"], before=count(summary["cases_last_week"]))
    return [
        *figures,
        _pace(shown),
        KeyFigure(t("rt.key.this_week"), count(summary["cases_this_week"]), before),
    ]


def _pace(shown: ViewContext[RtParameters]) -> KeyFigure:
    t, summary = shown.translator, shown.result.summary
    pace = "halving_days" if summary["halving_days"] else "doubling_days"
    note = t("rt.key.pace", day=summary["week_end"]) if summary[pace] else t("sentinel.key.no_pace")
    known = summary["week_ratio"] is not None
    return KeyFigure(t(f"sentinel.key.{pace}"), fixed(summary[pace], 0), note if known else "")


def _growth_figures(shown: ViewContext[RtParameters]) -> list[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    keys = ("week_ratio", "week_ratio_lower", "week_ratio_upper")
    unit, to_day = count_unit(t, summary, "week"), t("rt.key.to_day", day=summary["week_end"])
    return [
        with_interval(t, t("week-ratio.key.week_ratio"), summary, keys),
        _pace(shown),
        KeyFigure(unit, amount(summary["cases_this_week"], summary), to_day),
    ]


def blocks(shown: ViewContext[RtParameters]) -> Sequence[Chart | Panel]:
    t, tables = shown.translator, shown.result.tables
    if shown.result.data.origin == "published":
        window = Window(
            t, tables["measures"]["date"][0] - 7 * ONE_DAY, np.datetime64(shown.parameters.as_of)
        )
        return [_published(shown), _rt(shown, window)]
    window = span_window(t, shown.parameters.span, tables["rt"]["date"], tables.get("later"))
    beside = [_published(shown)] if "published" in tables else []
    only_growth = np.isnan(tables["rt"]["rt"]).all() and shown.result.summary["week_ratio"]
    first = _rt if shown.parameters.si_mean and not only_growth else _growth
    return [first(shown, window), *shown.build({"cases": lambda _: _cases(shown, window)}), *beside]


def _growth(shown: ViewContext[RtParameters], window: Window) -> Chart:
    t, growth = shown.translator, shown.result.tables["growth"]
    name, centre = t("week-ratio.key.week_ratio"), window.of(growth, "week_ratio")
    upper = np.minimum(
        window.of(growth, "upper"), _HIGHEST_BAND * np.fmax.reduce(centre, initial=1)
    )
    return Chart(
        id="growth",
        title=t("week-ratio.chart.ratio"),
        note=t("sentinel.chart.growth_note"),
        tables=("growth",),
        figure=figure(
            curve_with_band(growth, "week_ratio", name, palette.RT),
            window.x,
            fitted_axis(t("unit.times"), centre, upper, 1.5, form="ratio"),
            [level(1, ""), *site_change(t, shown.result, window.first)],
        ),
    )


def _rt(shown: ViewContext[RtParameters], window: Window) -> Chart:
    t, tables = shown.translator, shown.result.tables
    rt, truth, later = tables["rt"], tables.get("truth"), tables.get("later_rt")
    printed = shown.result.data.origin == "published"
    traces, shapes = [], [rt_one(), *site_change(t, shown.result, window.first)]
    if later:
        name = t("rt.chart.later_rt")
        traces.append(line(later["date"], later["rt"], name, palette.LATER, "dash", width=2.5))
        shapes.append(rule(rt["date"][-1]))
    traces += curve_with_band(
        rt, "rt", t("rt.key.published" if printed else "rt.key.rt"), palette.RT
    )
    if truth:
        name = t("rt.column.true_rt")
        traces.append(line(truth["date"], truth["true_rt"], name, palette.INK, "dot", width=1.5))
    if (provisional := where(rt, provisional=True)["date"]).size:
        shapes.append(
            shade(provisional[0] - ONE_DAY, provisional[-1], "", name=t("column.provisional"))
        )
        traces.append(_shade_key(t("column.provisional")))
    marks, labels, key = _measures(t, tables.get("measures"), window)
    centre = np.concatenate([window.of(rt, "rt"), window.of(later, "rt")])
    upper = np.minimum(window.of(rt, "upper"), _HIGHEST_BAND * np.fmax.reduce(centre, initial=1))
    y = fitted_axis(t("rt.key.rt"), centre, upper, 1.5, form="ratio")
    dating = "infection" if printed or shown.result.summary["method"] in BY_INFECTION else "count"
    return Chart(
        id="rt",
        title=t(f"rt.chart.rt_by_{dating}"),
        note=" ".join([t("rt.chart.published_note" if printed else "rt.chart.rt_note"), *key]),
        tables=held(shown.result, "rt", "later_rt", "truth", "measures"),
        figure=figure(traces, window.x, y, [*shapes, *marks], annotations=labels),
    )


def _shade_key(name: str) -> Part:
    """An entry in the legend, since two weeks can be too narrow to hold a label."""
    marker = {"symbol": "square", "size": 14, "color": palette.translucent(palette.GREY, 0.2)}
    empty = {"type": "scatter", "x": [None], "y": [None], "mode": "markers"}
    return empty | {"name": name, "marker": marker}


def _measures(
    t: Translator, measures: Table | None, window: Window
) -> tuple[list[Part], list[Part], list[str]]:
    """Numbered lines, and what each number means."""
    days, names = window.of(measures, "date"), window.of(measures, "measure")
    marks = [chr(ord("①") + index) for index in range(len(days))]
    labels = [
        {"text": mark, "x": str(day), "yref": "y domain", "y": 0.05 + 0.07 * (index % 2)}
        | {"showarrow": False, "bgcolor": "white", "borderpad": 0}
        for index, (mark, day) in enumerate(zip(marks, days, strict=True))
    ]
    key = [
        t("rt.chart.measure", mark=mark, day=day.item(), what=t(f"rt.measure.{name}"))
        for mark, day, name in zip(marks, days, names, strict=True)
    ]
    return [rule(day, "dot") for day in days], labels, key


def _cases(shown: ViewContext[RtParameters], window: Window) -> Chart:
    t, tables, summary = shown.translator, shown.result.tables, shown.result.summary
    cases, infections = tables["cases"], tables.get("infections")
    day, daily = cases["date"], summary["step_days"] == 1
    name, traces = t(f"rt.chart.by_{summary['dated_by']}"), later_bars(t, shown.result)
    extra: Part = {}
    if infections:
        colour, label = palette.translucent(palette.VERMILION, 0.5), t("rt.column.infections")
        axis = {} if daily else {"yaxis": "y2"}
        traces.append(bars(infections["date"], infections["infections"], label, colour, **axis))
        traces.append(line(day, cases["cases"], name, palette.CASES, width=1.2 if daily else 2.5))
    else:
        traces.append(bars(day, cases["cases"], name, REPORTED))
        if daily:
            traces.append(line(day, cases["week_mean"], t("column.week_mean"), palette.CASES))
    in_view = [window.of(cases, "cases"), window.of(tables.get("later"), "cases")]
    in_view.append(summary["step_days"] * window.of(infections, "infections"))
    if "corrected" in cases:
        label, recent = t("rt.column.corrected"), day > day[-1] - 21 * ONE_DAY
        traces.append(
            line(day[recent], cases["corrected"][recent], label, palette.INK, "dot", width=1.5)
        )
        in_view.append(window.of(cases, "corrected"))
    y = fitted_axis(count_unit(t, summary), *in_view, least_height(summary))
    if infections and not daily:  # A week's count is drawn as high as each of its days.
        extra["yaxis2"] = second_axis(count_unit(t, summary, "day"), y, 1 / 7)
    return Chart(
        id="cases",
        title=t("rt.chart.infections" if infections else "rt.chart.cases"),
        note=t("rt.chart.infections_note") if infections else "",
        tables=held(shown.result, "cases", "infections", "later"),
        figure=overlaid_bars(traces, window, y, shown, **extra),
        height=320,
    )


def _published(shown: ViewContext[RtParameters]) -> Panel:
    t, printed = shown.translator, shown.result.tables["published"]
    figures = [name for name in ("published", "ours") if name in printed]
    rows = [
        [
            t.name(region_label(row["region"])),
            *(fixed(number(row[name])) for name in figures),
            t("rt.key.period", start=row["start"].item(), end=row["end"].item()),
            UNKNOWN
            if np.isnan(row["last_day_rt"])
            else "{last_day_rt:.2f} ({lower:.2f}–{upper:.2f})".format(**row),
        ]
        for row in (dict(zip(printed, r, strict=True)) for r in zip(*printed.values(), strict=True))
    ]
    header = [t(f"rt.column.{name}") for name in (*figures, "period", "last_day_rt")]
    content = [table([t("column.region"), *header], rows)]
    if "ours" not in printed:
        link = html.A(t("rt.chart.download"), href=t.link("data"), className="button")
        content.insert(0, html.P([t("rt.chart.offer"), " ", link]))
    return Panel(
        id="published",
        title=t("rt.chart.published"),
        note=t("rt.chart.ours_note") if "ours" in printed else "",
        tables=("published",),
        content=html.Div(content),
    )


VIEW = View(RT, key_figures, blocks)
