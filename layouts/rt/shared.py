"""Chart parts that the tabs of Rt have in common."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mitooshi.analyses.core import Result, Table
from mitooshi.analyses.rt.parameters import assumed_delays, usual_delays
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import (
    Column,
    Figure,
    Part,
    band,
    bars,
    date_axis,
    figure,
    level,
    line,
    points,
    value_axis,
    value_range,
)
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import KeyFigure, ViewContext
from mitooshi.layouts.sentinel.marks import site_change
from mitooshi.locales.numbers import fixed
from mitooshi.models.arrays import ONE_DAY

MOST_ROWS = 100  # A longer table would hold up the browser.
SPAN_DAYS = {"quarter": 91, "half_year": 182, "year": 365}
REPORTED = palette.translucent(palette.CASES, 0.45)
LATER_BARS = (palette.translucent(palette.LATER, 0.7), "/")


class Window:
    """The days in view, and y axes that fit what falls within them."""

    def __init__(self, t: Translator, first: np.datetime64, last: np.datetime64) -> None:
        self.first, self.last = first, last
        ends = [str(first - ONE_DAY), str(last + ONE_DAY)]
        self.x = date_axis(t, range=ends, uirevision=str(ends))

    def of(self, table: Table | None, column: str) -> Column:
        if table is None:
            return np.zeros(0)
        return np.asarray(
            table[column][(table["date"] >= self.first) & (table["date"] <= self.last)]
        )


def span_window(t: Translator, span: str, days: Column, *beyond: Table | None) -> Window:
    """The chosen span of `days`, and on to the end of any table that runs past them."""
    first = max(days[0], days[-1] - SPAN_DAYS[span] * ONE_DAY) if span in SPAN_DAYS else days[0]
    ends = [table["date"].max() for table in beyond if table and len(table["date"])]
    return Window(t, first, max([days[-1], *ends]))


def fitted_axis(
    title: str, *values: Column | float, form: str = "count", log: bool = False, floor: float = 1
) -> Part:
    return value_axis(title, form=form, log=log, range=value_range(*values, log=log, floor=floor))


def second_axis(title: str, first: Part, factor: float) -> Part:
    """At the right, in another unit, so that daily and weekly counts stand at the same height."""
    beside: Part = {"overlaying": "y", "side": "right", "showgrid": False, "tickmode": "auto"}
    return value_axis(title, range=[0, factor * first["range"][1]], **beside)


def held(result: Result, *names: str) -> tuple[str, ...]:
    """Those of these tables that the result has."""
    return tuple(name for name in names if name in result.tables)


def curve_with_band(
    table: Table, column: str, name: str, colour: str, dash: str = "solid"
) -> list[Part]:
    ends = (table["date"], table["lower"], table["upper"])
    return [
        band(*ends, name, colour, showlegend=False, legendgroup=name),
        line(table["date"], table[column], name, colour, dash, legendgroup=name),
    ]


def later_bars(t: Translator, result: Result) -> list[Part]:
    later = result.tables.get("later")
    return [bars(later["date"], later["cases"], t("rt.chart.later"), *LATER_BARS)] if later else []


def overlaid_bars(
    traces: Sequence[Part], window: Window, y: Part, shown: ViewContext[Any], **layout: Any
) -> Figure:
    """Counts as bars that touch, under any curves."""
    marks = site_change(shown.translator, shown.result, window.first)
    return figure(traces, window.x, y, marks, bargap=0, barmode="overlay", **layout)


def later_points(t: Translator, later: Table | None, column: str) -> list[Part]:
    if later is None:
        return []
    style = {"symbol": "circle-open", "size": 9}
    return [points(later["date"], later[column], t("rt.chart.later"), palette.GREY, **style)]


def rule(day: object, dash: str = "solid") -> Part:
    """A vertical line."""
    return {
        "type": "line",
        **{"xref": "x", "x0": str(day), "x1": str(day), "yref": "y domain", "y0": 0, "y1": 1},
        "line": {"color": palette.LIMIT, "width": 1, "dash": dash},
    }


def rt_one() -> Part:
    drawn = level(1, "Rt = 1")
    drawn["label"] |= {"textposition": "end", "xanchor": "right", "yanchor": "top"}
    return drawn


def count_unit(t: Translator, summary: Mapping[str, Any], period: str = "") -> str:
    """By default, for the period of one count."""
    period = period or ("day" if summary["step_days"] == 1 else "week")
    return t(f"forecast.chart.site_{period}" if summary["per_site"] else f"rt.chart.per_{period}")


def least_height(summary: Mapping[str, Any]) -> float:
    """Of an axis of cases, so that a case or two does not look like a wave."""
    return 0.1 if summary["per_site"] else 5


def with_interval(
    t: Translator, label: str, summary: Mapping[str, Any], keys: Sequence[str]
) -> KeyFigure:
    """From the summary's keys for a value and the two ends of its interval."""
    value, lower, upper = (summary[key] for key in keys)
    ends = "" if lower is None else t("rt.key.interval", lower=fixed(lower), upper=fixed(upper))
    return KeyFigure(label, fixed(value), ends)


def number(value: Any) -> float | None:
    """A table's cell as the number formats take it."""
    return None if np.isnan(value) else float(value)


def region_link(shown: ViewContext[Any], page: str, region: str, **more: object) -> str:
    """A page for one region, with the settings on show."""
    p = shown.parameters
    usual = p.defaults() | (usual_delays(p.pathogen) if p.pathogen else assumed_delays(p.si_mean))
    changed = {name: value for name, value in p if value != usual[name]}
    return shown.translator.link(page, **changed | {"region": region} | more)
