"""A page's own chart, redrawn small as SVG, so that the home page needs no Plotly."""

from base64 import b64decode
from html import unescape
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from mitooshi.layouts.parts.assumptions import data_origin
from mitooshi.layouts.parts.figures import Part
from mitooshi.layouts.parts.markup import aria, element
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, ViewContext
from mitooshi.locales.numbers import count, percent
from mitooshi.models.arrays import Floats

_SIZE = 1000  # Of both sides. The drawing is stretched to its box, and the words are HTML.
_DASHES = {"dash": "7 4", "dot": "2 3", "dashdot": "8 3 2 3", "longdash": "12 4"}


def small_chart(chart: Chart, shown: ViewContext[Any], subject: str) -> Component:
    """Its traces, level lines and shaded periods. `subject` says what, where and of which kind."""
    t, layout = shown.translator, chart.figure["layout"]
    traces = chart.figure["data"]
    across, up = _span(layout, traces, "x"), _span(layout, traces, "y")
    levels = [
        shape
        for shape in layout["shapes"]
        if shape.get("xref") == "x domain" and up[0] <= shape["y0"] == shape["y1"] <= up[1]
    ]
    periods = [shape for shape in layout["shapes"] if shape["type"] == "rect"]
    marks = [_period(at, across) for at in periods] + [_mark(at, across, up) for at in traces]
    marks += [_stroke(f"M0 {_down(at['y0'], up):.0f}H{_SIZE}", at["line"], 1) for at in levels]
    box = {"viewBox": f"0 0 {_SIZE} {_SIZE}", "preserveAspectRatio": "none"}
    name = t("home.chart.name", title=chart.title, subject=subject)
    drawing = element("svg", marks, role="img", className="small-curve", **box, **aria(label=name))
    ticks = [_label(_spelt(tick, layout["yaxis"]), tick, up, "tick") for tick in _ticks(up)]
    limits = [_label(unescape(at["label"]["text"]), at["y0"], up, "limit") for at in levels]
    origin = t(data_origin(shown.parameters, shown.result))
    return html.Figure(
        [
            html.Figcaption([html.Strong(chart.title), html.Span(subject)]),
            html.Div([drawing, *ticks, *limits], className="plot"),
            html.Div([html.Span(end) for end in _ends(traces[0], across, t)], className="ends"),
            html.Ul(
                [
                    *_legend(traces, periods),
                    html.Li(origin, className=f"badge {shown.result.data.origin}"),
                ]
            ),
        ]
    )


def _numbers(values: Any) -> Floats:
    """An array or a range of a figure, with dates as days."""
    if isinstance(values, dict):
        return np.frombuffer(b64decode(values["bdata"]), values["dtype"]).astype(float)
    held = np.asarray(values)
    return (held if held.dtype.kind in "fiu" else held.astype("datetime64[D]")).astype(float)


def _span(layout: Part, traces: list[Part], axis: str) -> Floats:
    """The ends of x are labelled, so they are never beyond the first and last point."""
    values = np.concatenate([_numbers(trace[axis]) for trace in traces])
    held, asked = (
        np.array([np.nanmin(values), np.nanmax(values)]),
        layout[f"{axis}axis"].get("range"),
    )
    if axis == "x":
        return np.clip(_numbers(asked), *held) if asked else held
    return _numbers(asked) if asked else np.array([min(held[0], 0), 1.08 * held[1] or 1])


def _right(days: Any, across: Floats) -> Any:
    return _SIZE * (_numbers(days) - across[0]) / (across[1] - across[0] or 1)


def _period(shape: Part, across: Floats) -> Any:
    start, end = _right([shape["x0"], shape["x1"]], across)
    return element(
        "path", d=f"M{start:.0f} 0H{end:.0f}V{_SIZE}H{start:.0f}", fill=shape["fillcolor"]
    )


def _down(value: Any, up: Floats) -> Any:
    return _SIZE * (up[1] - value) / (up[1] - up[0])


def _mark(trace: Part, across: Floats, up: Floats) -> Any:
    x, y = _right(trace["x"], across), _down(_numbers(trace["y"]), up)
    # Years of points may lie outside the range. A few are kept, for lines to run off its edge.
    near = np.abs(x - _SIZE / 2) < 0.6 * _SIZE
    points = [(a, b) for a, b in zip(x[near], y[near], strict=True) if np.isfinite(b)]
    if trace["type"] == "bar":
        half = 0.4 * (np.diff(x).min() if len(x) > 1 else _SIZE / 10)
        bars = (f"M{a - half:.0f} {_SIZE}V{b:.0f}h{2 * half:.0f}V{_SIZE}" for a, b in points)
        return element("path", d="".join(bars), fill=trace["marker"]["color"])
    if trace["mode"] == "markers":
        return _dots("".join(f"M{a:.0f} {b:.0f}h0" for a, b in points), trace)
    known = np.isfinite(y[near])
    commands = np.where(np.append(False, known)[:-1], "L", "M")[known]
    path = "".join(f"{to}{a:.0f} {b:.0f}" for to, (a, b) in zip(commands, points, strict=True))
    if trace.get("fill"):
        return element("path", d=path, fill=trace["fillcolor"])
    return _stroke(path, trace["line"], min(2, trace["line"]["width"]))


def _stroke(path: str, line: Part, width: float) -> Any:
    style = {"strokeWidth": width, "strokeDasharray": _DASHES.get(line.get("dash", ""), "none")}
    unscaled = {"vectorEffect": "non-scaling-stroke", "fill": "none"}
    return element("path", d=path, stroke=line["color"], **style, **unscaled)


def _dots(path: str, trace: Part) -> Any:
    """Lines of no length, which stay round however the drawing is stretched."""
    style = {"strokeWidth": 3.5, "strokeLinecap": "round", "vectorEffect": "non-scaling-stroke"}
    return element("path", d=path, stroke=trace["marker"]["color"], **style)


def _ticks(up: Floats) -> list[float]:
    """Zero, and the highest round number in view."""
    power = 10 ** np.floor(np.log10(up[1]))
    return [0, power * np.floor(2 * up[1] / power) / 2]


def _spelt(value: float, axis: Part) -> str:
    if axis.get("tickformat", "").endswith("p"):
        return percent(value)
    return count(value) if value >= 10 else f"{value:g}"


def _label(words: str, value: float, up: Floats, style: str) -> Component:
    return html.Span(words, className=style, style={"top": f"{_down(value, up) / _SIZE:.1%}"})


def _ends(trace: Part, across: Floats, t: Translator) -> list[str]:
    if isinstance(trace["x"], dict):
        return [t("home.chart.day", day=f"{end:g}") for end in across]
    return [t("brief.day", day=np.datetime64(int(end), "D").item()) for end in across]


def _legend(traces: list[Part], periods: list[Part]) -> list[Component]:
    def sample(trace: Part) -> Any:
        if trace["type"] == "bar" or trace.get("marker", {}).get("symbol") == "square":
            return _stroke("M0 5H20", trace["marker"], 8)
        is_dots = trace["mode"] == "markers"
        return _dots("M10 5h0", trace) if is_dots else _stroke("M0 5H20", trace["line"], 2)

    named = [at for at in traces if at.get("showlegend", True) and not at.get("fill")]
    keys = {at["name"]: sample(at) for at in named if len(named) > 1}
    keys |= {
        at["label"]["text"]: _stroke("M0 5H20", {"color": at["fillcolor"]}, 10) for at in periods
    }
    return [
        html.Li([element("svg", key, viewBox="0 0 20 10", className="small-curve"), unescape(name)])
        for name, key in keys.items()
        if name
    ]
