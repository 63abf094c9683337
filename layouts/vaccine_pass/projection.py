"""The charts of `vaccine-pass`."""

from collections.abc import Sequence

import numpy as np
from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import where
from mitooshi.analyses.vaccine_pass.parameters import PassParameters
from mitooshi.analyses.vaccine_pass.projection import VACCINE_PASS
from mitooshi.analyses.vaccine_pass.scenarios import NOT_REPRODUCED
from mitooshi.layouts.exploring.marks import aside, own
from mitooshi.layouts.exploring.view import with_tools
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import (
    Part,
    bars,
    date_axis,
    figure,
    level,
    line,
    number_axis,
    points,
    value_axis,
    value_range,
)
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.layouts.refit_inputs import inputs_panel
from mitooshi.locales.numbers import count, percent
from mitooshi.models.vaccine_pass.calibration import AGES

COLOURS = {"cases": palette.CASES, "severe": palette.SEVERE}
_AGE_STYLES = ((palette.GREEN, "dash"), (palette.ORANGE, "dashdot"), (palette.PURPLE, "dot"))


def key_figures(shown: ViewContext[PassParameters]) -> Sequence[KeyFigure]:
    t, summary, daily = shown.translator, shown.result.summary, shown.result.tables["daily"]
    peaks = [
        KeyFigure(
            t(
                "vaccine-pass.key.from_day",
                label=t(f"vaccine-pass.key.peak_{name}"),
                day=summary["peaks_from"],
            ),
            count(summary[f"peak_{name}"]),
            t("vaccine-pass.key.on", day=summary[f"peak_{name}_date"]),
        )
        for name in COLOURS
    ]
    protection = KeyFigure(
        t("vaccine-pass.key.protection"),
        percent(round(daily["protection"][-1], 2)),
        t("vaccine-pass.key.on", day=summary["last_day"]),
    )
    if "poor_fit" not in summary:
        return [*peaks, protection]
    fit = "vaccine-pass.key.fit_" + ("poor" if summary["poor_fit"] else "fair")
    return [*peaks, protection, KeyFigure(t("vaccine-pass.key.fit"), t(fit), t(f"{fit}_detail"))]


def blocks(shown: ViewContext[PassParameters]) -> Sequence[Chart | Panel]:
    found: list[Chart | Panel] = [
        *(_course(name, shown) for name in COLOURS if shown.wants(name)),
        *(_removed(name, shown) for name in COLOURS if shown.wants(f"removed-{name}")),
        *shown.build({"protection": _protection}),
    ]
    if "fit" in shown.result.tables:
        found += [*(_fit(name, shown) for name in COLOURS), inputs_panel(shown)]
    return found


def category_axis(**more: object) -> Part:
    """For the y of horizontal bars, read from the top."""
    return {"type": "category", "autorange": "reversed", "automargin": True} | {
        "ticklabelstandoff": 6,
        **more,
    }


def not_reproduced(t: Translator) -> list[Component]:
    items = [html.Li(t(missed)) for missed in NOT_REPRODUCED]
    return [html.H3(t("vaccine-pass.not_reproduced.title")), html.Ul(items)]


def _title(name: str, shown: ViewContext[PassParameters]) -> str:
    severe = f"refit.severe.{shown.result.summary['severe_definition']}"
    return shown.translator(severe if name == "severe" else "vaccine-pass.column.cases")


def _age_lines(column: str, shown: ViewContext[PassParameters]) -> list[Part]:
    traces = []
    for age, style in zip(AGES, _AGE_STYLES, strict=True):
        rows = where(shown.result.tables["by_age"], age=age)
        name = shown.translator("vaccine-pass.chart.age", age=age.replace("-", "–"))
        traces.append(aside(line(rows["date"], rows[column], name, *style, width=1.6)))
    return traces


def _course(name: str, shown: ViewContext[PassParameters]) -> Chart:
    t, tables, log = shown.translator, shown.result.tables, shown.parameters.log
    daily, named = tables["daily"], ["daily", "by_age"]
    total = line(daily["date"], daily[name], t("vaccine-pass.chart.all"), COLOURS[name], width=3)
    traces = [own(total, "daily", name), *_age_lines(name, shown)]
    if name == "severe":
        before = t("vaccine-pass.column.severe_from_before")
        left = line(
            daily["date"], daily["severe_from_before"], before, palette.GREY, "longdash", width=1.2
        )
        traces.append(aside(left))
    elif later := tables.get("what_happened"):
        traces.append(
            points(later["date"], later["cases"], t("refit.later"), palette.LATER, size=4)
        )
        named.append("what_happened")
    beds, shapes = shown.result.summary["severe_beds"] if name == "severe" else None, [_lift(shown)]
    if beds:
        shapes.append(level(beds, t("vaccine-pass.chart.beds", beds=count(beds))))
        shapes[-1]["label"] |= {"textposition": "end", "xanchor": "right"}
    span = value_range(daily[name], tables["by_age"][name], beds or 0, log=log, floor=1)
    y = value_axis(t(f"vaccine-pass.axis.{name}"), log=log, range=span)
    kind = "refit" if shown.parameters.region else "published"
    note = f"vaccine-pass.chart.{kind if name == 'cases' else name}_note"
    return Chart(
        id=name,
        title=_title(name, shown),
        note=t(note, day=shown.result.summary["peaks_from"]),
        tables=tuple(named),
        figure=figure(traces, date_axis(t), y, shapes),
        height=340,
    )


