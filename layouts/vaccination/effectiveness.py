"""The charts of `vaccine-effectiveness`."""

from collections.abc import Iterator, Sequence

import numpy as np
from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Table, known, stack, where
from mitooshi.analyses.vaccination import published
from mitooshi.analyses.vaccination.effectiveness import EFFECTIVENESS, UNKNOWN_RULES
from mitooshi.analyses.vaccination.effectiveness_parameters import (
    OVERALL,
    EffectivenessParameters,
    stratum_label,
)
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import (
    Part,
    array,
    band,
    date_axis,
    figure,
    letter_widths,
    line,
    number_axis,
    plain,
    points,
    value_axis,
)
from mitooshi.layouts.parts.markup import table
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.locales.numbers import count, percent

Page = ViewContext[EffectivenessParameters]

_KEY = "vaccine-effectiveness"
_COLOURS = {1: palette.ORANGE, 2: palette.VACCINATED}
_SYMBOLS = {1: "diamond", 2: "circle"}
_TRUTHS = {1: (_COLOURS[1], "dot"), 2: (_COLOURS[2], "dash")}
_MOST_ROWS = 40
_MOST_LISTED = 8
_LONGEST_LABEL = 20


def key_figures(shown: Page) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    figures = [
        KeyFigure(t(f"{_KEY}.dose.{dose}"), percent(known(row["ve"][0])), _limits(t, row, 0))
        for dose in reversed(_doses(shown))
        for row in [where(shown.result.tables["overall"], dose=dose)]
    ]
    unknown = summary["unknown_cases"]
    detail = t(f"{_KEY}.key.unknown", cases=count(unknown)) if unknown else ""
    return [*figures, KeyFigure(t(f"{_KEY}.key.cases"), count(summary["known_cases"]), detail)]


def blocks(shown: Page) -> Sequence[Chart | Panel]:
    tables = shown.result.tables
    items: list[Chart | Panel] = [_forest(shown)]
    if "windows" in tables:
        if np.ptp(tables["windows"]["date"]):
            items.append(_over_time(shown))
        items += [_expected(shown, dose) for dose in _doses(shown)]
    if "unknown_status" in tables:
        items.append(_unknown(shown))
    if any(tables["estimates"]["reason"]):
        items.insert(1, _shortfalls(shown))
    return items


def published_table(t: Translator) -> Sequence[Component]:
    columns = [t(f"{_KEY}.published.{sex}_{dose}") for sex in published.SEXES for dose in (1, 2)]
    rows = [
        (age, *(f"{ve:.1f} ({lower:.1f}–{upper:.1f})" for ve, lower, upper in cells))
        for age, cells in published.ESTIMATES.items()
    ]
    return [
        html.H3(t(f"{_KEY}.published.title")),
        html.P(t(f"{_KEY}.published.note")),
        table([t(f"{_KEY}.published.age"), *columns], rows),
    ]


def _doses(shown: Page) -> list[int]:
    return list(map(int, shown.result.tables["overall"]["dose"]))


def _limits(t: Translator, rows: Table, row: int) -> str:
    """The interval, or the one limit that there is, or why there is none."""
    lower, upper = (known(rows[name][row]) for name in ("lower", "upper"))
    if not (reason := rows["reason"][row]):
        return t(f"{_KEY}.key.interval", lower=percent(lower), upper=percent(upper))
    why = t(f"{_KEY}.reason.{reason}")
    if lower is not None:
        return t(f"{_KEY}.key.at_least", reason=why, limit=percent(min(lower, 0.999)))
    if upper is not None:
        return t(f"{_KEY}.key.at_most", reason=why, limit=percent(upper))
    return t(f"{_KEY}.key.none", reason=why)


def _ve_range(rows: Table) -> list[float]:
    """Every estimate is in view, however negative. A limit below −100% runs off the edge."""
    lows = np.concatenate([[0], rows["ve"], rows["upper"], np.maximum(rows["lower"], -1)])
    low = float(np.nanmin(lows))
    return [low - 0.03 * (1 - low), 1 + 0.03 * (1 - low)]


