"""The charts of `forecast`, and its track record."""

from collections.abc import Sequence

import numpy as np
from dash import html

from mitooshi.analyses.core import where
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.inputs import EVERY_REGION
from mitooshi.analyses.rt.backtest import BACKTEST
from mitooshi.analyses.rt.forecast import FORECAST, ForecastParameters, record_values
from mitooshi.analyses.rt.wording import amount
from mitooshi.analyses.shared.forecasting import NEWEST_MODEL
from mitooshi.datasets.regions import region_label
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Part, band, date_axis, figure, line, points, shade
from mitooshi.layouts.parts.sortable import Cell, Heading, sortable_table
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.layouts.rt.shared import (
    MOST_ROWS,
    count_unit,
    fitted_axis,
    held,
    later_points,
    least_height,
    number,
    region_link,
    rt_one,
    rule,
)
from mitooshi.layouts.rt.track_record import (
    peak_panel,
    record_note,
    record_panel,
    weeks_without_skill,
)
from mitooshi.layouts.sentinel.marks import (
    alert_lines,
    alert_note,
    alerts_in_view,
    earlier_seasons,
    site_change,
)
from mitooshi.locales.numbers import fixed
from mitooshi.models.arrays import ONE_DAY

_Shown = ViewContext[ForecastParameters]
_RULES = {
    "rt_constant": (palette.BLUE, "dash"),
    "rt_linear": (palette.VERMILION, "dot"),
    "rt_autoregressive": (palette.GREEN, "dashdot"),
    "rt_ensemble": (palette.INK, "solid"),
}
_HEADROOM = 3  # The extensions' axis stops at this many times the highest of their ensemble.


def key_figures(shown: _Shown) -> Sequence[KeyFigure]:
    t, weeks = shown.translator, shown.result.tables["weeks"]
    if shown.parameters.region == EVERY_REGION:
        summary = shown.result.summary
        rising = f"{summary['rising']} / {summary['regions']}"
        return [KeyFigure(t("forecast.key.rising"), rising)]
    return [
        KeyFigure(
            t("forecast.key.week", day=day.item()),
            _amount(shown, median),
            t("forecast.key.range", lower=_amount(shown, lower), upper=_amount(shown, upper)),
        )
        for day, median, lower, upper in zip(
            *(weeks[name] for name in ("target_end", "median", "lower", "upper")), strict=True
        )
    ]


def blocks(shown: _Shown) -> Sequence[Chart | Panel]:
    p = shown.parameters
    newer = [_newer_model(shown)] if shown.result.summary["has_newer_model"] else []
    if p.region == EVERY_REGION:
        return [record_panel(shown), *newer, _every_region(shown)]
    peak = [peak_panel(shown)] if "peak" in shown.result.tables else []
    folded: list[Chart | Panel] = []
    if p.si_mean:
        folded = [_extensions_fold(shown), _extended(shown, "rt"), _extended(shown, "cases")]
    return [_forecast(shown), *newer, *peak, record_panel(shown), *folded]


def _amount(shown: _Shown, value: float) -> str:
    return amount(number(value), shown.result.summary)


def _unit(shown: _Shown, period: str) -> str:
    return count_unit(shown.translator, shown.result.summary, period)


def _forecast(shown: _Shown) -> Chart:
    t, tables = shown.translator, shown.result.tables
    weeks, observed, later = tables["weeks"], tables["observed"], tables.get("later")
    day, colour = weeks["target_end"], palette.CASES
    traces = [
        *earlier_seasons(t, shown.result),
        band(day, weeks["lower"], weeks["upper"], t("forecast.chart.range_95"), colour),
        band(
            day,
            weeks["lower_50"],
            weeks["upper_50"],
            t("forecast.chart.range_50"),
            colour,
            opacity=0.4,
        ),
        line(day, weeks["median"], t("forecast.column.median"), colour, mode="lines+markers"),
        points(observed["date"], observed["cases"], t("column.cases")),
        *later_points(t, later, "cases"),
    ]
    veil = {
        "fillcolor": "rgba(255,255,255,0.65)",
        "layer": "above",
        "name": t("forecast.chart.faint"),
    }
    faint = [
        shade(day[w - 1] - 3 * ONE_DAY, day[w - 1] + 4 * ONE_DAY, "", **veil)
        for w in weeks_without_skill(shown)
    ]
    y, cut = _forecast_axis(shown)
    marks = [*alert_lines(t, shown.result), *site_change(t, shown.result, observed["date"][0])]
    note = record_note(shown) or t("forecast.chart.forecast_note")
    shown_too = ("observed", "later", "alerts", "earlier_seasons")
    return Chart(
        id="forecast",
        title=t("forecast.chart.forecast"),
        note=" ".join([*alert_note(t, shown.result), *cut, note]),
        tables=held(shown.result, "weeks", "quantiles", "hubverse", "members", *shown_too),
        figure=figure(
            traces,
            date_axis(t),
            y,
            [rule(shown.result.summary["origin"], "dot"), *faint, *marks],
        ),
    )


