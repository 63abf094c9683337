"""The 19 scenarios, ranked. A click on a point or a row opens one."""

from collections.abc import Sequence

import numpy as np
from dash import html

from analyses.core import Table
from analyses.vaccine_pass.published import SCENARIOS
from analyses.vaccine_pass.scenarios import VACCINE_PASS_SCENARIOS, ScenariosParameters
from layouts.parts import palette
from layouts.parts.figures import Part, bars, figure, number_axis, points
from layouts.parts.markup import table
from layouts.parts.reader import Reader
from layouts.parts.view import Chart, KeyFigure, Panel, Shown, View
from layouts.vaccine_pass.projection import COLOURS, category_axis
from locales.numbers import count, fixed


def key_figures(shown: Shown[ScenariosParameters]) -> Sequence[KeyFigure]:
    t, summary, measure = shown.reader, shown.result.summary, shown.parameters.measure
    values = {
        "median_error": f"{summary[f'{measure}_median_error']:.0%}",
        "worst_error": f"{summary[f'{measure}_worst_error']:.0%}",
        "rank_correlation": fixed(summary[f"{measure}_rank_correlation"]),
        "dates_within_a_week": str(summary[f"{measure}_dates_within_a_week"]),
    }
    return [
        KeyFigure(
            t(f"vaccine-pass-scenarios.key.{name}"), value, t("vaccine-pass-scenarios.key.of")
        )
        for name, value in values.items()
    ]


def blocks(shown: Shown[ScenariosParameters]) -> Sequence[Chart | Panel]:
    t, rows = shown.reader, shown.result.tables["scenarios"]
    ranked = {name: column[rows["rank"].argsort()] for name, column in rows.items()}
    links = [
        t.link("vaccine-pass", **SCENARIOS[number].settings(), relevel=shown.parameters.relevel)
        for number in ranked["scenario"]
    ]
    return [_chart(ranked, links, shown), _table(ranked, links, shown)]


def _names(rows: Table, t: Reader) -> list[str]:
    return [
        t("vaccine-pass-scenarios.name", number=number) + (" ★" if anchor else "")
        for number, anchor in zip(rows["scenario"], rows["anchor"], strict=True)
    ]


def _settings(number: int, t: Reader) -> str:
    row = SCENARIOS[number]
    return t(
        "vaccine-pass-scenarios.settings",
        lift=row.lift_date.day,
        efficacy=t(f"vaccine-pass-scenarios.efficacy.{row.ve_level}"),
        waning=t(f"vaccine-pass-scenarios.waning.{row.waning}"),
        coverage=row.coverage,
        pass_rate=row.pass_rate,
    )


def _chart(rows: Table, links: list[str], shown: Shown[ScenariosParameters]) -> Chart:
    t, measure = shown.reader, shown.parameters.measure
    names = np.array(_names(rows, t))
    opens: Part = {
        "customdata": links,
        "meta": {"opensCustomData": True},
        "hovertext": [_settings(n, t).replace(" · ", "<br>") for n in rows["scenario"]],
        "hovertemplate": "<b>%{y}: %{x:,.0f}</b><br>%{hovertext}<extra></extra>",
    }
    ours, theirs = t("page.comparison.ours"), t("page.comparison.published")
    colour = palette.translucent(COLOURS[measure], 0.65)
    traces = [
        bars(rows[f"peak_{measure}"], names, ours, colour, orientation="h", **opens),
        points(rows[f"published_peak_{measure}"], names, theirs, symbol="diamond", size=9, **opens),
    ]
    x = number_axis(t(f"vaccine-pass.axis.{measure}"), rangemode="tozero", tickformat=",~r")
    return Chart(
        id="ranking",
        title=t(f"vaccine-pass-scenarios.chart.{measure}"),
        note=t("vaccine-pass-scenarios.chart.note"),
        tables=("scenarios",),
        figure=figure(traces, x, category_axis(dtick=1), hovermode="closest"),
        height=520,
    )


def _table(rows: Table, links: list[str], shown: Shown[ScenariosParameters]) -> Panel:
    t, measure = shown.reader, shown.parameters.measure

    def peaks(column: str) -> list[str]:
        days = rows[f"{column}_date"].tolist()
        return [
            t("vaccine-pass-scenarios.peak", value=count(value), day=day)
            for value, day in zip(rows[column], days, strict=True)
        ]

    names = [
        [html.A(name, href=link), " ", html.Small(_settings(number, t))]
        for name, link, number in zip(_names(rows, t), links, rows["scenario"], strict=True)
    ]
    header = ["vaccine-pass.column.scenario", "page.comparison.ours", "page.comparison.published"]
    cells = zip(names, peaks(f"peak_{measure}"), peaks(f"published_peak_{measure}"), strict=True)
    return Panel(
        id="scenarios",
        title=t("vaccine-pass-scenarios.chart.table"),
        tables=("scenarios",),
        content=table(list(map(t, header)), cells),
    )


VIEW = View(VACCINE_PASS_SCENARIOS, key_figures, blocks, examples={"ranked": {}})
