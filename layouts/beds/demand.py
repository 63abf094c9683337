"""The charts of `beds`."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from mitooshi.analyses.beds.demand import BEDS
from mitooshi.analyses.beds.initial_state import AGES
from mitooshi.analyses.beds.parameters import BedsParameters
from mitooshi.analyses.beds.selection import FormParameters
from mitooshi.analyses.core import Table, where
from mitooshi.analyses.inputs import BEDS_OF
from mitooshi.analyses.shared.selection import CaseParameters
from mitooshi.layouts.beds.shared import (
    COLOURS,
    age_label,
    bed_line,
    counted_points,
    given_values,
    lines_by_age,
    short_day,
    signpost,
    whole,
    wide_table,
)
from mitooshi.layouts.exploring.marks import aside, own
from mitooshi.layouts.exploring.view import with_tools
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import (
    Column,
    Part,
    date_axis,
    figure,
    line,
    number_axis,
    shade,
    value_axis,
    value_range,
)
from mitooshi.layouts.parts.folding import FOLD, fold, is_other_data
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.locales.numbers import UNKNOWN, fixed

Scenario = ViewContext[BedsParameters]
_OTHER_COLOURS = (palette.GREEN, palette.BLUE, palette.INK, palette.SKY, palette.ORANGE)
# Demand far past the beds would flatten everything that matters.
_HIGHEST_OVER_BEDS = 1.5


def key_figures(shown: Scenario) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    figures = [signpost(t, "beds", "bed-forecast", _for_forecast(shown.parameters))]
    figures.append(_fills(shown, "hospitalised", "beds"))
    if summary["severe_definition"]:
        figures.append(_fills(shown, "severe", "severe_beds"))
    if summary["current_r"] is not None:
        current = fixed(summary["current_r"])
        figures.append(KeyFigure(t("beds.key.current_r"), current, t("beds.key.current_detail")))
    return figures


def _for_forecast(p: BedsParameters) -> dict[str, object]:
    """The same place and day, or the same typed figures. A preset has no counts to pass on."""
    if p.preset:
        return {}
    names = [*FormParameters.model_fields]
    if not p.has_typed_cases:
        names = [*CaseParameters.model_fields, "beds", "severe_beds", "severe_definition"]
    return given_values(p, names)


def _fills(shown: Scenario, measure: str, name: str) -> KeyFigure:
    t, summary = shown.translator, shown.result.summary
    beds, full = summary[name], summary[f"{name}_full"]
    detail = t("beds.key.today", patients=whole(summary[measure]))
    if beds:
        detail = t("beds.key.today_of", patients=whole(summary[measure]), beds=whole(beds))
    if measure == "severe" and (definition := summary["severe_definition"]) != "typed":
        detail = t(
            "hospitals.with_definition", text=detail, definition=t(f"data.severe.{definition}")
        )

    def named(label: str) -> str:
        """The sentence may lead with the current R, so these say which one they are of."""
        alone = summary["current_r"] is None
        return label if alone else t("beds.key.at_r", label=label, r=f"{shown.parameters.r:g}")

    if not beds:
        label = named(t(f"beds.key.final_{measure}", day=short_day(t, summary["end"])))
        final = None if summary["out_of_range"] else summary[f"final_{measure}"]
        return KeyFigure(label, whole(final), detail)
    when = short_day(t, full) if full else t("beds.key.not_by", day=short_day(t, summary["end"]))
    return KeyFigure(
        named(t(f"beds.key.{name}_full")),
        t("beds.key.already") if full == summary["start"] else when,
        detail,
    )


def blocks(shown: Scenario) -> Sequence[Chart | Panel]:
    tables = shown.result.tables
    measures = ("hospitalised", "severe", "hospital_and_home", "cases")
    held = [name for name in measures if _has(tables["census"], name)]
    items: list[Chart | Panel] = [_totals(shown, name) for name in held if shown.wants(name)]
    if tables["lines"]["r"].size and shown.wants("lines"):
        items.insert(2 if "severe" in held else 1, _days_reached(shown))
    by_age = [name for name in held if name != "hospital_and_home"]
    items += [_by_age(shown, name) for name in by_age if shown.wants(f"{name}_by_age")]
    if is_other_data(shown.parameters) and shown.parameters.matrix != "estimated":
        items += shown.build({FOLD: _fold})
    items += shown.build({"matrix": _matrix})
    if "susceptibility" in tables:
        items += shown.build({"susceptibility": _susceptibility})
    return items


def _totals(shown: Scenario, measure: str) -> Chart:
    t, p, tables = shown.translator, shown.parameters, shown.result.tables
    chosen, traces = tables["census"], _scenario_lines(shown, measure)
    counted = [name for name in ("observed", "happened") if _has(tables.get(name, {}), measure)]
    for name in counted:
        rows = tables[name]
        traces += counted_points(t, rows["date"], rows[measure], later=name == "happened")
    lines = where(tables["lines"], measure=measure, r=p.r)
    heights, staged = lines["patients"], tables.get("bed_stages", {})
    planned = [BEDS_OF[measure]] if _has(staged, BEDS_OF.get(measure, "")) else []
    for name in planned:
        traces.append(
            line(staged["date"], staged[name], t("beds.chart.staged"), palette.INK, width=1.4)
        )
        heights = np.append(heights, staged[name])
    y = _axis(shown, measure, heights, [tables[name][measure] for name in counted])
    top = 10 ** y["range"][1] if p.log else y["range"][1]
    shapes = [*_lines_in_view(shown, lines["line"], lines["patients"], top), *_beyond(shown)]
    shapes = _beyond(shown) if planned else shapes  # Level lines would be today's alone.
    note = t("beds.chart.cases_note") if measure == "cases" and counted else ""
    return Chart(
        id=measure,
        title=t(f"beds.chart.{measure}"),
        note=t("beds.chart.cut") if chosen[measure].max() > top else note,
        tables=("scenarios", *counted, *["bed_stages"] * len(planned)),
        figure=figure(traces, date_axis(t), y, shapes),
        height=320 if measure in ("severe", "cases") else 380,
    )


def _scenario_lines(shown: Scenario, measure: str) -> list[Part]:
    """The chosen R is bold, and drawn last."""
    t, scenarios = shown.translator, shown.result.tables["scenarios"]
    current = shown.result.summary["current_r"]

    def drawn(r: float, colour: str, dash: str, **more: object) -> Part:
        rows, is_current = where(scenarios, r=r), current is not None and r == round(current, 2)
        name = t("beds.chart.current", r=f"{r:g}") if is_current else f"R = {r:g}"
        return line(rows["date"], rows[measure], name, colour, dash, **more)

    chosen, *others = dict.fromkeys(scenarios["r"].tolist())
    styles = zip(others, _OTHER_COLOURS, palette.DASHES[1:], strict=False)
    bold = drawn(chosen, COLOURS[measure], "solid", width=3.5, legendrank=1)
    return [*(aside(drawn(*style, width=1.6)) for style in styles), own(bold, "census", measure)]


def _has(table: Table, column: str) -> bool:
    return column in table and bool(np.isfinite(table[column]).any())


def _axis(shown: Scenario, measure: str, lines: Column, counted: list[Column]) -> Part:
    log, values = shown.parameters.log, shown.result.tables["census"][measure]
    highest = values.max()
    if lines.size and not log:
        highest = max(min(highest, _HIGHEST_OVER_BEDS * lines.max()), 1.2 * values[0])
    every = shown.result.tables["scenarios"][measure] if log else 1.0
    unit = shown.translator("hospitals.chart." + ("per_day" if measure == "cases" else "people"))
    in_view = value_range(highest, lines, every, *counted, log=log, floor=1)
    return value_axis(unit, log=log, range=in_view)


def _lines_in_view(shown: Scenario, names: Column, patients: Column, top: float) -> list[Part]:
    """A line too near the one below it has its label at the right."""
    shapes, below, right = [], -np.inf, False
    for height, name in sorted(zip(patients.tolist(), names.tolist(), strict=True)):
        shapes.append(bed_line(shown.translator, name, height))
        right = not right and (shown.parameters.log or height - below < 0.08 * top)
        if right:
            shapes[-1]["label"] |= {"textposition": "end", "xanchor": "right"}
        below = height
    return shapes


def _beyond(shown: Scenario) -> list[Part]:
    left, end = (shown.result.summary[name] for name in ("out_of_range", "end"))
    return [shade(left, end, shown.translator("beds.chart.beyond"))] if left else []


def _days_reached(shown: Scenario) -> Panel:
    t, lines, summary = shown.translator, shown.result.tables["lines"], shown.result.summary

    def when(day: date | None) -> str:
        if day == summary["start"]:
            return t("beds.key.already")
        return short_day(t, day) if day else UNKNOWN

    values = sorted(set(lines["r"].tolist()))
    rows = []
    for measure, name in dict.fromkeys(zip(lines["measure"], lines["line"], strict=True)):
        held = where(lines, measure=measure, line=name)
        days = dict(zip(held["r"].tolist(), held["date"].tolist(), strict=True))
        words = {"who": t(f"hospitals.column.{measure}")}
        words["line"] = t(f"hospitals.line.{name}", patients=whole(held["patients"][0]))
        rows.append([t("beds.chart.line_of", **words), *(when(days[r]) for r in values)])
    return Panel(
        id="lines",
        title=t("beds.chart.lines"),
        note=t("beds.chart.lines_note", day=summary["end"]),
        tables=("lines",),
        content=wide_table([t("beds.column.line"), *(f"R = {r:g}" for r in values)], rows),
    )


def _by_age(shown: Scenario, measure: str) -> Chart:
    t, p = shown.translator, shown.parameters
    unit = t("hospitals.chart." + ("per_day" if measure == "cases" else "people"))
    by_age = shown.result.tables["by_age"]
    y = value_axis(unit, log=p.log, range=value_range(by_age[measure], 1, log=p.log, floor=0.1))
    traces = [own(trace, "by_age", measure) for trace in lines_by_age(t, by_age, measure)]
    return Chart(
        id=f"{measure}_by_age",
        title=t(f"beds.chart.{measure}_by_age", r=f"{p.r:g}"),
        tables=("by_age",),
        figure=figure(traces, date_axis(t), y, _beyond(shown)),
        wide=False,
        height=300,
    )


def _fold(shown: Scenario) -> Panel:
    return fold(shown.translator("beds.chart.fold"), shown.translator("beds.chart.unfold"))


def _matrix(shown: Scenario) -> Chart:
    t = shown.translator
    ages = [age_label(t, age) for age in AGES]
    cells = {
        "type": "heatmap",
        **{"x": ages, "y": ages, "xgap": 2, "ygap": 2, "zmin": 0},
        "z": shown.result.tables["matrix"]["infections"].reshape(len(ages), -1).tolist(),
        "colorscale": [[0, "#FFFFFF"], [1, palette.SKY]],
        **{"showscale": False, "texttemplate": "%{z:.2f}", "textfont": {"color": palette.INK}},
        "hovertemplate": "%{x} → %{y}: %{z:.3f}<extra></extra>",
    }
    x, y = (
        number_axis(t(f"beds.column.{name}"), type="category")
        for name in ("infector_age", "infected_age")
    )
    return Chart(
        id="matrix",
        title=t("beds.chart.matrix"),
        note=t("beds.chart.matrix_note"),
        tables=("matrix", "rates"),
        figure=figure([cells], x, y, hovermode="closest"),
        wide=False,
        height=280,
    )


def _susceptibility(shown: Scenario) -> Panel:
    t, summary, fit = shown.translator, shown.result.summary, shown.result.tables["susceptibility"]
    names = ("susceptibility", "lower", "upper")
    header = [t(BEDS.text_key(f"column.{name}")) for name in ("age", *names)]
    rows = [
        [age_label(t, age), *(fixed(fit[name][at], 3) for name in names)]
        for at, age in enumerate(fit["age"])
    ]
    figures = {"r": fixed(summary["estimated_r"]), "dispersion": fixed(summary["dispersion"], 1)}
    return Panel(
        id="susceptibility",
        title=t("beds.chart.susceptibility"),
        note=t("beds.chart.susceptibility_note", **figures),
        tables=("susceptibility",),
        content=wide_table(header, rows),
    )


VIEW = with_tools(View(BEDS, key_figures, blocks, examples={"june": {"r": 1.4}}))
