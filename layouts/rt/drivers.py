"""The charts of `drivers`."""

from collections.abc import Sequence

import numpy as np

from mitooshi.analyses.rt.drivers import DRIVERS, DriverParameters
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Part, bars, figure, line, points, value_axis
from mitooshi.layouts.parts.markup import table
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.layouts.rt.shared import (
    LATER_BARS,
    REPORTED,
    Window,
    curve_with_band,
    fitted_axis,
    held,
    number,
    rt_one,
    rule,
    second_axis,
    span_window,
    with_interval,
)
from mitooshi.locales.numbers import count, fixed, percent, significant

_Shown = ViewContext[DriverParameters]
_MOST_CASES = 1e7
_HEADROOM = 2  # The axis follows the band up to this many times the highest central value.


def _cases_text(cases: float | None) -> str:
    """Nothing slows growth in a projection, and past any population the digits mean nothing."""
    return f">{count(_MOST_CASES)}" if cases and cases > _MOST_CASES else count(cases)


def key_figures(shown: _Shown) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    day, fitted = summary["date"], t("drivers.key.days", days=summary["days_used"])
    ends = {end: _cases_text(summary[f"daily_cases_{end}"]) for end in ("lower", "upper")}
    error = KeyFigure(
        t("drivers.column.relative_error"),
        fixed(summary["record_relative_error"]),
        t("drivers.key.trials", number=summary["record_projections"]),
    )
    explained = KeyFigure(t("drivers.column.r_squared"), fixed(summary["r_squared"]), fitted)
    if summary["withheld"]:
        return [error, explained]
    return [
        with_interval(t, t("drivers.key.rt", day=day), summary, ("rt", "lower", "upper")),
        KeyFigure(
            t("drivers.column.daily_cases"),
            _cases_text(summary["daily_cases"]),
            t("rt.key.interval", **ends),
        ),
        error,
        explained,
    ]


def blocks(shown: _Shown) -> Sequence[Chart | Panel]:
    t, tables = shown.translator, shown.result.tables
    window = span_window(t, shown.parameters.span, tables["rt"]["date"], tables["path"])
    charts = [_rt(shown, window), _cases(shown), _mobility(shown, window)]
    return [*charts, _record(shown), _models(shown), _coefficients(shown)]


def _rt(shown: _Shown, window: Window) -> Chart:
    t, past, ahead = (
        shown.translator,
        shown.result.tables["rt"],
        shown.result.tables["projected_rt"],
    )
    # From where the projection starts, it takes the regression line's place.
    fitted = {name: column[past["date"] < ahead["date"][0]] for name, column in past.items()}
    traces = [
        *curve_with_band(fitted, "fitted", t("drivers.column.fitted"), palette.RT),
        *curve_with_band(ahead, "rt", t("drivers.chart.projected"), palette.VERMILION, "dash"),
        points(past["date"], past["observed"], t("drivers.column.observed"), size=3),
    ]
    in_view = (window.of(past, "observed"), window.of(fitted, "upper"), ahead["upper"], 1.5)
    y = fitted_axis(t("rt.key.rt"), *in_view, form="ratio")
    return Chart(
        id="rt",
        title=t("drivers.chart.rt"),
        note=t("drivers.chart.rt_note"),
        tables=("rt", "projected_rt"),
        figure=figure(traces, window.x, y, [rt_one(), rule(past["date"][-1], "dot")]),
    )


