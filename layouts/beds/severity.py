"""The charts of `severity`."""

from collections.abc import Sequence

import numpy as np
from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.beds.severity import SEVERITY, SeverityParameters, rate_text
from mitooshi.analyses.core import Table, known, where
from mitooshi.datasets.table import ALL
from mitooshi.layouts.beds.shared import (
    COLOURS,
    age_label,
    counted_points,
    each_age,
    lines_by_age,
    short_day,
)
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import band, bars, date_axis, figure, line, points, value_axis
from mitooshi.layouts.parts.markup import table
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.locales.numbers import UNKNOWN

Estimate = ViewContext[SeverityParameters]


def key_figures(shown: Estimate) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    limits = {name: rate_text(summary[name]) for name in ("lower", "upper")}
    interval = "" if summary["upper"] is None else t("severity.key.interval", **limits)
    rate = rate_text(summary["rate"])
    if summary["verdict"] not in ("rate", "zero"):
        rate, interval = f"<{limits['upper']}" if summary["verdict"] == "bound" else UNKNOWN, ""
    if definition := summary["severe_definition"]:
        named = t(f"data.severe.{definition}")
        interval = t("hospitals.with_definition", text=interval, definition=named)
    label = t("severity.key.latest", rate=_rate_name(shown))
    figures = [KeyFigure(label, rate, interval)]
    if summary["previous_rate"] is not None:
        figures.append(KeyFigure(t("severity.key.previous"), rate_text(summary["previous_rate"])))
    if summary["misfit"] is not None:
        misfit = f"{summary['misfit']:.0%}"
        figures.append(KeyFigure(t("severity.key.misfit"), misfit, t("severity.key.misfit_detail")))
    return figures


def blocks(shown: Estimate) -> Sequence[Chart | Panel]:
    t, tables = shown.translator, shown.result.tables
    items: list[Chart | Panel] = [_rates(shown), _fit(shown)]
    if (tables["rates"]["age"] != ALL).any():
        title = t("severity.chart.by_age", rate=_rate_name(shown))
        content = _rate_table(t, tables["rates"])
        note = t("severity.chart.by_age_note")
        items.insert(
            1, Panel(id="by_age", title=title, note=note, tables=("rates",), content=content)
        )
        items.append(_fit_by_age(shown))
    if "admissions" in tables:
        items += _admissions(shown)
    if "stored_rates" in tables:
        stored = Panel(
            id="stored",
            title=t("severity.chart.stored"),
            note=t("severity.chart.stored_note"),
            tables=("stored_rates",),
            content=_rate_table(t, tables["stored_rates"]),
        )
        items.append(stored)
    return items


def _rate_name(shown: Estimate) -> str:
    severe = shown.parameters.outcome == "severe"
    return shown.translator("hospitals.column." + ("severe_rate" if severe else "admission_rate"))


def _rates(shown: Estimate) -> Chart:
    t, rates = shown.translator, where(shown.result.tables["rates"], age=ALL)
    colour = COLOURS[shown.parameters.outcome or ""]
    dates = np.stack([rates["start"], rates["end"]], axis=-1).ravel()
    rate, lower, upper = (np.repeat(rates[name], 2) for name in ("rate", "lower", "upper"))
    traces = [
        band(dates, lower, upper, t("severity.chart.interval"), colour),
        line(dates, rate, _rate_name(shown), colour),
    ]
    x, y = (
        date_axis(t, t("severity.chart.onset")),
        value_axis(t("severity.chart.share"), form="share"),
    )
    title = t("severity.chart.rates", rate=_rate_name(shown))
    return Chart(
        id="rates", title=title, tables=("rates",), figure=figure(traces, x, y), height=320
    )


def _rate_table(t: Translator, rates: Table) -> Component:
    def cell(age: str, start: np.datetime64) -> Component:
        row = where(rates, age=age, start=start)
        rate, lower, upper = (known(row[name][0]) for name in ("rate", "lower", "upper"))
        limits = "" if upper is None else f"{_number(lower)}–{_number(upper)}"
        return html.Span(
            [_number(rate), html.Br(), html.Small(limits)], style={"whiteSpace": "nowrap"}
        )

    starts = np.unique(rates["start"])
    header = [t("severity.chart.from", day=short_day(t, day.item())) for day in starts]
    rows = [
        [age_label(t, age), *(cell(age, start) for start in starts)]
        for age in dict.fromkeys(rates["age"].tolist())
    ]
    return table([t("hospitals.column.age"), *header], rows)


def _number(share: float | None) -> str:
    return UNKNOWN if share is None else f"{100 * share:.{2 if share < 0.1 else 1}f}"


def _fit(shown: Estimate) -> Chart:
    t, fit = shown.translator, where(shown.result.tables["fit"], age=ALL)
    outcome = shown.parameters.outcome or ""
    traces = [
        *counted_points(t, fit["date"], fit["counted"], later=False),
        line(fit["date"], fit["fitted"], t("severity.column.fitted"), COLOURS[outcome]),
    ]
    return Chart(
        id="fit",
        title=t("severity.chart.fit", who=t(f"hospitals.column.{outcome}")),
        note=t("severity.chart.fit_note"),
        tables=("fit",),
        figure=figure(traces, date_axis(t), value_axis(t("hospitals.chart.people"))),
        height=320,
    )


def _fit_by_age(shown: Estimate) -> Chart:
    t, traces = shown.translator, []
    for age, rows, colour, dash in each_age(shown.result.tables["fit"]):
        name = age_label(t, age)
        traces += [
            points(
                rows["date"],
                rows["counted"],
                name,
                colour,
                size=5,
                symbol=palette.SYMBOLS[palette.DASHES.index(dash)],
                showlegend=False,
                legendgroup=age,
            ),
            line(rows["date"], rows["fitted"], name, colour, dash, width=2, legendgroup=age),
        ]
    return Chart(
        id="fit_by_age",
        title=t("severity.chart.fit_by_age"),
        note=t("severity.chart.fit_by_age_note"),
        tables=("fit",),
        figure=figure(traces, date_axis(t), value_axis(t("hospitals.chart.people"))),
    )


def _admissions(shown: Estimate) -> list[Chart]:
    t, weeks = shown.translator, shown.result.tables["admissions"]
    total, everyone = where(weeks, age=ALL), age_label(t, ALL)
    hatches = dict(zip(palette.DASHES, palette.HATCHES, strict=True))
    stacked = [
        bars(rows["date"], rows["admissions"], age_label(t, age), colour, hatches[dash])
        for age, rows, colour, dash in each_age(weeks)
    ] or [bars(total["date"], total["admissions"], everyone, COLOURS["admissions"])]
    rates = lines_by_age(t, weeks, "rate")
    rates = rates or [line(total["date"], total["rate"], everyone, COLOURS["admissions"])]
    people, share = t("hospitals.chart.people"), t("severity.chart.share")
    plots = {
        "admissions": figure(stacked, date_axis(t), value_axis(people), barmode="stack"),
        "admission_rates": figure(rates, date_axis(t), value_axis(share, form="share")),
    }
    return [
        Chart(
            id=name,
            title=t(f"severity.chart.{name}"),
            tables=("admissions",),
            figure=plot,
            wide=False,
            height=320,
        )
        for name, plot in plots.items()
    ]


VIEW = View(SEVERITY, key_figures, blocks)
