"""The charts of `omicron-outlook`."""

from collections.abc import Sequence

import numpy as np

from mitooshi.analyses.core import Table, where
from mitooshi.analyses.omicron.outlook import OMICRON_OUTLOOK, OutlookParameters
from mitooshi.analyses.omicron.shared import DELTA_BRNS
from mitooshi.layouts.omicron.measures import MEASURES, week_axis
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Part, figure, level, line, points
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, KeyFigure, View, ViewContext
from mitooshi.locales.numbers import count

_STYLES = (
    (palette.BLUE, "dash"),
    (palette.GREEN, "solid"),
    (palette.VERMILION, "dashdot"),
    (palette.PURPLE, "dot"),
)


def lines_by_brn(table: Table, column: str, t: Translator) -> list[Part]:
    traces = []
    for brn, style in zip(DELTA_BRNS, _STYLES, strict=True):
        rows = where(table, delta_brn=brn)
        traces.append(line(rows["date"], rows[column], t("omicron.chart.brn", brn=brn), *style))
    return traces


def key_figures(shown: ViewContext[OutlookParameters]) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    when = t("omicron-outlook.key.when", day=summary["last_day"])
    reaching = f"{summary['reaching_limit']} / {summary['scenarios']}"
    return [
        KeyFigure(t("omicron.column.cases_per_day"), count(summary["final_cases_per_day"]), when),
        KeyFigure(t("refit.severe.tokyo"), count(summary["final_severe"]), when),
        KeyFigure(t("omicron-outlook.key.reaching"), reaching),
    ]


def blocks(shown: ViewContext[OutlookParameters]) -> Sequence[Chart]:
    names = dict.fromkeys(("cases_per_day", *MEASURES))
    return [_chart(name, shown) for name in names if name != "omicron_share"]


def _chart(name: str, shown: ViewContext[OutlookParameters]) -> Chart:
    t, p, table = shown.translator, shown.parameters, shown.result.tables["outlook"]
    measure, leads = MEASURES[name], name == "cases_per_day"
    traces, shapes = lines_by_brn(table, name, t), measure.levels(t)
    if leads:
        # The four emergencies fall in different weeks, so shading would hide whose is whose.
        held = where(table, emergency=True)
        label = t("omicron.chart.emergency")
        traces.append(
            points(held["date"], held[name], label, symbol="square-open", hoverinfo="skip")
        )
        shapes.append(level(p.case_limit, t("omicron-outlook.limit", limit=count(p.case_limit))))
    in_view = np.append(table[name], [p.case_limit] if leads else [])
    return Chart(
        id=name,
        title=measure.title(t),
        note=t("omicron-outlook.brn_note") if leads else "",
        tables=("outlook",),
        figure=figure(traces, week_axis(t, table), measure.axis(t, in_view, log=p.log), shapes),
        wide=leads,
        height=360 if leads else 300,
    )


VIEW = View(OMICRON_OUTLOOK, key_figures, blocks)