def _cases(shown: _Shown) -> Chart:
    t, tables, step = shown.translator, shown.result.tables, shown.result.summary["step_days"]
    ahead = tables["projected_cases"]
    window = span_window(t, "quarter", tables["cases"]["date"], ahead)
    traces, in_view = [], [ahead["cases"]]
    styles = {"cases": ("column.cases", REPORTED, ""), "later": ("rt.chart.later", *LATER_BARS)}
    for name in held(shown.result, *styles):
        key, *style = styles[name]
        axis = {} if step == 1 else {"yaxis": "y2"}
        traces.append(bars(tables[name]["date"], tables[name]["cases"], t(key), *style, **axis))
        in_view.append(window.of(tables[name], "cases") / step)
    traces += curve_with_band(ahead, "cases", t("drivers.chart.projected"), palette.VERMILION)
    highest = np.fmax.reduce(np.concatenate(in_view), initial=5)
    y = fitted_axis(t("rt.chart.per_day"), highest, np.minimum(ahead["upper"], _HEADROOM * highest))
    weekly: Part = {} if step == 1 else {"yaxis2": second_axis(t("rt.chart.per_week"), y, step)}
    return Chart(
        id="cases",
        title=t("drivers.chart.cases"),
        tables=held(shown.result, "projected_cases", "cases", "later"),
        figure=figure(traces, window.x, y, bargap=0, barmode="overlay", **weekly),
        wide=False,
        height=320,
    )


def _mobility(shown: _Shown, window: Window) -> Chart:
    t, past, path = shown.translator, shown.result.tables["mobility"], shown.result.tables["path"]
    traces = [
        line(past["date"], past["mobility"], t("column.week_mean"), palette.INK, width=1.5),
        line(path["date"], path["mobility"], t("drivers.chart.path"), palette.VERMILION, "dash"),
    ]
    in_view = np.concatenate([window.of(past, "mobility"), path["mobility"]])
    ends = [float(np.nanmin(in_view)) - 5, float(np.nanmax(in_view)) + 5]
    y = value_axis(t("drivers.chart.mobility_unit"), rangemode="normal", range=ends)
    return Chart(
        id="mobility",
        title=t("drivers.column.mobility"),
        tables=("mobility", "path"),
        figure=figure(traces, window.x, y),
        wide=False,
        height=320,
    )


def _record(shown: _Shown) -> Panel:
    t, record = shown.translator, shown.result.tables["record"]
    rows = [
        [str(horizon), str(tried), fixed(number(error)), percent(number(round(coverage, 2)))]
        for horizon, tried, error, coverage in zip(*record.values(), strict=True)
    ]
    return Panel(
        id="record",
        title=t("drivers.chart.record"),
        note=t("drivers.chart.record_note"),
        tables=("record", "past_projections"),
        content=table([t(DRIVERS.text_key(f"column.{name}")) for name in record], rows),
    )


def _models(shown: _Shown) -> Panel:
    t, models = shown.translator, shown.result.tables["models"]
    rows = [
        [
            t(f"drivers.parameter.form.choice.{form}"),
            *(t("script.true" if included else "script.false") for included in (immunity, delta)),
            fixed(number(r_squared)),
            fixed(number(rt)),
            _cases_text(number(cases)),
        ]
        for form, immunity, delta, r_squared, rt, cases in zip(*models.values(), strict=True)
    ]
    return Panel(
        id="models",
        title=t("drivers.chart.models"),
        note=t("drivers.chart.models_note", day=shown.result.summary["date"]),
        tables=("models",),
        content=table([t(DRIVERS.text_key(f"column.{name}")) for name in models], rows),
    )


def _coefficients(shown: _Shown) -> Panel:
    t, found = shown.translator, shown.result.tables["coefficients"]
    rows = [
        [
            t(f"drivers.term.{term}"),
            significant(value, 2),
            t("drivers.chart.ends", lower=significant(lower, 2), upper=significant(upper, 2)),
        ]
        for term, value, lower, upper in zip(*found.values(), strict=True)
    ]
    header = [t("drivers.column.term"), t("drivers.column.coefficient"), t("rt.chart.interval")]
    return Panel(
        id="coefficients",
        title=t("drivers.chart.coefficients"),
        note=t(f"drivers.chart.on_{shown.parameters.form}"),
        tables=("coefficients",),
        content=table(header, rows),
    )


VIEW = View(DRIVERS, key_figures, blocks)
