"""The table of `this-week`."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import known, where
from mitooshi.analyses.sentinel.this_week import (
    THIS_WEEK,
    WORTH_WATCHING,
    ThisWeekParameters,
    is_continuing,
    next_chance,
)
from mitooshi.analyses.shared.sentinel.levels import usual_levels
from mitooshi.datasets.diseases import is_overdue, series_label
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.sortable import Cell, Heading, small_curve, sortable_table
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import KeyFigure, Panel, View, ViewContext
from mitooshi.locales.numbers import UNKNOWN, count, fixed

_Shown = ViewContext[ThisWeekParameters]
_Row = dict[str, Any]
_MOST_ROWS = 100
_ARROWS = {"rising": "▲", "steady": "", "falling": "▼"}


def key_figures(shown: _Shown) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    return [
        KeyFigure(t(f"this-week.key.{name}"), count(summary[name]), t(f"this-week.key.{name}_is"))
        for name in ("warning", "advisory", "watch", "rising")
    ]


def blocks(shown: _Shown) -> Sequence[Panel]:
    t, summary, table = shown.translator, shown.result.summary, shown.result.tables["diseases"]
    earlier = shown.result.tables["earlier_years"]
    years = sorted(set(earlier["year"][~np.isnan(earlier["rate"])].tolist()), reverse=True)
    rows = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
    headings = [
        Heading(t("this-week.column.series")),
        Heading(t("this-week.chart.rate")),
        Heading(t("this-week.column.level"), on_phone=False),
        Heading(t("this-week.chart.direction"), on_phone=False),
        Heading(t("this-week.chart.chance")),
        Heading(t("this-week.chart.recent"), sorts=False, on_phone=False),
        *(Heading(str(year), on_phone=year == years[0]) for year in years),
    ]
    cells = (_cells(shown, *numbered, years) for numbered in enumerate(rows[:_MOST_ROWS]))
    return [
        Panel(
            id="diseases",
            title=t("this-week.chart.title", week=summary["week"], day=summary["date"]),
            note=t("this-week.chart.note"),
            tables=("diseases", "earlier_years", "recent"),
            content=html.Div(
                [*overdue_note(shown), sortable_table("diseases", headings, cells)],
                className="this-week",
            ),
        )
    ]


def overdue_note(shown: _Shown) -> list[Component]:
    """Here and not in the result, which is cached and must not depend on today."""
    t, summary, today = shown.translator, shown.result.summary, date.today()
    newest = summary["is_newest"] and shown.result.data.origin == "public"
    if not (newest and is_overdue(summary["date"], today)):
        return []
    words = t("this-week.chart.old", days=(today - summary["date"]).days)
    return [
        html.P([words, " ", html.A(t("data.weekly.update"), href=t.link("data"))], className="old")
    ]


def leading_diseases(shown: _Shown, most: int) -> Component:
    """The first of the list, each with its rate, level and recent weeks."""
    t, table = shown.translator, shown.result.tables["diseases"]
    rows = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]

    def item(row: _Row) -> Component:
        rate = html.Div([html.Strong(fixed(known(row["rate"]))), _direction(t, row)])
        return html.Li([_name(shown, row), rate, _curve(shown, row), html.Div(_level(t, row))])

    return html.Ul(list(map(item, rows[:most])), className="leading-diseases")


def chance_text(chance: float) -> str:
    """To the nearest 5%, which is as far as the record bears it out."""
    if np.isnan(chance):
        return UNKNOWN
    return "<5%" if chance < 0.05 else ">95%" if chance > 0.95 else f"{5 * round(20 * chance)}%"


def _cells(shown: _Shown, rank: int, row: _Row, years: Sequence[int]) -> list[Cell]:
    t, earlier = shown.translator, where(shown.result.tables["earlier_years"], series=row["series"])
    rates = dict(zip(earlier["year"].tolist(), earlier["rate"], strict=True))
    arrow = html.Span(_ARROWS.get(row["direction"], ""), className=f"on-phone {row['direction']}")
    badge = html.Div(
        _level(t, row) if row["attention"] or row["in_season"] else "", className="on-phone"
    )
    change = row["rate"] / row["rate_last_week"] if row["rate_last_week"] > 0 else None
    return [
        Cell(html.Div([_name(shown, row), badge]), rank),
        Cell(html.Span([arrow, html.Strong(fixed(known(row["rate"])))]), row["rate"]),
        Cell(_level(t, row), row["rate"] / row["warning_level"]),
        Cell(_direction(t, row), change),
        Cell(_chances(t, row), next_chance(row)),
        Cell(_curve(shown, row)),
        *(Cell(fixed(known(rates[year])), rates[year]) for year in years),
    ]


def _name(shown: _Shown, row: _Row) -> Component:
    t, p, series = shown.translator, shown.parameters, row["series"]
    name = t.name(series_label(series))
    if np.isnan(row["rate"]):
        return html.Span(name)
    levels = p.levels_of(series)
    own = {} if levels == usual_levels(series) else {"alert_levels": levels}
    values = {"dataset": p.dataset, "region": p.region, "as_of": shown.result.summary["date"]}
    return html.A(name, href=t.link("forecast", series=series, model=p.model, **values, **own))


def _level(t: Translator, row: _Row) -> Component:
    if np.isnan(row["rate"]):
        name = "no_report"
    elif row["level"] == "none" and row["in_season"]:
        name = "season"
    elif is_continuing(row):
        name = "continuing"
    else:
        name = row["level"] or "undefined"
    return html.Span(t(f"this-week.level.{name}"), className=f"level {name}")


def _direction(t: Translator, row: _Row) -> Component | str:
    if (name := row["direction"]) is None:
        return UNKNOWN
    before = f"({fixed(row['rate_last_week'])})"
    words = html.Span(f"{_ARROWS[name]} {t(f'this-week.direction.{name}')}", className=name)
    return html.Span([words, " ", html.Small(before)])


def _chances(t: Translator, row: _Row) -> Component | str:
    lines = [
        html.Div(
            t(f"this-week.chart.{name}", chance=chance_text(chance)),
            title=f"≥ {row[f'{name}_level']:g}",
            className="likely" if chance >= WORTH_WATCHING else "",
        )
        for name in ("advisory", "warning")
        if not np.isnan(chance := row[f"{name}_chance"]) and row["level"] not in (name, "warning")
    ]
    return html.Div(lines) if lines else UNKNOWN


def _curve(shown: _Shown, row: _Row) -> Component:
    rates = where(shown.result.tables["recent"], series=row["series"])["rate"]
    level = known(row["warning_level"])
    highest = np.fmax.reduce(rates, initial=level or 0.1)
    label = shown.translator("this-week.chart.recent")
    return small_curve(rates, 0, float(highest), palette.CASES, label, level)


VIEW = View(THIS_WEEK, key_figures, blocks)
