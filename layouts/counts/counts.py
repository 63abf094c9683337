"""The epidemic curve and the totals of `counts`."""

from collections.abc import Sequence

import numpy as np
from dash import html

from mitooshi.analyses.core import where
from mitooshi.analyses.counts.counts import COUNTS, CountsParameters
from mitooshi.analyses.shared.wording import disease_name
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import bars, date_axis, figure, value_axis
from mitooshi.layouts.parts.markup import table
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext

_Shown = ViewContext[CountsParameters]


def key_figures(shown: _Shown) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    names = ("series" if summary["total"] is None else "total", "regions", "rows", "missing")
    return [KeyFigure(t(f"counts.key.{name}"), f"{summary[name]:,.0f}") for name in names]


def blocks(shown: _Shown) -> Sequence[Chart | Panel]:
    return [_curve(shown), _totals(shown)]


def _curve(shown: _Shown) -> Chart:
    t, totals = shown.translator, shown.result.tables["totals"]
    series = totals["series"][0]
    curve = where(shown.result.tables["curve"], series=series)
    partial = (curve["missing"] > 0) & ~np.isnan(curve["cases"])
    whole = np.where(partial, np.nan, curve["cases"])
    traces = [bars(curve["date"], whole, t("column.cases"), palette.CASES)]
    if partial.any():
        known = np.where(partial, curve["cases"], np.nan)
        traces.append(bars(curve["date"], known, t("counts.chart.partial"), palette.ORANGE, "/"))
    y = value_axis(t(f"counts.chart.every_{totals['step_days'][0]}"))
    if not np.isnan(curve["bare_rate"]).all():
        traces = [bars(curve["date"], curve["bare_rate"], t("counts.column.rate"), palette.CASES)]
        y = value_axis(t("counts.column.rate"))
    return Chart(
        id="curve",
        title=t("counts.chart.curve", disease=disease_name(series)),
        note=t("counts.chart.first_series") if len(totals["series"]) > 1 else "",
        tables=("curve",),
        figure=figure(traces, date_axis(t), y, bargap=0, barmode="overlay"),
    )


def _totals(shown: _Shown) -> Panel:
    t, p, totals = shown.translator, shown.parameters, shown.result.tables["totals"]

    def row(at: int) -> tuple[object, ...]:
        series, cases = totals["series"][at], totals["cases"][at]
        link = t.link("counts", dataset=p.dataset, series=series, region=p.place or None)
        period = {"start": totals["first"][at].item(), "end": totals["last"][at].item()}
        total = "–" if np.isnan(cases) else f"{cases:,.0f}"
        return (
            html.A(t.name(disease_name(series)), href=link),
            t("counts.chart.at_sites", total=total) if totals["sentinel"][at] else total,
            t(f"data_page.every_{totals['step_days'][at]}", **period),
            f"{totals['missing'][at]:,}",
        )

    keys = (
        "counts.column.series",
        "counts.key.total",
        "data_page.fact.dates",
        "counts.key.missing",
    )
    return Panel(
        id="totals",
        title=t("counts.chart.totals"),
        note=t("counts.chart.totals_note"),
        tables=("counts", "totals"),
        content=table(list(map(t, keys)), map(row, range(len(totals["series"])))),
    )


VIEW = View(COUNTS, key_figures, blocks, after="variants")
