"""How well a refit of the Omicron projection matches the 17 weeks behind it."""

from dataclasses import replace

from mitooshi.analyses.omicron.parameters import OmicronParameters
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Part, date_axis, figure, line, points, value_axis
from mitooshi.layouts.parts.view import Chart, Panel, ViewContext
from mitooshi.layouts.refit_inputs import inputs_panel

_COLOURS = {"severe": palette.SEVERE, "hospitalised": palette.HOSPITAL, "death": palette.DEATHS}


def later_points(shown: ViewContext[OmicronParameters]) -> dict[str, list[Part]]:
    """By the chart that they go on."""
    if (later := shown.result.tables.get("what_happened")) is None:
        return {}
    name = shown.translator("refit.later")
    return {"cases_per_day": [points(later["date"], later["cases_per_day"], name, palette.LATER)]}


def fit_blocks(shown: ViewContext[OmicronParameters]) -> list[Chart | Panel]:
    tables = shown.result.tables
    fit = tables.get("fit", {})
    return [
        *([inputs_panel(shown)] if "inputs" in tables else []),
        *(_patients(kind, shown) for kind in _COLOURS if f"fitted_{kind}" in fit),
        *(_rate(kind, shown) for kind in _COLOURS if f"{kind}_rate" in fit),
    ]


def _patients(kind: str, shown: ViewContext[OmicronParameters]) -> Chart:
    t, fit = shown.translator, shown.result.tables["fit"]
    traces = [
        points(fit["week_end"], fit[f"observed_{kind}"], t("refit.observed")),
        line(fit["week_end"], fit[f"fitted_{kind}"], t("refit.fitted"), _COLOURS[kind]),
    ]
    severe = f"refit.severe.{shown.result.summary['severe_definition']}"
    what = t(severe if kind == "severe" else "omicron.column.hospitalised")
    plot = figure(traces, date_axis(t), value_axis(t("omicron.axis.patients")))
    error = shown.result.summary[f"fit_error_{kind}"]
    note = "" if error is None else t("omicron.chart.fit_error", error=f"{error:.0%}")
    return replace(_chart(f"fit-{kind}", t("refit.fit_title", what=what), plot), note=note)


def _rate(kind: str, shown: ViewContext[OmicronParameters]) -> Chart:
    t, fit = shown.translator, shown.result.tables["fit"]
    mean = fit[f"mean_{kind}_rate"]
    traces = [
        points(fit["week_end"], fit[f"{kind}_rate"], t("omicron.chart.weekly_rate")),
        line(fit["week_end"], mean, t("omicron.chart.mean_rate"), _COLOURS[kind], "dash"),
    ]
    plot = figure(traces, date_axis(t), value_axis(t("omicron.axis.rate"), form="share"))
    return _chart(f"rate-{kind}", t(f"omicron.column.{kind}_rate"), plot)


def _chart(name: str, title: str, plot: Part) -> Chart:
    return Chart(id=name, title=title, tables=("fit",), figure=plot, wide=False, height=270)
