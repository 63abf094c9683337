"""The charts of `omicron`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mitooshi.analyses.omicron.parameters import OmicronParameters
from mitooshi.analyses.omicron.projection import OMICRON
from mitooshi.layouts.exploring.marks import own
from mitooshi.layouts.exploring.view import with_tools
from mitooshi.layouts.omicron.measures import MEASURES, MeasureStyle, emergencies, week_axis
from mitooshi.layouts.omicron.refit import fit_blocks, later_points
from mitooshi.layouts.parts.figures import Column, figure, line
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.locales.numbers import count


def key_figures(shown: ViewContext[OmicronParameters]) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary

    def of_beds(kind: str) -> str:
        beds = summary[f"{kind}_beds"]
        if summary.get("unfit"):
            return t("omicron.key.unfit")
        return t("omicron.key.of_beds", beds=count(beds)) if beds else ""

    if summary["first_emergency"]:
        emergency = t("omicron.key.date", day=summary["first_emergency"])
        length = t("omicron.key.emergency_weeks", weeks=summary["emergency_weeks"])
    else:
        emergency = t("omicron.key.no_emergency")
        length = "" if shown.parameters.emergency else t("omicron.key.rule_off")
    return [
        KeyFigure(
            t("omicron.key.peak_severe"),
            count(summary["peak_severe"]),
            of_beds("severe"),
        ),
        KeyFigure(
            t("omicron.key.peak_hospitalised"),
            count(summary["peak_hospitalised"]),
            of_beds("hospitalised"),
        ),
        KeyFigure(
            t("omicron.key.peak_cases"),
            count(summary["peak_cases_per_day"]),
            t("omicron.key.until", day=summary["last_day"]),
        ),
        KeyFigure(t("omicron.key.emergency"), emergency, length),
    ]


def blocks(shown: ViewContext[OmicronParameters]) -> Sequence[Chart | Panel]:
    t, weekly = shown.translator, shown.result.tables["weekly"]
    shaded, later = emergencies(t, weekly), later_points(shown)
    doubt = t("omicron.chart.poor_fit") if shown.result.summary.get("poor_fit") else ""
    charts = [
        Chart(
            id=name,
            title=measure.title(t),
            note=doubt if name in ("severe", "cases_per_day") else "",
            tables=("weekly", "what_happened") if name in later else ("weekly",),
            figure=figure(
                [
                    own(
                        line(weekly["date"], weekly[name], measure.title(t), measure.colour),
                        "weekly",
                        name,
                    ),
                    *later.get(name, ()),
                ],
                week_axis(t, weekly),
                measure.axis(t, _in_view(name, shown), log=shown.parameters.log),
                [*shaded, *measure.levels(t)],
            ),
            wide=False,
            height=270,
        )
        for name, measure in _measures(shown).items()
        if shown.wants(name)
    ]
    return [*charts, *fit_blocks(shown)]


def _measures(shown: ViewContext[OmicronParameters]) -> dict[str, MeasureStyle]:
    """With this start's beds, less what it cannot give and what would be the same chart twice."""
    summary, weekly = shown.result.summary, shown.result.tables["weekly"]
    if "inputs" not in shown.result.tables:
        return MEASURES
    definition = summary["severe_definition"]
    titles = {"severe": f"refit.severe.{definition}", "omicron_share": "omicron.chart.new_share"}
    return {
        name: replace(measure, beds=summary.get(f"{name}_beds"), title_key=titles.get(name, ""))
        for name, measure in MEASURES.items()
        if not np.isnan(weekly[name]).all() and name != f"severe_{definition}"
    }


def _in_view(name: str, shown: ViewContext[OmicronParameters]) -> Column:
    tables = shown.result.tables
    later = tables.get("what_happened", {}).get(name)
    return tables["weekly"][name] if later is None else np.append(tables["weekly"][name], later)


VIEW = with_tools(
    View(OMICRON, key_figures, blocks, examples={"milder": {"rel_brn": 1.5, "rel_severity": 0.25}})
)
