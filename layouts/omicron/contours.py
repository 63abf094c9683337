"""The iso-severe and iso-ERN charts. A click opens the scenario under the pointer."""

from collections.abc import Sequence

import numpy as np

from mitooshi.analyses.core import Table, where
from mitooshi.analyses.omicron.contours import OMICRON_CONTOURS, ContoursParameters
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Column, Part, array, figure, line, number_axis, points
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, KeyFigure, View, ViewContext
from mitooshi.locales.numbers import count, fixed, percent

_SHADES = [[0, "#FFFFFF"], [1, "#CFE5F1"]]


def key_figures(shown: ViewContext[ContoursParameters]) -> Sequence[KeyFigure]:
    t, p, summary = shown.translator, shown.parameters, shown.result.summary

    def severe(name: str, rel_brn: float, rel_ve: float) -> KeyFigure:
        settings = t("omicron-contours.key.settings", rel_brn=rel_brn, rel_ve=rel_ve)
        return KeyFigure(t(f"omicron-contours.key.{name}"), count(summary[name]), settings)

    return [
        severe("severe_at_delta_brn", 1, p.rel_ve),
        severe("severe_at_delta_ve", p.rel_brn, 1),
        severe("severe_at_delta_severity", p.rel_brn, p.rel_ve),
        KeyFigure(
            t("omicron-contours.key.offsetting"),
            percent(summary["offsetting_severity"]),
            t("omicron-contours.key.of_delta"),
        ),
    ]


def blocks(shown: ViewContext[ContoursParameters]) -> Sequence[Chart]:
    return [
        _iso_severe("rel_brn", "rel_ve", shown),
        _iso_severe("rel_ve", "rel_brn", shown),
        _iso_ern(shown),
    ]


def _iso_severe(varied: str, held: str, shown: ViewContext[ContoursParameters]) -> Chart:
    t, tables, value = shown.translator, shown.result.tables, getattr(shown.parameters, held)
    curves, grid = (where(tables[name], chart=varied) for name in ("iso_severe", "severe_grid"))
    reference = round(shown.result.summary["severe_at_delta_" + varied.removeprefix("rel_")])
    traces = [_field(grid, "x", "rel_severity", "severe", t("omicron-contours.chart.hover_severe"))]
    labels: list[Part] = []
    for level, segment in sorted(set(zip(curves["level"], curves["segment"], strict=True))):
        rows = where(curves, level=level, segment=segment)
        name = t("omicron-contours.chart.patients", number=count(level))
        curve, label = _curve(
            rows["x"], rows["rel_severity"], name, len(labels), level == reference
        )
        traces.append(curve)
        labels.append(label)
    # The curves assume no emergency, so the scenario that a click opens must assume none too.
    opens = t.link("omicron", **{held: value}, emergency=False)
    plot = figure(
        traces,
        _axis(t, varied, grid["x"]),
        _axis(t, "rel_severity", grid["rel_severity"]),
        annotations=labels,
        hovermode="closest",
        meta={"opens": opens, "x": varied, "y": "rel_severity"},
    )
    return Chart(
        id=f"iso-severe-{varied}",
        title=t(f"omicron-contours.chart.{varied}", held=value),
        note=t("omicron-contours.chart.severe_note"),
        tables=("iso_severe", "severe_grid"),
        figure=plot,
        height=420,
    )


def _iso_ern(shown: ViewContext[ContoursParameters]) -> Chart:
    t, p, tables = shown.translator, shown.parameters, shown.result.tables
    curves, grid = tables["iso_ern"], tables["ern_grid"]
    traces = [_field(grid, "rel_ve", "rel_brn", "ern", t("omicron-contours.chart.hover_ern"))]
    labels: list[Part] = []
    for level in np.unique(curves["level"]):
        rows = where(curves, level=level)
        curve, label = _curve(
            rows["rel_ve"], rows["rel_brn"], f"{level:g}", len(labels), level == 1
        )
        traces.append(curve)
        labels.append(label)
    one = np.ones(1)
    chosen = t("omicron-contours.chart.chosen", ern=fixed(shown.result.summary["ern"]))
    marked = {"size": 12, "cliponaxis": False}
    traces += [
        points(one, one, t("omicron-contours.chart.delta"), palette.FIRST_VARIANT, **marked),
        points(
            one * p.rel_ve, one * p.rel_brn, chosen, palette.NEW_VARIANT, symbol="diamond", **marked
        ),
    ]
    plot = figure(
        traces,
        _axis(t, "rel_ve", grid["rel_ve"]),
        _axis(t, "rel_brn", grid["rel_brn"]),
        annotations=labels,
        hovermode="closest",
        meta={"opens": t.link("omicron"), "x": "rel_ve", "y": "rel_brn"},
    )
    return Chart(
        id="iso-ern",
        title=t("omicron-contours.chart.ern"),
        note=t("omicron-contours.chart.ern_note"),
        tables=("iso_ern", "ern_grid"),
        figure=plot,
        height=420,
    )


def _axis(t: Translator, name: str, values: Column) -> Part:
    span = [float(values.min()), float(values.max())]
    return number_axis(t(f"omicron-contours.axis.{name}"), range=span, hoverformat=".2f")


def _field(grid: Table, x: str, y: str, z: str, hover: str) -> Part:
    """A faint shading that gives the pointer something to read and to click between the curves."""
    shown = grid[z].reshape(len(np.unique(grid[y])), -1)
    return {
        "type": "heatmap",
        "x": array(np.unique(grid[x])),
        "y": array(np.unique(grid[y])),
        "z": shown.tolist(),
        "zsmooth": "best",
        "zmin": float(shown.min()),
        "zmax": float(np.quantile(shown, 0.8)),
        "colorscale": _SHADES,
        "showscale": False,
        "showlegend": False,
        "hovertemplate": hover + "<extra></extra>",
    }


def _curve(x: Column, y: Column, name: str, number: int, leading: bool) -> tuple[Part, Part]:
    colour = palette.VERMILION if leading else palette.BLUE
    hover = "%{x}, %{y}<extra>%{fullData.name}</extra>"
    curve = line(
        x, y, name, colour, width=3.5 if leading else 1.5, showlegend=False, hovertemplate=hover
    )
    # Near the top end, where neighbouring curves are furthest apart, and in steps for a phone.
    if y[0] < y[-1]:
        x, y = x[::-1], y[::-1]
    travelled = np.cumsum(np.hypot(np.diff(x, prepend=x[0]), np.diff(y, prepend=y[0])))
    at = int(np.searchsorted(travelled, travelled[-1] * (0.1 + 0.09 * (number % 3))))
    style = {"showarrow": False, "bgcolor": "rgba(255,255,255,0.85)", "font": {"size": 12}}
    return curve, {"text": name, "x": float(x[at]), "y": float(y[at]), **style}


VIEW = View(OMICRON_CONTOURS, key_figures, blocks, examples={"offset": {}})
