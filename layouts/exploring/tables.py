"""The tables of a comparison and of ranges."""

from typing import Any

from dash import html

from mitooshi.analyses.core import known, where
from mitooshi.analyses.exploring.declaration import Metric
from mitooshi.analyses.exploring.explorable import Explorable, Explored
from mitooshi.analyses.exploring.pins import CURRENT, PinnedRun, change, differing_inputs
from mitooshi.analyses.exploring.wording import (
    difference_text,
    figure_label,
    figure_text,
    parameter_label,
    setting_text,
)
from mitooshi.layouts.parts.markup import table
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Panel
from mitooshi.locales.numbers import UNKNOWN, count, percent


def comparison(analysis: Explorable[Any], result: Explored, t: Translator) -> Panel:
    scenarios, exploration = result.scenarios, analysis.exploration

    def cell(figure: Metric, scenario: PinnedRun) -> list[Any]:
        value = t(figure_text(figure, scenario.result.summary[figure.name]))
        difference, ratio = change(figure, scenario, scenarios[0])
        if scenario is scenarios[0] or difference is None:
            return [value]
        return [value, html.Small(t(difference_text(figure, difference, ratio)))]

    def settings(name: str) -> list[Any]:
        values = (setting_text(analysis, name, getattr(s.parameters, name)) for s in scenarios)
        return [t(parameter_label(analysis, name)), *map(t, values)]

    names = [
        t("exploring.compare.current_column") if scenario.number == CURRENT else scenario.name
        for scenario in scenarios
    ]
    if len(names) > 1:
        names[0] = t("exploring.compare.baseline", name=names[0])
    figures = [
        [t(figure_label(analysis, figure)), *(cell(figure, each) for each in scenarios)]
        for figure in (*exploration.outcomes, *exploration.other_figures)
        if any(each.result.summary[figure.name] is not None for each in scenarios)
    ]
    corner: Any = [t("exploring.compare.figures"), html.Small(t("exploring.compare.changes"))]
    parts = [table([corner, *names], figures)]
    if inputs := differing_inputs(scenarios):
        parts.append(table([t("exploring.compare.inputs"), *names], map(settings, inputs)))
    return Panel(
        id="compare",
        title=t("exploring.compare.title"),
        note=t(result.findings["compare"]),
        tables=("pinned", "pinned_inputs"),
        content=html.Div(parts, className="side-by-side"),
    )


def ranges(analysis: Explorable[Any], result: Explored, t: Translator) -> Panel:
    levels, rows = ("lowest", "middle", "highest"), []
    for figure in analysis.exploration.outcomes:
        row = where(result.tables["ranges"], figure=figure.name)
        if not row["figure"].size:
            continue
        values = [t(figure_text(figure, known(row[level][0]))) for level in levels]
        over: Any = UNKNOWN
        if (share := known(row["share_over"][0])) is not None:
            limit = known(row["limit"][0])
            key = "exploring.ranges.own_beds" if limit is None else "exploring.chart.limit"
            over = [percent(share), html.Small(t(key, limit=figure_text(figure, limit)))]
        rows.append([t(figure_label(analysis, figure)), *values, over])
    header = [t(f"column.{name}") for name in ("figure", *levels, "share_over")]
    if all(row[-1] == UNKNOWN for row in rows):
        header, rows = header[:-1], [row[:-1] for row in rows]
    return Panel(
        id="ranges",
        title=t("exploring.ranges.title", runs=count(result.asked.runs)),
        note=t(result.findings["ranges"]),
        tables=("ranges", "runs"),
        content=html.Div(table(header, rows), className="side-by-side"),
    )
