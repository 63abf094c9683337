"""The 19 scenarios, ranked. A click on a point or a row opens one."""

from collections.abc import Sequence

import numpy as np
from dash import html

from mitooshi.analyses.core import Table
from mitooshi.analyses.vaccine_pass.published import SCENARIOS
from mitooshi.analyses.vaccine_pass.scenarios import VACCINE_PASS_SCENARIOS, PassGridParameters
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Column, Part, bars, figure, number_axis, points
from mitooshi.layouts.parts.markup import table
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.layouts.vaccine_pass.projection import category_axis
from mitooshi.locales.numbers import count, fixed

_COLOURS = {"none": palette.SKY, "booster": palette.GREEN, "waning": palette.ORANGE}


def key_figures(shown: ViewContext[PassGridParameters]) -> Sequence[KeyFigure]:
    t, summary, measure = shown.translator, shown.result.summary, shown.parameters.measure
    ends = [
        KeyFigure(
            t(f"vaccine-pass-scenarios.key.{end}", number=summary[f"{end}_scenario"]),
            count(summary[f"{end}_peak"]),
            _settings(summary[f"{end}_scenario"], t),
        )
        for end in ("lowest", "highest")
    ]
    values = {
        "median_error": f"{summary[f'{measure}_median_error']:.0%}",
        "worst_error": f"{summary[f'{measure}_worst_error']:.0%}",
    }
    return ends + [
        KeyFigure(
            t(f"vaccine-pass-scenarios.key.{name}"), value, t("vaccine-pass-scenarios.key.of")
        )
        for name, value in values.items()
    ]


def blocks(shown: ViewContext[PassGridParameters]) -> Sequence[Chart | Panel]:
    t, rows = shown.translator, shown.result.tables["scenarios"]
    ranked = {name: column[rows["rank"].argsort()] for name, column in rows.items()}
    links = [
        t.link("vaccine-pass", **SCENARIOS[number].settings(), relevel=shown.parameters.relevel)
        for number in ranked["scenario"]
    ]
    return [_chart(ranked, links, shown), _table(ranked, links, shown)]


def _names(rows: Table, t: Translator) -> list[str]:
    return [
        t("vaccine-pass-scenarios.name", number=number) + (" ★" if anchor else "")
        for number, anchor in zip(rows["scenario"], rows["anchor"], strict=True)
    ]


def _settings(number: int, t: Translator) -> str:
    row = SCENARIOS[number]
    return t(
        "vaccine-pass-scenarios.settings",
        lift=row.lift_date.day,
        efficacy=t(f"vaccine-pass-scenarios.efficacy.{row.ve_level}"),
        waning=t(f"vaccine-pass-scenarios.waning.{row.waning}"),
        coverage=row.coverage,
        pass_rate=row.pass_rate,
    )


def _chart(rows: Table, links: list[str], shown: ViewContext[PassGridParameters]) -> Chart:
    t, measure = shown.translator, shown.parameters.measure
    names = np.array(_names(rows, t))
    settings = np.array([_settings(n, t).replace(" · ", "<br>") for n in rows["scenario"]])

    def opens(chosen: Column) -> Part:
        return {
            "customdata": np.array(links)[chosen].tolist(),
            "meta": {"opensCustomData": True},
            "hovertext": settings[chosen].tolist(),
            "hovertemplate": "<b>%{y}: %{x:,.0f}</b><br>%{hovertext}<extra></extra>",
        }

    traces = []
    for (waning, colour), hatch in zip(_COLOURS.items(), palette.HATCHES, strict=False):
        own = rows["waning"] == waning
        name = t(
            "vaccine-pass-scenarios.legend", waning=t(f"vaccine-pass-scenarios.waning.{waning}")
        )
        peaks = rows[f"peak_{measure}"][own]
        traces.append(bars(peaks, names[own], name, colour, hatch, orientation="h", **opens(own)))
    theirs, label = rows[f"published_peak_{measure}"], t("page.comparison.published")
    every = np.arange(len(names))
    traces.append(points(theirs, names, label, symbol="diamond", size=9, **opens(every)))
    y = category_axis(dtick=1, categoryorder="array", categoryarray=names.tolist())
    x = number_axis(t(f"vaccine-pass.axis.{measure}"), rangemode="tozero", tickformat=",~r")
    return Chart(
        id="ranking",
        title=t(f"vaccine-pass-scenarios.chart.{measure}"),
        note=t("vaccine-pass-scenarios.chart.note"),
        tables=("scenarios",),
        figure=figure(traces, x, y, hovermode="closest", barmode="overlay"),
        height=520,
    )


def _agreement(shown: ViewContext[PassGridParameters]) -> str:
    summary, measure = shown.result.summary, shown.parameters.measure
    return shown.translator(
        "vaccine-pass-scenarios.chart.agreement",
        correlation=fixed(summary[f"{measure}_rank_correlation"]),
        dates=summary[f"{measure}_dates_within_a_week"],
    )


def _table(rows: Table, links: list[str], shown: ViewContext[PassGridParameters]) -> Panel:
    t, measure = shown.translator, shown.parameters.measure

    def peaks(column: str) -> list[list[object]]:
        days = rows[f"{column}_date"].tolist()
        return [
            [count(value), html.Br(), html.Small(day.isoformat())]
            for value, day in zip(rows[column], days, strict=True)
        ]

    names = [
        [html.A(name, href=link), html.Br(), html.Small(_settings(number, t))]
        for name, link, number in zip(_names(rows, t), links, rows["scenario"], strict=True)
    ]
    header = ["vaccine-pass.column.scenario", "page.comparison.ours", "page.comparison.published"]
    cells = zip(names, peaks(f"peak_{measure}"), peaks(f"published_peak_{measure}"), strict=True)
    return Panel(
        id="scenarios",
        title=t("vaccine-pass-scenarios.chart.table"),
        note=_agreement(shown),
        tables=("scenarios",),
        content=table(list(map(t, header)), cells),
    )


VIEW = View(VACCINE_PASS_SCENARIOS, key_figures, blocks, examples={"ranked": {}})