def _lift(shown: ViewContext[PassParameters]) -> Part:
    day = str(shown.result.summary["lift_date"])
    label = {
        "text": shown.translator("vaccine-pass.chart.lift"),
        "textposition": "end",
        "textangle": 0,
    }
    font = {"size": 12, "color": palette.LIMIT}
    return {
        "type": "line",
        **{"xref": "x", "x0": day, "x1": day, "yref": "y domain", "y0": 0, "y1": 1},
        "line": {"color": palette.LIMIT, "width": 1, "dash": "dot"},
        "label": label | {"xanchor": "left", "yanchor": "top", "font": font},
    }


def _removed(name: str, shown: ViewContext[PassParameters]) -> Chart:
    t, table = shown.translator, shown.result.tables["measures"]
    labels = np.array(
        [
            t(f"vaccine-pass.measure.{measure}.{'in_use' if in_use else 'added'}")
            for measure, in_use in zip(table["measure"], table["in_use"], strict=True)
        ]
    )
    removed = table[f"{name}_removed"]
    trace = bars(removed, labels, _title(name, shown), COLOURS[name], orientation="h")
    trace["marker"]["opacity"] = np.where(table["in_use"], 1, 0.5).tolist()
    trace |= {"text": [count(round(value, 1) + 0.0) for value in removed], "hoverinfo": "skip"}
    trace |= {"textposition": "outside", "cliponaxis": False}
    room = 0.3 * max(abs(removed).max(), 1)  # For the numbers at the bars' ends.
    span = [removed.min() - room if removed.min() < 0 else 0, max(removed.max(), 0) + room]
    x = number_axis(t(f"vaccine-pass.axis.{name}"), range=span, tickformat=",~r", nticks=4)
    return Chart(
        id=f"removed-{name}",
        title=t(f"vaccine-pass.chart.removed_{name}"),
        note=t("vaccine-pass.chart.removed_note"),
        tables=("measures",),
        figure=figure(
            [own(trace, "measures", f"{name}_removed")], x, category_axis(), hovermode="closest"
        ),
        wide=False,
        height=260,
    )


def _protection(shown: ViewContext[PassParameters]) -> Chart:
    t, daily = shown.translator, shown.result.tables["daily"]
    total = line(daily["date"], daily["protection"], t("vaccine-pass.chart.all"), palette.INK)
    y = value_axis(t("vaccine-pass.axis.protection"), form="share", range=[0, 1])
    return Chart(
        id="protection",
        title=t("vaccine-pass.column.protection"),
        note=t("vaccine-pass.chart.protection_note"),
        tables=("daily", "by_age"),
        figure=figure(
            [own(total, "daily", "protection"), *_age_lines("protection", shown)], date_axis(t), y
        ),
        height=300,
    )


def _fit(name: str, shown: ViewContext[PassParameters]) -> Chart:
    t, fit = shown.translator, shown.result.tables["fit"]
    traces = [
        points(fit["date"], fit[f"observed_{name}"], t("refit.observed"), size=3),
        line(fit["date"], fit[f"fitted_{name}"], t("refit.fitted"), COLOURS[name]),
    ]
    r2 = shown.result.summary[f"fit_r2_{name}"]
    return Chart(
        id=f"fit-{name}",
        title=t("refit.fit_title", what=_title(name, shown)),
        note="" if r2 is None else f"R² = {r2:.2f}",
        tables=("fit", "fit_by_age") if name == "cases" else ("fit",),
        figure=figure(traces, date_axis(t), value_axis(t(f"vaccine-pass.axis.{name}"))),
        wide=False,
        height=280,
    )


VIEW = with_tools(
    View(
        VACCINE_PASS,
        key_figures,
        blocks,
        more_method=not_reproduced,
        examples={"both": {"waning": "booster", "coverage": 0.8, "pass_rate": 0.7}},
    )
)
