"""Plotly figures as plain dicts, which cost a small fraction of the time of `go.Figure`."""

from base64 import b64encode
from collections.abc import Sequence
from functools import lru_cache
from html import escape
from typing import Any
from unicodedata import east_asian_width

import numpy as np
from numpy.typing import NDArray

from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.translator import Translator

Figure = dict[str, Any]
Part = dict[str, Any]
Column = NDArray[Any]

FONT = (
    'system-ui, -apple-system, "Segoe UI", "Hiragino Sans", "Yu Gothic UI", Meiryo, '
    '"Noto Sans CJK JP", sans-serif'
)
_DAY_MS = 86_400_000


def figure(
    traces: Sequence[Part], x: Part, y: Part, shapes: Sequence[Part] = (), **layout: Any
) -> Figure:
    # Over about two decades Plotly would label every digit of a log axis, one over another.
    if y.get("type") == "log" and "range" in y and 0.8 < y["range"][1] - y["range"][0] < 3.5:
        y = {"dtick": "D2"} | y
    named = [trace for trace in traces if trace.get("showlegend", True)]
    return {
        "data": list(traces),
        "layout": {
            "xaxis": x,
            "yaxis": y,
            "shapes": list(shapes),
            "font": {"family": FONT, "size": 13, "color": palette.INK},
            "margin": {"l": 60, "r": 16, "t": 16, "b": 44},
            "showlegend": len(named) > 1,
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "hovermode": "x unified",
            "hoverlabel": {"bgcolor": "white", "namelength": -1, "font": {"color": palette.INK}},
            # Zoom survives a slider, but not a change in what the axes mean.
            "uirevision": str(
                [(a.get("title"), a.get("type"), a.get("uirevision")) for a in (x, y)]
            ),
            **layout,
        },
    }


def line(x: Column, y: Column, name: str, colour: str, dash: str = "solid", **more: Any) -> Part:
    style = {"color": colour, "width": more.pop("width", 2.5), "dash": dash}
    # A line through a single point would draw nothing.
    mode = "lines" if len(x) > 1 else "markers"
    return _trace("scatter", x, y, name) | {"mode": mode, "line": style} | more


def points(x: Column, y: Column, name: str, colour: str = palette.OBSERVED, **more: Any) -> Part:
    marker = {"color": colour, "size": more.pop("size", 7), "symbol": more.pop("symbol", "circle")}
    return _trace("scatter", x, y, name) | {"mode": "markers", "marker": marker} | more


def bars(x: Column, y: Column, name: str, colour: str, hatch: str = "", **more: Any) -> Part:
    marker: Part = {"color": colour, "line": {"width": 0}}
    if hatch:
        style = {"fillmode": "overlay", "fgcolor": "white", "fgopacity": 0.8, "solidity": 0.25}
        marker["pattern"] = {"shape": hatch, "size": 7, **style}
    return _trace("bar", x, y, name) | {"marker": marker} | more


def band(x: Column, lower: Column, upper: Column, name: str, colour: str, **more: Any) -> Part:
    """One closed shape for each run of known values, so that a gap stays a gap."""
    known = np.isfinite(lower) & np.isfinite(upper)
    edges = np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2)
    outline_x, outline_y = [x[:0]], [lower[:0]]
    for start, end in edges:
        outline_x += [x[start:end], x[start:end][::-1], x[start : start + 1]]
        outline_y += [lower[start:end], upper[start:end][::-1], np.array([np.nan])]
    trace = _trace("scatter", np.concatenate(outline_x), np.concatenate(outline_y), name)
    fill = {"fill": "toself", "fillcolor": palette.translucent(colour, more.pop("opacity", 0.2))}
    return trace | fill | {"mode": "none", "hoverinfo": "skip"} | more


def level(y: float, label: str, /, **more: Any) -> Part:
    """A horizontal line, labelled in place."""
    return {
        "type": "line",
        **{"xref": "x domain", "x0": 0, "x1": 1, "yref": "y", "y0": y, "y1": y},
        "line": {"color": palette.LIMIT, "width": 1.2, "dash": "dash"},
        "label": _label(label, textposition="start", xanchor="left", yanchor="bottom"),
    } | more


