"""The charts of `variant-sir`."""

from collections.abc import Callable, Sequence
from functools import partial
from math import isfinite

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.registry import ANALYSES
from mitooshi.analyses.variant_sir.analysis import VARIANT_SIR
from mitooshi.analyses.variant_sir.parameters import SirParameters
from mitooshi.analyses.variant_sir.published import effectiveness_from_the_papers_counts
from mitooshi.layouts.exploring.marks import own
from mitooshi.layouts.exploring.view import with_tools
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import (
    Part,
    figure,
    level,
    line,
    number_axis,
    value_axis,
    value_range,
)
from mitooshi.layouts.parts.markup import table
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.locales.numbers import UNKNOWN, count, percent, significant

_ONE, _TWO = palette.FIRST_VARIANT, palette.NEW_VARIANT
_STYLES = {
    "i1": (_ONE, "longdash"),
    "i2": (_TWO, "solid"),
    "i1_alone": (palette.INK, "dot"),
    "i2_alone": (palette.INK, "dot"),
    "i1_set_a": (palette.INK, "dot"),
    "i1_set_b": (palette.GREEN, "dashdot"),
    "i2_set_a": (palette.INK, "dot"),
    "i2_set_b": (palette.GREEN, "dashdot"),
    "i1_gaussian": (_ONE, "dashdot"),
    "i2_gaussian": (_TWO, "dot"),
    "s": (palette.SUSCEPTIBLE, "dash"),
    "s_v": (palette.VACCINATED, "dashdot"),
    "r": (palette.REMOVED, "dot"),
    "uninfected": (palette.SUSCEPTIBLE, "dash"),
    "infected": (palette.PURPLE, "solid"),
}
_TRAJECTORY_VIEWS = {
    "variants": ("i1", "i2"),
    "compartments": ("s", "s_v", "i1", "i2", "r"),
    "sums": ("uninfected", "infected", "r"),
}
_LOWEST_ON_LOG_SCALE = 1e-7


def key_figures(shown: ViewContext[SirParameters]) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary

    def on_day(day: int | None) -> str:
        return UNKNOWN if day is None else t("variant-sir.day", day=day)

    days = summary["days_to_threshold"]
    return [
        KeyFigure(t("variant-sir.key.peak"), percent(summary["peak"]), on_day(summary["peak_day"])),
        KeyFigure(t("variant-sir.key.crossover"), on_day(summary["crossover_day"])),
        KeyFigure(t("variant-sir.key.final_size"), percent(summary["final_size"])),
        KeyFigure(
            t("variant-sir.key.threshold"),
            percent(summary["herd_threshold"]),
            t("variant-sir.key.threshold_days", days=count(round(days))) if days else "",
        ),
    ]


def blocks(shown: ViewContext[SirParameters]) -> Sequence[Chart | Panel]:
    view = shown.parameters.view
    other = "variants" if view in ("compartments", "sums") else "compartments"
    return shown.build(
        {
            "chosen": partial(_curves, "chosen", view, wide=True),
            "other": partial(_curves, "other", other, wide=False),
            "share": _share,
            "by-variant": _by_variant,
        }
    )


def _curves(identity: str, view: str, shown: ViewContext[SirParameters], *, wide: bool) -> Chart:
    t, p = shown.translator, shown.parameters
    name = "trajectory" if view in _TRAJECTORY_VIEWS else "comparison"
    curves = shown.result.tables[name]
    columns = _TRAJECTORY_VIEWS.get(view) or [column for column in curves if column != "day"]

    def drawn(column: str) -> Part:
        label = t(f"variant-sir.column.{column}")
        trace = line(curves["day"], curves[column], label, *_STYLES[column])
        return own(trace, "trajectory" if column in ("i1", "i2") else name, column)

    traces = list(map(drawn, columns))
    y = value_axis(t("variant-sir.chart.share_axis"), log=p.log, form="share", uirevision=view)
    if p.log:
        plotted = (curves[column] for column in columns)
        low, high = value_range(*plotted, log=True, floor=_LOWEST_ON_LOG_SCALE)
        y["range"] = [low, min(high, 0.1)]  # No tick above 100%.
    x = number_axis(t("variant-sir.chart.day_axis"), uirevision=p.days)
    title = t(f"variant-sir.parameter.view.choice.{view}")
    return Chart(id=identity, title=title, tables=(name,), figure=figure(traces, x, y), wide=wide)


def _share(shown: ViewContext[SirParameters]) -> Chart:
    t, curves = shown.translator, shown.result.tables["trajectory"]
    title = t("variant-sir.column.share_2")
    plot = figure(
        [own(line(curves["day"], curves["share_2"], title, _TWO), "trajectory", "share_2")],
        number_axis(t("variant-sir.chart.day_axis"), uirevision=shown.parameters.days),
        value_axis(t("variant-sir.chart.infected_axis"), form="share", range=[0, 1.03]),
        [level(0.5, "")],
    )
    return Chart(id="share", title=title, tables=("trajectory",), figure=plot, wide=False)


def _by_variant(shown: ViewContext[SirParameters]) -> Panel:
    t, variants = shown.translator, shown.result.tables["variants"]
    formats: dict[str, Callable[[float], str]] = {
        "r0": significant,
        "herd_threshold": percent,
        "days_to_threshold": lambda days: count(round(days)),
        "critical_a_v": significant,
        "peak": percent,
        "peak_day": count,
    }
    rows = [
        (
            t(f"variant-sir.column.{name}"),
            *(write(value) if isfinite(value) else UNKNOWN for value in variants[name].tolist()),
        )
        for name, write in formats.items()
    ]
    header = [t("page.comparison.figure"), t("variant-sir.column.i1"), t("variant-sir.column.i2")]
    return Panel(
        id="by-variant",
        title=t("variant-sir.chart.by_variant"),
        note=t("variant-sir.chart.by_variant_note"),
        tables=("variants",),
        content=table(header, rows),
    )


def about_breakthrough(t: Translator) -> Sequence[Component]:
    one_dose, two_doses = effectiveness_from_the_papers_counts()
    text = t("variant-sir.method.breakthrough", one_dose=one_dose, two_doses=two_doses)
    parts: list[Component] = [html.H3(t("variant-sir.method.breakthrough_title")), html.P(text)]
    if (effectiveness := "vaccine-effectiveness") in ANALYSES:
        label = t("variant-sir.method.to_effectiveness")
        parts.append(html.P(html.A(label, href=t.link(effectiveness))))
    return parts


VIEW = with_tools(
    View(
        VARIANT_SIR,
        key_figures,
        blocks,
        about_breakthrough,
        examples={"takeover": {"days": 80, "log": True}, "race": {"preset": "fig12"}},
    )
)
