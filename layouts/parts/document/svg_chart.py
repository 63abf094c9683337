"""A plot as SVG. Its labels stay text, so the reader's fonts draw them."""

import math
from itertools import groupby
from unicodedata import east_asian_width
from xml.etree.ElementTree import Element, SubElement, tostring

from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.document.model import Plot, Series, printable

WIDTH, HEIGHT = 720, 250
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 712, 26, 186
_TYPE = 11
_DASHES = {"solid": "none", "dash": "7 4", "dot": "2 3", "dashdot": "8 3 2 3"}


def svg_chart(plot: Plot) -> str:
    svg = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {WIDTH} {HEIGHT}")
    svg.attrib |= {"font-family": "sans-serif", "font-size": str(_TYPE), "fill": palette.INK}
    ticks = _ticks(max((v or 0 for series in plot.series for v in series.values), default=0))
    step = (_RIGHT - _LEFT) / len(plot.categories)

    def x(at: int) -> float:
        return _LEFT + step * (at + 0.5)

    def y(value: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * value / ticks[-1]

    for tick in ticks:
        colour = palette.GRID if tick else palette.GREY
        _add(svg, "path", d=f"M{_LEFT} {y(tick):.1f}H{_RIGHT}", stroke=colour)
        _add(svg, "text", f"{tick:,g}", x=_LEFT - 6, y=y(tick) + 4, text_anchor="end")
    for at, label in list(enumerate(plot.categories))[:: plot.label_every]:
        size = min(_TYPE, _TYPE * (step * plot.label_every - 2) / _width(label))
        _add(svg, "text", label, x=x(at), y=_BOTTOM + 15, text_anchor="middle", font_size=size)
    _add(svg, "text", plot.y_title, x=4, y=12)
    _add(svg, "text", plot.x_title, x=_RIGHT, y=_BOTTOM + 31, text_anchor="end")
    for at, value in enumerate(plot.bars.values if plot.bars else ()):
        if value and plot.bars:
            box = {"x": x(at) - 0.35 * step, "y": y(value), "height": _BOTTOM - y(value)}
            _add(svg, "rect", None, **box, width=0.7 * step, fill=plot.bars.colour)
    for series in plot.lines:
        points = [
            None if v is None else f"{x(at):.1f} {y(v):.1f}" for at, v in enumerate(series.values)
        ]
        runs = [list(filter(None, run)) for held, run in groupby(points, bool) if held]
        # A week that stands alone is drawn as a dot, by the round end of a line of no length.
        _stroke(svg, "".join(f"M{run[0]}L{' '.join(run)}" for run in runs), series)
    _legend(svg, plot)
    return tostring(svg, encoding="unicode")


def _ticks(highest: float) -> list[float]:
    highest = highest or 1
    power = 10.0 ** math.floor(math.log10(highest / 5))
    step = next(power * times for times in (1, 2, 5, 10) if 5 * power * times >= highest)
    return [step * at for at in range(math.ceil(highest / step) + 1)]


def _width(text: str) -> float:
    return _TYPE * sum(1 if east_asian_width(letter) in "WF" else 0.56 for letter in text or " ")


def _legend(svg: Element, plot: Plot) -> None:
    left, middle = 4.0, HEIGHT - 14
    for series in plot.series:
        if series is plot.bars:
            _add(svg, "rect", x=left, y=middle - 5, width=20, height=10, fill=series.colour)
        else:
            _stroke(svg, f"M{left:.1f} {middle}h20", series)
        _add(svg, "text", series.name, x=left + 24, y=middle + 4)
        left += 34 + _width(series.name)


def _stroke(svg: Element, path: str, series: Series) -> None:
    style = {"stroke_dasharray": _DASHES[series.dash], "stroke_width": 1.3 * series.width}
    style |= {"stroke_linecap": "round", "stroke_linejoin": "round"}
    _add(svg, "path", None, d=path, fill="none", stroke=series.colour, **style)


def _add(svg: Element, tag: str, text: str | None = None, **values: object) -> Element:
    spelt = {
        name.replace("_", "-"): f"{value:.1f}" if isinstance(value, float) else str(value)
        for name, value in values.items()
    }
    child = SubElement(svg, tag, spelt)
    child.text = text and printable(text)
    return child