def shade(start: object, end: object, label: str, /, **more: Any) -> Part:
    """A period, labelled at its top."""
    return {
        "type": "rect",
        **{"xref": "x", "x0": str(start), "x1": str(end), "yref": "y domain", "y0": 0, "y1": 1},
        "fillcolor": palette.translucent(palette.GREY, 0.13),
        "line": {"width": 0},
        "layer": "below",
        "label": _label(label, textposition="top right"),
    } | more


def number_axis(title: str, **more: Any) -> Part:
    """For x."""
    style = {"showgrid": False, "zeroline": False, "ticks": "outside", "automargin": True}
    rule = {"showline": True, "linecolor": palette.AXIS, "tickcolor": palette.AXIS}
    return {"title": _axis_title(title), **style, **rule} | more


def date_axis(t: Translator, title: str = "", **more: Any) -> Part:
    stops = [
        {"dtickrange": [None, 27 * _DAY_MS], "value": t("chart.day_ticks")},
        {"dtickrange": [27 * _DAY_MS, None], "value": t("chart.month_ticks")},
    ]
    formats = {"tickformatstops": stops, "hoverformat": t("chart.hover_date")}
    return number_axis(title, type="date", tickangle=0, **formats) | more


def value_axis(title: str, *, log: bool = False, form: str = "count", **more: Any) -> Part:
    """For y. `form` is `count`, `share` or `ratio`."""
    ticks, hover = {
        "count": (",~r", ",.4~r"),
        "share": ("~p", ".3~p"),
        "ratio": ("~r", ".2f"),
    }[form]
    axis = {
        "title": _axis_title(title),
        "type": "log" if log else "linear",
        "tickformat": ticks,
        "hoverformat": hover,
        "gridcolor": palette.GRID,
        "zeroline": False,
        "automargin": True,
        "ticklabelstandoff": 5,
    }
    return axis | ({"minorloglabels": "complete"} if log else {"rangemode": "tozero"}) | more


def value_range(*values: Column | float, log: bool = False, floor: float = 0.01) -> list[float]:
    """A y range that holds all of these, with room above for the labels of lines and periods.

    On a log axis it stops at `floor`, so that a curve that dies away does not squash the rest.
    """
    shown = np.concatenate([np.ravel(part) for part in values]).astype(float)
    shown = shown[np.isfinite(shown) & (shown > 0)]
    low, high = (shown.min(), shown.max()) if shown.size else (1.0, 1.0)
    if not log:
        return [0, float(1.14 * high)]
    low, high = np.log10([max(low, min(floor, high / 100)), high])
    return [float(low - 0.05), float(high + max(0.14 * (high - low), 0.1))]


def array(column: Column) -> object:
    """Numbers as base64 doubles, so that what is plotted is exactly what a CSV holds."""
    if column.dtype.kind in "fiu":
        return {"dtype": "f8", "bdata": b64encode(column.astype("<f8").tobytes()).decode()}
    if column.dtype.kind == "M":
        return _spelt_dates(column.tobytes(), column.dtype.str)
    return list(map(plain, column.astype(str).tolist()))


@lru_cache(maxsize=32)
def _spelt_dates(dates: bytes, dtype: str) -> tuple[str, ...]:
    """The traces of a page share their dates, and a slider seldom changes them."""
    return tuple(np.frombuffer(dates, dtype).astype(str).tolist())


def plain(text: str) -> str:
    """Plotly reads tags in any label."""
    return escape(text, quote=False)


def _trace(kind: str, x: Column, y: Column, name: str) -> Part:
    return {"type": kind, "x": array(x), "y": array(y), "name": plain(name)}


def letter_widths(text: str) -> list[int]:
    """Japanese letters are twice as wide."""
    return [2 if east_asian_width(letter) in "WF" else 1 for letter in text]


def _axis_title(text: str) -> Part:
    return {"text": plain(text), "standoff": 8, "font": {"size": 12, "color": palette.GREY}}


def _label(text: str, **position: str) -> Part:
    return {"text": plain(text), "font": {"size": 12, "color": palette.LIMIT}, **position}