def _truth(shown: Page) -> Iterator[tuple[int, float, str]]:
    if truth := shown.result.tables.get("truth"):
        for dose, value in zip(truth["dose"], truth["true_ve"], strict=True):
            yield int(dose), float(value), shown.translator(f"{_KEY}.chart.truth_{dose}")


def _forest(shown: Page) -> Chart:
    t, tables, doses = shown.translator, shown.result.tables, _doses(shown)
    rows, strata = tables["estimates"], len(tables["estimates"]["dose"]) // len(doses)
    if strata > 1:
        first = {name: column[: _MOST_ROWS * len(doses)] for name, column in rows.items()}
        rows = stack(tables["overall"], first)
    names = [t.name(stratum_label(str(name))) for name in rows["stratum"][:: len(doses)]]
    ends = np.array([len(names) - 0.4, -0.6])
    traces = [
        _intervals(t, where(rows, dose=dose), names, 0.32 * (dose - np.mean(doses)))
        for dose in doses
    ]
    traces += [
        line(np.full(2, value), ends, label, *_TRUTHS[dose], width=1.5, hoverinfo="skip")
        for dose, value, label in _truth(shown)
    ]
    zero = {
        "showgrid": True,
        "gridcolor": palette.GRID,
        "zeroline": True,
        "zerolinecolor": palette.GREY,
    }
    x = number_axis(t(f"{_KEY}.column.ve"), tickformat="~p", range=_ve_range(rows), **zero)
    y = {
        "range": ends.tolist(),
        "tickvals": list(range(len(names))),
        "ticktext": [plain(_shortened(name)) for name in names],
        "zeroline": False,
        "gridcolor": palette.GRID,
        "automargin": True,
    }
    cut = t(f"{_KEY}.chart.first_rows", number=_MOST_ROWS) if strata > _MOST_ROWS else ""
    return Chart(
        id="forest",
        title=t(f"{_KEY}.chart.forest"),
        note=t(f"{_KEY}.chart.forest_note" if strata > 1 else f"{_KEY}.chart.lines") + cut,
        tables=tuple(name for name in ("estimates", "overall", "truth") if name in tables),
        figure=figure(traces, x, y, hovermode="closest", showlegend=True),
        height=150 + len(names) * (30 if len(names) > 8 else 44),
    )


def _shortened(name: str) -> str:
    """A long label would squeeze the plot on a phone."""
    widths = np.cumsum(letter_widths(name))
    fits = int(np.searchsorted(widths, _LONGEST_LABEL, side="right"))
    return name if fits == len(name) else name[: fits - 1] + "…"


def _intervals(t: Translator, rows: Table, names: list[str], offset: float) -> Part:
    dose, ve = int(rows["dose"][0]), rows["ve"]
    reach = {"array": array(rows["upper"] - ve), "arrayminus": array(ve - rows["lower"])}
    hover = [
        plain(f"{name}: {percent(known(ve[row]))}") + f"<br>{_limits(t, rows, row)}"
        for row, name in enumerate(names)
    ]
    return points(
        ve,
        np.arange(len(ve)) + offset,
        t(f"{_KEY}.dose.{dose}"),
        _COLOURS[dose],
        size=8,
        symbol=_SYMBOLS[dose],
        error_x={"type": "data", "color": _COLOURS[dose], "thickness": 1.8, "width": 0, **reach},
        hovertext=hover,
        hoverinfo="text+name",
    )


def _shortfalls(shown: Page) -> Panel:
    t, rows = shown.translator, shown.result.tables["estimates"]
    items = [
        html.Li(
            t(
                f"{_KEY}.chart.shortfall",
                stratum=stratum_label(str(rows["stratum"][row])),
                dose=t(f"{_KEY}.dose.{rows['dose'][row]}"),
                why=_limits(t, rows, row),
            )
        )
        for row in np.flatnonzero(rows["reason"])[:_MOST_LISTED]
    ]
    more = np.count_nonzero(rows["reason"]) - len(items)
    note = t(f"{_KEY}.chart.more_shortfalls", number=more) if more else ""
    title = t(f"{_KEY}.chart.shortfalls")
    return Panel(
        id="shortfalls", title=title, note=note, tables=("estimates",), content=html.Ul(items)
    )


