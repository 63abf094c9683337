"""The charts of `immunity`."""

from collections.abc import Sequence

import numpy as np

from mitooshi.analyses.core import where
from mitooshi.analyses.shared.age_labels import age_label
from mitooshi.analyses.vaccination.immunity import AGES, GROUPS, IMMUNITY, SCENARIOS
from mitooshi.analyses.vaccination.immunity_parameters import UPTAKE, ImmunityParameters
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
    shade,
    value_axis,
    value_range,
)
from mitooshi.layouts.parts.view import Chart, KeyFigure, View, ViewContext
from mitooshi.locales.numbers import fixed, percent

Page = ViewContext[ImmunityParameters]


def key_figures(shown: Page) -> Sequence[KeyFigure]:
    t, summary, r0 = shown.translator, shown.result.summary, fixed(shown.parameters.r0, 1)
    if shown.parameters.variant:
        return _variant_figures(shown)
    end, reached = summary["end_date"], summary["ceilings_reached"]
    return [
        KeyFigure(
            t("immunity.key.coverage", day=end),
            percent(summary["end_coverage"]),
            t("immunity.key.reached", day=reached) if reached else t("immunity.key.not_reached"),
        ),
        KeyFigure(
            t("immunity.key.immune", day=end),
            percent(summary["end_immune"]),
            t("immunity.key.threshold", r0=r0, share=percent(summary["herd_threshold"])),
        ),
        KeyFigure(
            t("immunity.key.r", day=end), fixed(summary["end_r"]), t("immunity.key.r_detail", r0=r0)
        ),
    ]


def _variant_figures(shown: Page) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    earlier = t("immunity.key.was", share=percent(summary["earlier_herd_threshold"]))
    return [
        KeyFigure(t("immunity.key.r_before"), fixed(summary["r_before_variant"])),
        KeyFigure(t("immunity.key.r_after"), fixed(summary["r_after_variant"])),
        KeyFigure(t("immunity.key.new_threshold"), percent(summary["herd_threshold"]), earlier),
    ]


def blocks(shown: Page) -> Sequence[Chart]:
    rollout = {"eigenvalue": _eigenvalue, "susceptible": _susceptible, "rollout": _coverage}
    herd, inputs = {"herd": _herd}, {"doses": _doses, "build-up": _build_up}
    return shown.build((herd | rollout if shown.parameters.variant else rollout | herd) | inputs)


def _ahead(shown: Page) -> Part:
    summary = shown.result.summary
    return shade(summary["date"], summary["end_date"], shown.translator("immunity.chart.ahead"))


def _share_axis(title: str) -> Part:
    return value_axis(title, form="share", range=[0, 1.1], tickvals=[0, 0.25, 0.5, 0.75, 1])


def _eigenvalue(shown: Page) -> Chart:
    t, tables, p = shown.translator, shown.result.tables, shown.parameters
    chosen, traces = tables["eigenvalue"], []
    same = next((f"uptake_{name}" for name, tops in UPTAKE.items() if tops == p.ceilings), "own")
    styles = zip(SCENARIOS, (palette.BLUE, palette.GREEN, palette.GREY), strict=True)
    colours = dict(styles) | {"own": palette.VERMILION}
    for name, dash in zip(SCENARIOS, ("dashdot", "dash", "dot"), strict=True):
        if name != same:
            rows, label = where(tables["scenarios"], scenario=name), t(f"immunity.scenario.{name}")
            other = line(rows["date"], rows["relative"], label, colours[name], dash, width=2)
            traces.append(aside(other))
    if later := tables.get("what_happened"):
        label = t("immunity.chart.happened")
        happened = line(later["date"], later["relative"], label, palette.INK, "longdash", width=1.2)
        traces.append(aside(happened))
    label = t(f"immunity.scenario.{same}")
    bold = line(chosen["date"], chosen["relative"], label, colours[same], width=3)
    traces.insert(0, own(bold, "eigenvalue", "relative"))
    return Chart(
        id="eigenvalue",
        title=t("immunity.chart.eigenvalue"),
        note=t("immunity.chart.eigenvalue_note"),
        tables=tuple(
            name for name in ("eigenvalue", "scenarios", "what_happened") if name in tables
        ),
        figure=figure(traces, date_axis(t), _share_axis(t("immunity.chart.left")), [_ahead(shown)]),
        height=400,
    )


