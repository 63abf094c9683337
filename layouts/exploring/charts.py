"""The tornado, and the curve on which a threshold is read."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from dash import html

from mitooshi.analyses.core import Table
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.exploring.explorable import Explorable, Explored
from mitooshi.analyses.exploring.wording import (
    figure_label,
    figure_text,
    parameter_label,
    setting_text,
)
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import (
    Part,
    array,
    bars,
    figure,
    letter_widths,
    level,
    line,
    number_axis,
    plain,
    points,
    shade,
    value_axis,
    value_range,
)
from mitooshi.layouts.parts.markup import data
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, Panel

_ROW, _TWO_LINE_ROW = (50, 0.08), (66, 0.22)  # Its height, and the bar's offset as a share of that.
_BAR_HEIGHT, _LONGEST_LABEL = 15, 48
_LETTERS_ACROSS_A_PHONE = 38
_WIDE_ON_A_LOG_SCALE = 30
_DECADES_WITH_TWOS_AND_FIVES = 2.3
_HIGHEST_OVER_LIMIT = 3
_NEAR_AN_EDGE = 0.25


def tornado(analysis: Explorable[Any], result: Explored, t: Translator) -> Chart:
    every, now = result.tables["tornado"], result.summary[result.outcome.name]
    moves = every["swing"] > 0
    rows = {name: column[moves] for name, column in every.items()}
    labels = np.array(list(_row_labels(analysis, rows, t)), dtype=str)
    written = list(map(_on_its_lines, labels))
    row_height, below_label = _TWO_LINE_ROW if "<br>" in "".join(written) else _ROW
    is_span = [".." in tried for tried in rows["values_tried"]]
    traces = []
    for end, colour, pattern in (("lowest", palette.BLUE, ""), ("highest", palette.VERMILION, "/")):
        ends = zip(rows["parameter"], rows[f"{end}_at"], rows[end], is_span, strict=True)
        text = [
            plain(_setting(analysis, name, at, t)) if span and value != now else ""
            for name, at, value, span in ends
        ]
        trace = bars(rows[end] - now, labels, t(f"column.{end}"), colour, orientation="h")
        trace["marker"]["pattern"] = {"shape": pattern, "fillmode": "overlay", "solidity": 0.15}
        trace |= {"base": now, "width": _BAR_HEIGHT / row_height, "offset": below_label}
        trace |= {
            "text": text,
            "cliponaxis": False,
            "textposition": "outside",
            "constraintext": "none",
        }
        hover = [t(figure_text(result.outcome, value)) for value in rows[end].tolist()]
        traces.append(trace | {"hovertext": hover, "hoverinfo": "text+name"})
    low, high = rows["lowest"].min(initial=now), rows["highest"].max(initial=now)
    letters = [max(map(len, trace["text"]), default=0) for trace in traces]
    x = _outcome_axis(analysis, result, (low, high), letters, t)
    shapes = [_upright(now, t("exploring.chart.now", value=figure_text(result.outcome, now)), x)]
    if result.limit is not None and low <= result.limit <= high:
        label = t("exploring.chart.limit", limit=figure_text(result.outcome, result.limit))
        shapes.append(_upright(result.limit, label, x, is_limit=True))
    y: Part = {
        **{"type": "category", "range": [len(labels) - 0.05, -0.85], "fixedrange": True},
        **{"tickvals": list(map(plain, labels)), "ticktext": written},
        **{"ticklabelposition": "inside top", "ticklabeloverflow": "allow", "ticklabelshift": -3},
    }
    note = t("exploring.tornado.ends", finding=result.findings["tornado"])
    if still := [parameter_label(analysis, name) for name in every["parameter"][~moves]]:
        note = t("exploring.tornado.no_effect", finding=note, labels=still)
    margin = {"l": 8, "r": 16, "t": 16, "b": 44}
    return Chart(
        id="tornado",
        title=t("exploring.tornado.title"),
        note=note,
        tables=("tornado",),
        figure=figure(traces, x, y, shapes, barmode="overlay", hovermode="closest", margin=margin),
        height=130 + len(labels) * row_height,
    )


def _on_its_lines(label: str) -> str:
    """A long label would run off a phone's screen."""
    width = sum(letter_widths(label))
    return plain(label).replace("\n", "<br>" if width > _LONGEST_LABEL else ": ")


def _setting(analysis: Explorable[Any], name: str, spelt: str, t: Translator) -> str:
    return t(setting_text(analysis, name, analysis.parameters.parse_one(name, spelt)))


def _row_labels(analysis: Explorable[Any], rows: Table, t: Translator) -> Iterator[str]:
    columns = (rows[name] for name in ("parameter", "values_tried", "lowest_at", "highest_at"))
    for name, tried, *ends in zip(*columns, strict=True):
        is_span = ".." in tried
        low, high = (
            _setting(analysis, name, at, t) for at in (tried.split("..") if is_span else ends)
        )
        key = "exploring.tornado.span" if is_span else "exploring.tornado.options"
        yield t(key, label=parameter_label(analysis, name), low=low, high=high)