def _about_stratum(shown: Page, title: str) -> str:
    stratum = shown.parameters.stratum or OVERALL
    if stratum == OVERALL:
        return title
    return shown.translator(f"{_KEY}.chart.of_stratum", title=title, stratum=stratum_label(stratum))


def _over_time(shown: Page) -> Chart:
    t, windows = shown.translator, shown.result.tables["windows"]
    chosen = shown.parameters.stratum if shown.parameters.stratum in windows["stratum"] else OVERALL
    rows, traces = where(windows, stratum=chosen), []
    for dose in _doses(shown):
        part, name, colour = where(rows, dose=dose), t(f"{_KEY}.dose.{dose}"), _COLOURS[dose]
        marker = {"symbol": _SYMBOLS[dose], "size": 6}
        traces += [
            band(part["date"], part["lower"], part["upper"], name, colour, showlegend=False),
            line(part["date"], part["ve"], name, colour, mode="lines+markers", marker=marker),
        ]
    ends = rows["date"][[0, -1]]
    traces += [
        line(ends, np.full(2, value), label, *_TRUTHS[dose], width=1.5)
        for dose, value, label in _truth(shown)
    ]
    zero: Part = {"zeroline": True, "zerolinecolor": palette.GREY}
    y = value_axis(t(f"{_KEY}.column.ve"), form="share", range=_ve_range(rows), **zero)
    days = int((rows["date"][0] - rows["start"][0]).astype(int)) + 1
    return Chart(
        id="windows",
        title=_about_stratum(shown, t(f"{_KEY}.chart.windows")),
        note=t(f"{_KEY}.chart.windows_note", days=days),
        tables=("windows",),
        figure=figure(traces, date_axis(t), y, showlegend=True),
    )


def _expected(shown: Page, dose: int) -> Chart:
    t, rows = shown.translator, where(shown.result.tables["expected"], dose=dose)
    day, daily = rows["date"], shown.result.summary["step_days"] == 1
    traces = [
        line(
            day,
            rows["unprotected"],
            t(f"{_KEY}.column.unprotected"),
            palette.PALE,
            "dash",
            width=1.5,
        ),
        line(day, rows["expected"], t(f"{_KEY}.column.expected"), _COLOURS[dose], width=2),
        points(day, rows["observed"], t(f"{_KEY}.column.observed"), size=3 if daily else 5),
    ]
    y = value_axis(t(f"{_KEY}.chart.per_day" if daily else f"{_KEY}.chart.per_week"))
    return Chart(
        id=f"expected-{dose}",
        title=_about_stratum(shown, t(f"{_KEY}.chart.expected_{dose}")),
        tables=("expected",),
        figure=figure(traces, date_axis(t, nticks=5), y),
        wide=len(_doses(shown)) == 1,
    )


def _unknown(shown: Page) -> Panel:
    t, moved, doses = shown.translator, shown.result.tables["unknown_status"], _doses(shown)
    rows = [
        (
            t(f"{_KEY}.parameter.unknown.choice.{rule}"),
            *(percent(known(ve)) for ve in where(moved, unknown=rule)["ve"]),
        )
        for rule in UNKNOWN_RULES
    ]
    header = [t(f"{_KEY}.column.unknown"), *(t(f"{_KEY}.dose.{dose}") for dose in doses)]
    return Panel(
        id="unknown",
        title=t(f"{_KEY}.chart.unknown"),
        note=t(f"{_KEY}.chart.unknown_note"),
        tables=("unknown_status",),
        content=table(header, rows),
    )


VIEW = View(
    EFFECTIVENESS,
    key_figures,
    blocks,
    more_method=published_table,
    examples={"recover": {"dataset": "sample", "true_ve": 0.6, "true_ve_one_dose": 0.3}},
)