def _forecast_axis(shown: _Shown) -> tuple[Part, list[str]]:
    """And a note, if it cuts off a 95% range that would press the alert lines together."""
    tables, log = shown.result.tables, shown.parameters.log
    floor, weeks = least_height(shown.result.summary) / 5, tables["weeks"]
    drawn = held(shown.result, "observed", "later", "earlier_seasons")
    in_view = np.hstack(
        [floor, weeks["lower"], weeks["upper_50"], *(tables[n]["cases"] for n in drawn)]
    )
    in_view = np.append(in_view, alerts_in_view(shown.result, np.fmax.reduce(in_view)))
    top = 1.5 * np.fmax.reduce(in_view) if "alerts" in tables and not log else np.inf
    upper = np.minimum(weeks["upper"], top)
    cut = [shown.translator("sentinel.note.cut")] if (weeks["upper"] > top).any() else []
    return fitted_axis(_unit(shown, "week"), in_view, upper, log=log, floor=floor), cut


def _newer_model(shown: _Shown) -> Panel:
    t = shown.translator
    address = region_link(shown, "forecast", link_text(shown.parameters.region), model=NEWEST_MODEL)
    return Panel(
        id="newer",
        title=t("forecast.newer.title"),
        note=t("forecast.newer.note"),
        tables=(),
        content=html.P(html.A(t("forecast.newer.link"), href=address), className="newer-model"),
    )


def _extensions_fold(shown: _Shown) -> Panel:
    """assets/forecast.css hides the two charts after it while it is closed."""
    t = shown.translator
    parts = [html.Summary(t("forecast.extensions.show")), html.P(t("forecast.extensions.inside"))]
    return Panel(
        id="extensions",
        title=t("forecast.extensions.title"),
        note=t("forecast.extensions.note"),
        tables=(),
        content=html.Details(parts, className="fold"),
    )


def _extended(shown: _Shown, name: str) -> Chart:
    t, rows = shown.translator, shown.result.tables[f"extended_{name}"]
    traces: list[Part] = []
    for member, (colour, dash) in _RULES.items():
        own, label = where(rows, member=member), t(f"rt.member.{member}")
        ends = (own["date"], own["lower"], own["upper"])
        traces.append(
            band(*ends, label, colour, opacity=0.07, showlegend=False, legendgroup=member)
        )
        traces.append(
            line(own["date"], own[name], label, colour, dash, width=2, legendgroup=member)
        )
    highest = np.fmax.reduce(where(rows, member="rt_ensemble")[name], initial=0.5)
    in_view = np.minimum(rows["upper"], _HEADROOM * highest)
    shapes = [rt_one(), rule(shown.result.summary["origin"], "dot")] if name == "rt" else []
    if name == "rt":
        y = fitted_axis(t("rt.key.rt"), in_view, 1.5, form="ratio")
    else:
        y = fitted_axis(
            _unit(shown, "day"), rows[name], log=True, floor=least_height(shown.result.summary) / 5
        )
        y = y if shown.parameters.log else fitted_axis(_unit(shown, "day"), in_view)
    return Chart(
        id=f"extended-{name}",
        title=t(f"forecast.chart.extended_{name}"),
        note=t(f"forecast.chart.extended_{name}_note"),
        tables=(f"extended_{name}",),
        figure=figure(traces, date_axis(t), y, shapes),
        wide=False,
        height=340,
    )


def _every_region(shown: _Shown) -> Panel:
    t, tables = shown.translator, shown.result.tables
    first, fourth = (where(tables["weeks"], horizon=week) for week in (1, 4))
    last = first["last_week"]
    ratio = first["median"] / np.where(last > 0, last, np.nan)

    def cells(row: int) -> list[Cell]:
        name = first["region"][row]
        link = html.A(t.name(region_label(name)), href=region_link(shown, "forecast", name))
        lower, upper = (_amount(shown, first[end][row]) for end in ("lower", "upper"))
        before = _amount(shown, last[row])
        estimated = first["last_week_estimated"][row] and not np.isnan(last[row])
        return [
            Cell(link, row),
            Cell(t("forecast.chart.estimated", amount=before) if estimated else before, last[row]),
            Cell(_amount(shown, first["median"][row]), first["median"][row]),
            Cell(f"{lower}–{upper}"),
            Cell(fixed(number(ratio[row])), ratio[row]),
            Cell(_amount(shown, fourth["median"][row]), fourth["median"][row]),
        ]

    headings = [
        Heading(t("column.region")),
        Heading(t("forecast.chart.last_week"), on_phone=False),
        Heading(t("forecast.record.week", week=1)),
        Heading(t("forecast.chart.range_95"), sorts=False),
        Heading(t("week-ratio.key.week_ratio")),
        Heading(t("forecast.record.week", week=4), on_phone=False),
    ]
    cut = [t("regions.chart.cut", rows=MOST_ROWS)] if len(last) > MOST_ROWS else []
    return Panel(
        id="regions",
        title=t("forecast.chart.every_region", unit=_unit(shown, "week")),
        note=" ".join(cut),
        tables=held(shown.result, "weeks", "quantiles", "hubverse", "observed", "later", "peak"),
        content=sortable_table("forecast", headings, map(cells, range(min(len(last), MOST_ROWS)))),
    )


VIEW = View(
    FORECAST,
    key_figures,
    blocks,
    examples={"record": {}},
    companion=lambda p, found: (BACKTEST, record_values(p, is_sum=found.summary["region_is_sum"])),
)
