"""The charts of `variants`."""

from collections.abc import Sequence

from mitooshi.analyses.core import Table, where
from mitooshi.analyses.rt.variants import VARIANTS, VariantParameters
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Part, array, date_axis, figure, level, points, value_axis
from mitooshi.layouts.parts.view import Chart, KeyFigure, View, ViewContext
from mitooshi.layouts.rt.shared import (
    curve_with_band,
    fitted_axis,
    held,
    later_points,
    rt_one,
    with_interval,
)
from mitooshi.locales.numbers import fixed, percent

_Shown = ViewContext[VariantParameters]


def key_figures(shown: _Shown) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    ends = {name: percent(summary[name]) for name in ("lower", "upper")}
    figures = [
        KeyFigure(
            t("variants.column.share"), percent(summary["share"]), t("rt.key.interval", **ends)
        )
    ]
    for name in ("advantage", "r"):
        keys = (name, f"{name}_lower", f"{name}_upper")
        figures.append(with_interval(t, t(f"variants.key.{name}"), summary, keys))
    if day := summary["date_90"]:
        start, end = summary["date_90_lower"], summary["date_90_upper"]
        period = t("rt.key.period", start=start, end=end) if start and end else ""
        figures.append(KeyFigure(t("variants.key.date_90"), t("rt.key.day", day=day), period))
    return figures


def blocks(shown: _Shown) -> Sequence[Chart]:
    if "rt" not in shown.result.tables:
        return [_share(shown)]
    return [_share(shown), _cases(shown), _rt(shown)]


def _measured(table: Table, name: str, columns: Sequence[str]) -> Part:
    value, lower, upper = (table[column] for column in columns)
    bars = {"array": array(upper - value), "arrayminus": array(value - lower)}
    style = {"color": palette.GREY, "thickness": 1, "width": 0}
    return points(table["date"], value, name, error_y=bars | style)


def _share(shown: _Shown) -> Chart:
    t, tables = shown.translator, shown.result.tables
    traces = later_points(t, tables.get("later"), "share")
    if fit := tables.get("logistic"):
        traces += curve_with_band(fit, "share", t("variants.chart.fit"), palette.NEW_VARIANT)
    name = t("variants.chart.screened")
    traces.append(_measured(tables["share"], name, ("share", "lower", "upper")))
    y = value_axis(t("variants.column.share"), form="share", range=[0, 1.03])
    return Chart(
        id="share",
        title=t("variants.chart.share"),
        note=t("variants.chart.share_note"),
        tables=held(shown.result, "share", "logistic", "later"),
        figure=figure(traces, date_axis(t), y, [level(0.5, "50%"), level(0.9, "90%")]),
    )


def _cases(shown: _Shown) -> Chart:
    t, tables, summary = shown.translator, shown.result.tables, shown.result.summary
    share, traces, note = tables["share"], [], ""
    if fit := tables.get("growth"):
        name = t("variants.chart.exponential")
        traces += curve_with_band(fit, "variant_cases", name, palette.NEW_VARIANT)
        note = t(
            "variants.chart.growth_note",
            start=summary["growth_start"],
            end=summary["growth_end"],
            rate=fixed(summary["growth_rate"], 3),
            **{end: fixed(summary[f"poisson_r_{end}"]) for end in ("lower", "upper")},
        )
    columns = ("variant_cases", "variant_cases_lower", "variant_cases_upper")
    traces.append(_measured(share, t("variants.column.variant_cases"), columns))
    in_view = (share["variant_cases"], share["variant_cases_upper"], 10)
    return Chart(
        id="cases",
        title=t("variants.chart.cases"),
        note=note,
        tables=held(shown.result, "share", "growth"),
        figure=figure(traces, date_axis(t), fitted_axis(t("unit.people"), *in_view, log=True)),
        wide=False,
        height=320,
    )


def _rt(shown: _Shown) -> Chart:
    t, table = shown.translator, shown.result.tables["rt"]
    styles = {"variant": (palette.NEW_VARIANT, "solid"), "rest": (palette.FIRST_VARIANT, "dash")}
    traces = [
        trace
        for part, style in styles.items()
        for trace in curve_with_band(
            where(table, part=part), "rt", t(f"variants.chart.{part}"), *style
        )
    ]
    y = fitted_axis(t("rt.key.rt"), 1.2 * table["rt"], 1.5, form="ratio")
    return Chart(
        id="rt",
        title=t("variants.chart.rt"),
        note=t("variants.chart.rt_note"),
        tables=("rt",),
        figure=figure(traces, date_axis(t), y, [rt_one()]),
        wide=False,
        height=320,
    )


VIEW = View(VARIANTS, key_figures, blocks)
