"""The 27 scenarios as small multiples: a row for each BRN, a panel for each VE."""

from collections.abc import Sequence

from mitooshi.analyses.core import where
from mitooshi.analyses.omicron.scenarios import OMICRON_SCENARIOS, OmicronGridParameters
from mitooshi.analyses.omicron.shared import PUBLISHED_BRN, PUBLISHED_SEVERITY, PUBLISHED_VE
from mitooshi.layouts.omicron.measures import MEASURES, week_axis
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Part, figure, line
from mitooshi.layouts.parts.view import Chart, KeyFigure, View, ViewContext
from mitooshi.locales.numbers import count

_COLOURS = (palette.VERMILION, palette.GREEN, palette.BLUE)
_GAP = 0.04


def key_figures(shown: ViewContext[OmicronGridParameters]) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    return [
        *(
            KeyFigure(
                t(f"omicron-scenarios.key.{name}"), f"{summary[name]} / {summary['scenarios']}"
            )
            for name in ("over_severe_beds", "with_emergency")
        ),
        *(
            KeyFigure(t(f"omicron-scenarios.key.{name}"), count(summary[name]))
            for name in ("lowest_peak_severe", "highest_peak_severe")
        ),
    ]


def blocks(shown: ViewContext[OmicronGridParameters]) -> Sequence[Chart]:
    return [_row(number, rel_brn, shown) for number, rel_brn in enumerate(PUBLISHED_BRN)]


def _row(number: int, rel_brn: float, shown: ViewContext[OmicronGridParameters]) -> Chart:
    t, p, table = shown.translator, shown.parameters, shown.result.tables["scenarios"]
    measure = MEASURES[p.measure]
    traces, shapes, headings, x_axes = [], [], [], []
    width = (1 + _GAP) / len(PUBLISHED_VE)
    for panel, rel_ve in enumerate(PUBLISHED_VE):
        axis = f"x{panel + 1}" if panel else "x"
        domain = [panel * width, min((panel + 1) * width - _GAP, 1)]
        x_axes.append(week_axis(t, table) | {"domain": domain, "title": {"text": ""}, "nticks": 3})
        traces += _panel(rel_brn, rel_ve, axis, shown)
        unlabelled = {"label": {"text": ""}} if panel else {}
        shapes += measure.levels(t, xref=f"{axis} domain", **unlabelled)
        position = {"xref": f"{axis} domain", "x": 0.5, "yref": "y domain", "y": 1}
        heading = t("omicron-scenarios.chart.panel", rel_ve=rel_ve)
        style = {"yanchor": "bottom", "showarrow": False, "font": {"size": 11.5}}
        headings.append({"text": heading, **position, **style})
    plot = figure(
        traces,
        x_axes[0],
        # One range for all nine panels, so that they can be compared by eye.
        measure.axis(t, table[p.measure], log=p.log, uirevision=p.measure),
        shapes,
        xaxis2=x_axes[1],
        xaxis3=x_axes[2],
        annotations=headings,
        hovermode="closest",
        legend={"orientation": "h", "x": 0, "y": 1.12, "yanchor": "bottom"},
    )
    title = t("omicron-scenarios.chart.title", measure=measure.title(t), rel_brn=rel_brn)
    note = "" if number else t("omicron-scenarios.chart.note")
    return Chart(
        id=f"brn-{number}", title=title, note=note, tables=("scenarios",), figure=plot, height=310
    )


def _panel(
    rel_brn: float, rel_ve: float, axis: str, shown: ViewContext[OmicronGridParameters]
) -> list[Part]:
    t, p, traces = shown.translator, shown.parameters, []
    for severity, colour, dash in zip(PUBLISHED_SEVERITY, _COLOURS, palette.DASHES, strict=False):
        settings = {"rel_brn": rel_brn, "rel_ve": rel_ve, "rel_severity": severity}
        rows = where(shown.result.tables["scenarios"], **settings)
        name = t("omicron-scenarios.chart.line", rel_severity=severity)
        opens = t.link("omicron", **settings, emergency=p.emergency, weeks=p.weeks)
        shared = {"legendgroup": name, "showlegend": axis == "x", "meta": {"opens": opens}}
        traces.append(line(rows["date"], rows[p.measure], name, colour, dash, xaxis=axis, **shared))
    return traces


VIEW = View(OMICRON_SCENARIOS, key_figures, blocks)