def _by_age(shown: Page, table: str, column: str, ages: Sequence[str]) -> list[Part]:
    parts = [where(shown.result.tables[table], age=age) for age in ages]
    return [
        own(
            line(rows["date"], rows[column], shown.translator.name(age_label(age)), colour, dash),
            table,
            column,
        )
        for rows, age, colour, dash in zip(
            parts, ages, palette.ORDERED, palette.DASHES, strict=False
        )
    ]


def _susceptible(shown: Page) -> Chart:
    t, traces = shown.translator, _by_age(shown, "ages", "susceptible", AGES)
    y = _share_axis(t("immunity.chart.of_age"))
    return Chart(
        id="susceptible",
        title=t("immunity.chart.susceptible"),
        note=t("immunity.chart.susceptible_note"),
        tables=("ages",),
        figure=figure(traces, date_axis(t, nticks=5), y, [_ahead(shown)]),
        wide=False,
    )


def _coverage(shown: Page) -> Chart:
    t, traces = shown.translator, _by_age(shown, "rollout", "coverage", GROUPS)
    return Chart(
        id="rollout",
        title=t("immunity.chart.rollout"),
        note=t("immunity.chart.rollout_note"),
        tables=("rollout",),
        figure=figure(traces, date_axis(t, nticks=4), _share_axis(t("immunity.chart.of_age"))),
        wide=False,
    )


def _herd(shown: Page) -> Chart:
    t, herd, summary = shown.translator, shown.result.tables["herd"], shown.result.summary
    end = shown.result.tables["herd_reached"]
    even = line(herd["immune"], herd["r_even"], t("immunity.chart.even"), palette.RT)
    oldest = line(
        herd["immune"], herd["r_oldest_first"], t("immunity.chart.oldest"), palette.ORANGE, "dash"
    )
    reached = points(end["immune"], end["r"], t("immunity.chart.reached"), size=11, symbol="star")
    traces = [
        own(even, "herd", "r_even"),
        own(oldest, "herd", "r_oldest_first"),
        own(reached, "herd_reached", "r"),
    ]
    x = number_axis(t("immunity.column.immune"), tickformat="~p", range=[0, 1])
    y = value_axis(t("immunity.chart.r"), form="ratio", range=value_range(herd["r0"], 1))
    needed = summary["coverage_needed"]
    possible = needed is not None and needed <= 1
    note = t(
        "immunity.chart.herd_note",
        threshold=percent(summary["herd_threshold"]),
        needed=t("immunity.chart.needs", share=percent(needed))
        if possible
        else t("immunity.chart.out_of_reach"),
        r=fixed(summary["r_if_only_old_immune"]),
    )
    return Chart(
        id="herd",
        title=t("immunity.chart.herd"),
        note=note if summary["herd_threshold"] else t("immunity.chart.no_threshold"),
        tables=("herd", "herd_reached"),
        figure=figure(traces, x, y, [level(1, "R = 1")]),
    )


def _doses(shown: Page) -> Chart:
    t, doses = shown.translator, shown.result.tables["doses"]
    day, pale = doses["date"], palette.translucent(palette.VACCINATED, 0.55)
    recorded = "fitted" if shown.parameters.doses_from == "stored" else "recorded"
    planned = line(day, doses["planned"], t("immunity.chart.ahead"), palette.GREY, "dash")
    traces = [
        bars(day, doses["recorded"], t(f"immunity.chart.{recorded}"), pale),
        own(planned, "doses", "planned"),
    ]
    if not np.allclose(doses["estimated"], doses["recorded"], equal_nan=True):
        label = t("immunity.column.estimated")
        traces.append(line(day, doses["estimated"], label, palette.INK, width=1.2))
    x, y = date_axis(t, nticks=5), value_axis(t("immunity.chart.per_day"))
    return Chart(
        id="doses",
        title=t("immunity.chart.doses"),
        tables=("doses",),
        figure=figure(traces, x, y, bargap=0, barmode="overlay"),
        height=300,
        wide=False,
    )


def _build_up(shown: Page) -> Chart:
    t, curve = shown.translator, shown.result.tables["build_up"]
    label = t("immunity.column.protection")
    trace = line(curve["day"], curve["protection"], label, palette.VACCINATED)
    return Chart(
        id="build-up",
        title=t("immunity.chart.build_up"),
        tables=("build_up",),
        figure=figure(
            [own(trace, "build_up", "protection")],
            number_axis(t("immunity.column.day")),
            _share_axis(label),
        ),
        height=300,
        wide=False,
    )


VIEW = with_tools(View(IMMUNITY, key_figures, blocks, examples={"pitfall": {"preset": "pitfall"}}))