def _outcome_axis(
    analysis: Explorable[Any],
    result: Explored,
    span: tuple[float, float],
    letters: list[int],
    t: Translator,
) -> Part:
    """With room for so many `letters` beyond each end: a value cut short would read as another."""
    title, (low, high) = t(figure_label(analysis, result.outcome)), span
    log = bool(low > 0 and high > _WIDE_ON_A_LOG_SCALE * low)
    ends = np.log10([low, high]) if log else np.array([low, high])
    shares = np.clip(np.array(letters) / _LETTERS_ACROSS_A_PHONE, 0.11, 0.35)
    before, after = shares / (1 - shares.sum()) * (np.ptp(ends) or 1)
    ticks = value_axis("", form=result.outcome.form)["tickformat"]
    is_roomy = before + np.ptp(ends) + after < _DECADES_WITH_TWOS_AND_FIVES
    log_ticks: Part = {"dtick": "D2" if is_roomy else 1, "minorloglabels": "complete"}
    log_ticks["tickfont"] = {"size": 11}  # On a phone, 10,000 would touch 20,000.
    return number_axis(
        t("exploring.chart.log", title=title) if log else title,
        **{"type": "log" if log else "linear", "tickformat": ticks, "nticks": 7},
        **(log_ticks if log else {}),
        range=[float(ends[0] - before), float(ends[1] + after)],
    )


def _upright(x: float, label: str, axis: Part, *, is_limit: bool = False) -> Part:
    """Labelled at the top, or a limit at the bottom, so that the two never collide."""
    line = level(0, label, xref="x", x0=x, x1=x, yref="y domain", y0=0, y1=1)
    line["layer"] = "below"  # The rows' labels stand inside the plot.
    line["line"]["dash"] = "dash" if is_limit else "solid"
    along = np.log10(x) if axis["type"] == "log" else x
    side = "right" if along > np.mean(axis["range"]) else "left"  # Where there is room.
    place = {"textposition": "start" if is_limit else "end", "textangle": 0, "xanchor": side}
    line["label"] |= place | {"yanchor": "bottom" if is_limit else "top"}
    return line


def threshold(analysis: Explorable[Any], result: Explored, now: float, t: Translator) -> Chart:
    name, outcome = str(result.asked.solve_for), result.outcome
    curve, found, under = (result.tables[n] for n in ("response", "thresholds", "under_limit"))
    title, current = t(figure_label(analysis, outcome)), result.summary[outcome.name]
    # Beyond its range a model may give billions, which are drawn only as far as they are needed.
    needed = 2 * _HIGHEST_OVER_LIMIT * max(current, result.limit or 0)
    drawn = ~curve["beyond_model"] | (curve["outcome"] <= needed)
    traces = [line(curve["value"][drawn], curve["outcome"][drawn], title, palette.BLUE)]
    top = np.fmax.reduce(curve["outcome"][drawn], initial=current)
    if result.limit is not None:
        label = t("column.limit")
        traces.append(line(curve["value"], curve["limit"], label, palette.LIMIT, "dash", width=1.5))
        highest = curve["limit"].max()
        least = 1.2 * max(np.fmin.reduce(curve["outcome"]), current)
        top = max(min(top, _HIGHEST_OVER_LIMIT * highest), highest, min(least, top))
    label = t("exploring.compare.current_column")
    traces.append(
        points(np.array([now]), np.array([current]), label, size=10, symbol="circle-open")
    )
    ends = curve["value"][[0, -1]].tolist()
    if found["value"].size:
        spelt = [t(setting_text(analysis, name, value)) for value in found["value"].tolist()]
        label = t("exploring.threshold.name")
        marked = points(
            found["value"], found["outcome"], label, palette.VERMILION, size=11, symbol="diamond"
        )
        if len(spelt) == 1:
            side = _side_with_room(found["value"][0], ends, found["holds"][0])
            marked |= {"mode": "markers+text", "text": array(np.array(spelt)), "textposition": side}
            marked["cliponaxis"] = False
        traces.append(marked)
    spans = list(zip(under["value_from"].tolist(), under["value_to"].tolist(), strict=True))
    label = t("exploring.chart.under")
    shapes = [shade(*span, "", name=label, showlegend=span == spans[0]) for span in spans]
    x = number_axis(t(parameter_label(analysis, name)), tickformat=",~r", range=ends)
    y = value_axis(title, form=outcome.form, range=value_range(top))
    return Chart(
        id="threshold",
        title=t("exploring.threshold.title"),
        note=t(result.findings["threshold"]),
        tables=("thresholds", "response", "under_limit"),
        figure=figure(traces, x, y, shapes),
        height=320,
    )


def _side_with_room(value: float, ends: list[float], holds: str) -> str:
    """Off the curve, and never past the chart's edge: 1.962 cut short would read as 62."""
    along = np.interp(value, ends, [0, 1])
    if holds == "below":
        return "top left" if along > _NEAR_AN_EDGE else "bottom right"
    return "top right" if along < 1 - _NEAR_AN_EDGE else "bottom left"


def values_to_try(analysis: Explorable[Any], result: Explored, t: Translator) -> Panel:
    name, found = str(result.asked.solve_for), result.tables["thresholds"]
    buttons = [
        html.Button(
            t(
                "exploring.threshold.use",
                value=setting_text(analysis, name, value),
                outcome=figure_text(result.outcome, outcome),
            ),
            className="button",
            **data(action="use-value", name=name, value=link_text(value)),
        )
        for value, outcome in zip(found["value"].tolist(), found["outcome"].tolist(), strict=True)
    ]
    title = t("exploring.threshold.try", label=parameter_label(analysis, name))
    return Panel(id="try", title=title, tables=(), content=html.Div(buttons, className="tool-row"))
