"""The charts of `mobility`."""

from collections.abc import Sequence
from math import isnan

from mitooshi.analyses.core import where
from mitooshi.analyses.vaccine_pass.mobility import MOBILITY, MobilityParameters
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import (
    band,
    bars,
    date_axis,
    figure,
    level,
    line,
    number_axis,
    points,
    value_axis,
)
from mitooshi.layouts.parts.markup import table
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.locales.numbers import UNKNOWN, fixed, significant


def key_figures(shown: ViewContext[MobilityParameters]) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    values = {
        "adjusted_r2": fixed(summary["adjusted_r2"]),
        "n": str(summary["n"]),
        "residual_autocorrelation": fixed(summary["residual_autocorrelation"]),
    }
    return [
        KeyFigure(t(f"mobility.statistic.{name}"), value, t(f"mobility.key.{name}"))
        for name, value in values.items()
    ]


def blocks(shown: ViewContext[MobilityParameters]) -> Sequence[Chart | Panel]:
    terms = dict.fromkeys(shown.result.tables["terms"]["term"].tolist())
    smooths = [_term(name, shown, wide=len(terms) == 1) for name in terms]
    return [_fit(shown), *smooths, _autocorrelation(shown), _diagnostics(shown)]


def _fit(shown: ViewContext[MobilityParameters]) -> Chart:
    t, fit = shown.translator, shown.result.tables["fit"]
    traces = [
        points(fit["date"], fit["observed"], t("refit.observed"), size=4),
        line(fit["date"], fit["fitted"], t("refit.fitted"), palette.RT),
    ]
    y = value_axis(t("mobility.axis.growth"), form="ratio", rangemode="normal", hoverformat=".3f")
    return Chart(
        id="fit",
        title=t("mobility.chart.fit"),
        note=t("mobility.chart.fit_note"),
        tables=("fit",),
        figure=figure(traces, date_axis(t), y, [level(1, t("mobility.chart.level"))]),
    )


def _term(name: str, shown: ViewContext[MobilityParameters], *, wide: bool) -> Chart:
    t, tables = shown.translator, shown.result.tables
    curve, days = (where(tables[part], term=name) for part in ("terms", "partial_residuals"))
    traces = [
        points(days["x"], days["partial_residual"], t("mobility.chart.days"), palette.PALE, size=4),
        band(curve["x"], curve["lower"], curve["upper"], t("mobility.chart.band"), palette.RT),
        line(curve["x"], curve["effect"], t("mobility.chart.effect"), palette.RT),
    ]
    if name == "inflow":
        x = number_axis(t("mobility.column.inflow"))
    else:
        x = number_axis(t("mobility.axis.movement"), tickformat=".0%", hoverformat=".1%")
    y = value_axis(t("mobility.column.effect"), tickformat="+.2f", hoverformat="+.3f")
    return Chart(
        id=f"term-{name}",
        title=t(f"mobility.chart.{name}"),
        note="" if wide else t("mobility.chart.term_note"),
        tables=("terms", "partial_residuals"),
        figure=figure(traces, x, y, [level(0, "")], hovermode="closest"),
        wide=wide,
        height=320,
    )


def _autocorrelation(shown: ViewContext[MobilityParameters]) -> Chart:
    t, rows = shown.translator, shown.result.tables["autocorrelation"]
    name = t("mobility.column.correlation")
    return Chart(
        id="autocorrelation",
        title=t("mobility.chart.autocorrelation"),
        note=t("mobility.chart.autocorrelation_note"),
        tables=("autocorrelation",),
        figure=figure(
            [bars(rows["lag"], rows["correlation"], name, palette.GREY)],
            number_axis(t("mobility.column.lag")),
            value_axis(name, form="ratio", tickformat=".1f"),
        ),
        wide=False,
        height=300,
    )


def _diagnostics(shown: ViewContext[MobilityParameters]) -> Panel:
    t, rows = shown.translator, shown.result.tables["diagnostics"]
    cells = [
        (t(f"mobility.statistic.{name}"), *(_written(name, value) for value in values))
        for name, *values in zip(*rows.values(), strict=True)
    ]
    return Panel(
        id="diagnostics",
        title=t("mobility.chart.diagnostics"),
        note=t("mobility.chart.diagnostics_note"),
        tables=("diagnostics",),
        content=table([t(f"mobility.column.{name}") for name in rows], cells),
        wide=False,
    )


def _written(name: str, value: float) -> str:
    return UNKNOWN if isnan(value) else significant(value, 5 if name == "intercept" else 3)


VIEW = View(MOBILITY, key_figures, blocks)
