"""The charts and tables of `backtest`."""

from collections.abc import Sequence

import numpy as np
from dash import html

from mitooshi.analyses.core import where
from mitooshi.analyses.rt.backtest import BACKTEST, BacktestParameters
from mitooshi.datasets.regions import region_label
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import band, date_axis, figure, line, points
from mitooshi.layouts.parts.markup import data, table
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.layouts.rt.shared import fitted_axis, held, least_height, number
from mitooshi.layouts.rt.track_record import peak_bands
from mitooshi.layouts.sentinel.marks import site_change
from mitooshi.locales.numbers import UNKNOWN, count, fixed
from mitooshi.models.forecast.ensemble import DEFAULT

_Shown = ViewContext[BacktestParameters]


def key_figures(shown: _Shown) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    if not summary["forecasts"]:
        return []
    figures = {
        "relative_wis": fixed(summary["relative_wis"]),
        "coverage_95": _share(summary["coverage_95"]),
        "forecasts": count(summary["forecasts"]),
    }
    return [
        KeyFigure(t(f"backtest.column.{name}"), value, t(f"backtest.key.{name}"))
        for name, value in figures.items()
    ]


def blocks(shown: _Shown) -> Sequence[Chart | Panel]:
    if "past" not in shown.result.tables:
        return []
    peak = [_peak(shown)] if "peak_record" in shown.result.tables else []
    return [_by_week(shown), _past(shown, 1), _past(shown, 4), *peak, _members(shown)]


def _share(value: float) -> str:
    return UNKNOWN if np.isnan(value) else f"{value:.0%}"


def _score(value: float) -> str:
    return ">100" if value > 100 else fixed(number(value))


def _by_week(shown: _Shown) -> Panel:
    t, scores = shown.translator, shown.result.tables["scores"]
    forms = {"relative_wis": _score, "relative_log_wis": _score}
    forms |= {"coverage_50": _share, "coverage_95": _share}
    rows = [
        [t("forecast.record.week", week=week), *(forms[name](scores[name][row]) for name in forms)]
        for row, week in enumerate(scores["horizon"])
    ]
    header = [t("forecast.record.ahead"), *(t(f"backtest.column.{name}") for name in forms)]
    # These are too long to show as tables on the page.
    links = [
        html.A(
            t(f"backtest.chart.{name}_csv"),
            download="",
            **data(export=f"api/v1/backtest.csv?table={name}&bom=true"),
        )
        for name in held(shown.result, "past", "quantiles", "past_peaks")
    ]
    return Panel(
        id="scores",
        title=t("backtest.chart.scores"),
        note=t("backtest.chart.scores_note"),
        tables=("scores",),
        content=html.Div([table(header, rows), html.Div(links, className="downloads")]),
    )


def _past(shown: _Shown, horizon: int) -> Chart:
    t, past = shown.translator, shown.result.tables["one_region"]
    rows, colour = where(past, horizon=horizon), palette.CASES
    day, name = rows["target_end"], t.name(region_label(str(past["region"][0])))
    traces = [
        band(day, rows["lower"], rows["upper"], t("forecast.chart.range_95"), colour),
        line(day, rows["median"], t("forecast.column.median"), colour, width=1.5),
        points(day, rows["observed"], t("column.cases"), size=4),
    ]
    unit = t(
        "forecast.chart.site_week" if shown.result.summary["per_site"] else "rt.chart.per_week"
    )
    y = fitted_axis(
        unit,
        rows["observed"],
        rows["median"],
        rows["upper"],
        log=True,
        floor=least_height(shown.result.summary) / 5,
    )
    return Chart(
        id=f"past-{horizon}",
        title=t("backtest.chart.past", place=name, week=horizon),
        tables=("one_region",),
        figure=figure(traces, date_axis(t), y, site_change(t, shown.result, day[0])),
        wide=False,
        height=320,
    )


def _peak(shown: _Shown) -> Panel:
    t = shown.translator
    return Panel(
        id="peak",
        title=t("backtest.chart.peak"),
        note=t("forecast.peak.note"),
        tables=("peak_record",),
        content=peak_bands(t, shown.result.tables["peak_record"]),
    )


def _members(shown: _Shown) -> Panel:
    t, members = shown.translator, where(shown.result.tables["members"], weeks="all")
    phases = list(dict.fromkeys(members["phase"].tolist()))
    rows = []
    for member in dict.fromkeys([DEFAULT, *members["member"].tolist()]):
        own = where(members, member=member)
        cells = zip(own["relative_wis"], own["coverage_95"], strict=True)
        rows.append([t(f"rt.member.{member}"), *(f"{_score(a)} ({_share(b)})" for a, b in cells)])
    header = [t("rt.column.member"), *(t(f"backtest.phase.{phase}") for phase in phases)]
    return Panel(
        id="members",
        title=t("backtest.chart.members"),
        note=t("backtest.chart.members_note"),
        tables=("members",),
        content=table(header, rows),
    )


VIEW = View(BACKTEST, key_figures, blocks)
