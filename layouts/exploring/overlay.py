"""Pinned scenarios, bands and limits, drawn over an analysis's own charts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mitooshi.analyses.core import where
from mitooshi.analyses.exploring.explorable import Explorable, Explored
from mitooshi.analyses.exploring.pins import CURRENT, PinnedRun
from mitooshi.analyses.exploring.question import capacity
from mitooshi.analyses.exploring.wording import figure_text
from mitooshi.layouts.exploring.marks import is_aside, source
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Figure, Part, band, level, plain
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart
from mitooshi.locales.numbers import count, percent

_SYMBOLS = ("circle", "square", "diamond", "triangle-up")
_DASHES = ("solid", "dash", "dot", "dashdot")
# A band that runs far past the beds would flatten everything that matters.
_HIGHEST_OVER_LIMIT = 2.5
_LONGER_LEGEND = 50


def overlaid(
    chart: Chart,
    pinned: Sequence[tuple[PinnedRun, Chart | None]],
    analysis: Explorable[Any],
    result: Explored,
    t: Translator,
) -> Chart:
    """`pinned` holds each pin with its own version of this chart."""
    sources = [found for trace in chart.figure["data"] if (found := source(trace))]
    if not sources:
        return _noted(chart, t("exploring.chart.current_only")) if pinned else chart
    curves = [column for table, column in sources if table == next(iter(result.tables))]
    chart = replace(chart, figure=chart.figure | {"layout": dict(chart.figure["layout"])})
    if pinned:
        chart = _with_pins(chart, pinned, result, t, single=len(sources) == 1)
        names = dict.fromkeys(f"pinned_{table}" for table, _ in sources)
        chart = replace(chart, tables=(*chart.tables, *names))
        for line in _other_capacities(curves, analysis, result, t):
            _add_level(chart.figure, line)
    if result.asked.limit is not None and result.asked.sweeps and result.outcome.curve in curves:
        label = t("exploring.chart.limit", limit=figure_text(result.outcome, result.limit))
        _add_level(chart.figure, _at_the_right(result.asked.limit, label, palette.INK))
    if "band" in result.tables and curves:
        chart = _with_bands(chart, curves, analysis, result, t)
    if pinned and _pins_are_cut(chart, curves, result):
        chart = _noted(chart, t("exploring.chart.pin_cut"))
    is_overlaid = pinned or "band" in chart.tables
    return replace(chart, height=chart.height + _LONGER_LEGEND) if is_overlaid else chart


def _pins_are_cut(chart: Chart, curves: Sequence[str], result: Explored) -> bool:
    """Unless the chart's own curve is too, which its note then says."""
    axis, name = chart.figure["layout"]["yaxis"], next(iter(result.tables))
    if not curves or "range" not in axis or axis["type"] == "log":
        return False
    own, pins = (
        max(np.fmax.reduce(result.tables[table][curve]) for curve in curves)
        for table in (name, f"pinned_{name}")
    )
    return bool(own <= axis["range"][1] < pins)


def _with_pins(
    chart: Chart,
    pinned: Sequence[tuple[PinnedRun, Chart | None]],
    result: Explored,
    t: Translator,
    *,
    single: bool,
) -> Chart:
    """One curve takes a colour for each pin. Several keep theirs, and differ in the marker."""
    traces = [trace for trace in chart.figure["data"] if not is_aside(trace)]
    if single:
        is_pinned = all(scenario.number != CURRENT for scenario in result.scenarios)
        keep = not is_pinned or "band" in result.tables
        traces = [
            _as_current(at, t) if source(at) else at for at in traces if keep or not source(at)
        ]
    layout = chart.figure["layout"] | {"showlegend": True}
    for scenario, version in pinned:
        if version is None:
            continue
        own = [trace for trace in version.figure["data"] if source(trace)]
        is_first = scenario is pinned[0][0]
        traces += [_as_pin(trace, scenario, single=single, is_first=is_first) for trace in own]
        if not single:
            traces.append(_key(scenario))
        for axis in ("xaxis", "yaxis"):
            layout[axis] = _widened(layout[axis], version.figure["layout"][axis].get("range"))
    figure = chart.figure | {"data": traces, "layout": layout}
    return replace(chart, figure=figure)


def _as_current(trace: Part, t: Translator) -> Part:
    named = trace | {"name": plain(t("exploring.compare.current_column")), "legendrank": 10}
    if trace["type"] == "bar":
        return named | {"marker": trace["marker"] | {"color": palette.PALE}, "textposition": "none"}
    return named | {"line": trace["line"] | {"color": palette.INK, "dash": "solid", "width": 3.5}}


def _as_pin(trace: Part, scenario: PinnedRun, *, single: bool, is_first: bool) -> Part:
    place, across = scenario.number - 1, trace.get("orientation") == "h"
    if single:
        line = {"color": palette.ORDERED[place], "dash": _DASHES[place], "width": 2.5}
        naming = {"name": plain(scenario.name), "legendrank": scenario.number}
    else:
        line = trace.get("line", {"color": palette.INK}) | {"width": 1.2}
        naming = {"name": f"{plain(scenario.name)}: {trace['name']}", "showlegend": False}
    # Each pin has a number of markers of its own, so that those of equal curves do not coincide.
    marker = {"symbol": _SYMBOLS[place], "color": line["color"], "size": 9 if across else 7}
    if not (single or across or "line" in trace):  # A point must not pass for a curve's marker.
        marker |= {"symbol": f"{_SYMBOLS[place]}-open-dot", "size": 14, "line": {"width": 2}}
        naming["showlegend"] = is_first  # One explains the rest, and four would fill a phone.
    return {
        **{"type": "scatter", "x": trace["x"], "y": trace["y"], "line": line, **naming},
        "mode": "markers" if across or "line" not in trace else "lines+markers",
        "marker": marker if across else marker | {"maxdisplayed": 4 + place},
        "legendgroup": f"pin{scenario.number}",
    }


def _key(scenario: PinnedRun) -> Part:
    return {
        **{"type": "scatter", "x": [None], "y": [None], "mode": "markers", "hoverinfo": "skip"},
        "marker": {"symbol": _SYMBOLS[scenario.number - 1], "color": palette.INK, "size": 8},
        "name": plain(scenario.name),
        "legendgroup": f"pin{scenario.number}",
    }


def _other_capacities(
    curves: Sequence[str], analysis: Explorable[Any], result: Explored, t: Translator
) -> Iterator[Part]:
    """A pin with other beds must not be read against the line of the settings on the controls."""
    for figure in analysis.exploration.outcomes:
        if figure.curve not in curves:
            continue
        lines: dict[float, list[str]] = {}
        for scenario in result.scenarios:
            beds = capacity(figure, scenario.result.summary)
            if beds and beds != capacity(figure, result.summary):
                lines.setdefault(beds, []).append(scenario.name)
        for beds, names in lines.items():
            label = t("exploring.chart.beds_of", names=names, beds=count(beds))
            yield _at_the_right(beds, label, palette.INK)


def _at_the_right(height: float, label: str, colour: str) -> Part:
    line = level(height, label, line={"color": colour, "width": 1.2, "dash": "dot"})
    line["label"] |= {"textposition": "end", "xanchor": "right"}
    return line


def _add_level(figure: Figure, line: Part) -> None:
    layout = figure["layout"]
    layout["shapes"] = [*layout["shapes"], line]
    layout["yaxis"] = _reaching(layout["yaxis"], line["y0"])


def _with_bands(
    chart: Chart, curves: Sequence[str], analysis: Explorable[Any], result: Explored, t: Translator
) -> Chart:
    traces, bands, top = [at for at in chart.figure["data"] if not is_aside(at)], [], 0.0
    for trace in traces:
        if not (found := source(trace)) or found[1] not in curves:
            continue
        rows = where(result.tables["band"], curve=found[1])
        if np.isnan(rows["highest"]).all():
            continue
        along, colour = rows[analysis.exploration.axis], trace["line"]["color"]
        parts = [("lowest", "highest", "whole"), ("lower_quarter", "upper_quarter", "half")]
        for low, high, name in parts[: 2 if len(curves) == 1 else 1]:
            more = {"opacity": 0.14 if name == "whole" else 0.22, "legendgroup": name}
            more["showlegend"] = found[1] == curves[0]
            label = t(f"exploring.chart.{name}")
            bands.append(band(along, rows[low], rows[high], label, colour, **more))
        top = max(top, np.nanmax(rows["highest"]))
    if not bands:
        return chart
    layout, note = chart.figure["layout"] | {"showlegend": True}, t("exploring.chart.band_note")
    needed = top
    for figure in analysis.exploration.outcomes:
        rows = where(result.tables["ranges"], figure=figure.name)
        if figure.curve in curves and np.isfinite(rows["share_over"]).any():
            limit = result.limit if figure is result.outcome else capacity(figure, result.summary)
            given = figure is result.outcome and result.asked.limit is not None
            key = "exploring.chart.over_limit" if given else "exploring.chart.over_beds"
            note = t(key, share=percent(rows["share_over"][0]), note=note)
            if layout["yaxis"]["type"] != "log" and limit:
                needed = min(needed, _HIGHEST_OVER_LIMIT * limit)
    layout["yaxis"] = axis = _reaching(layout["yaxis"], needed)
    if needed < top and "range" in axis and axis["range"][1] < top:
        note = t("exploring.chart.band_cut", note=note)
    banded = chart.figure | {"data": [*bands, *traces], "layout": layout}
    return _noted(replace(chart, figure=banded, tables=(*chart.tables, "band")), note)


def _reaching(axis: Part, height: float) -> Part:
    if "range" not in axis or height <= 0:
        return axis
    top = np.log10(height) if axis["type"] == "log" else height
    if top <= axis["range"][1]:
        return axis
    return _widened(
        axis, [axis["range"][0], float(top + 0.1 if axis["type"] == "log" else 1.1 * top)]
    )


def _widened(axis: Part, other: Sequence[float] | None) -> Part:
    if "range" not in axis or other is None:
        return axis
    low, high = min(axis["range"][0], other[0]), max(axis["range"][1], other[1])
    crowded = axis.get("type") == "log" and high - low >= 3.5
    return {key: at for key, at in axis.items() if not (crowded and key == "dtick")} | {
        "range": [low, high]
    }


def _noted(chart: Chart, note: str) -> Chart:
    return replace(chart, note=f"{chart.note} {note}".strip())
