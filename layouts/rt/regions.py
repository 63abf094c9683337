"""The map and table of `regions`."""

from collections.abc import Sequence

import numpy as np
from dash import html

from mitooshi.analyses.rt.regions import REGIONS, RegionsParameters
from mitooshi.analyses.rt.wording import amount
from mitooshi.datasets.regions import region_label
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import Column
from mitooshi.layouts.parts.sortable import Cell, Heading, small_curve, sortable_table
from mitooshi.layouts.parts.tile_map import Level, Tile, has_prefectures, tile_map, tint
from mitooshi.layouts.parts.view import KeyFigure, Panel, View, ViewContext
from mitooshi.layouts.rt.shared import MOST_ROWS, number, region_link
from mitooshi.locales.numbers import count, fixed

_STYLES = {
    "rising": (tint(palette.VERMILION, 0.5), "▲"),
    "unclear": (tint(palette.ORANGE, 0.18), "●"),
    "falling": (tint(palette.SKY, 0.5), "▼"),
    "none": (tint(palette.GREY, 0.08), ""),
}


def key_figures(shown: ViewContext[RegionsParameters]) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    counts = dict(summary, none=summary["no_estimate"])
    return [KeyFigure(t(f"regions.trend.{trend}"), count(counts[trend])) for trend in _STYLES]


def blocks(shown: ViewContext[RegionsParameters]) -> Sequence[Panel]:
    mapped = has_prefectures(shown.result.tables["regions"]["region"].tolist())
    return [_map(shown), _table(shown)] if mapped else [_table(shown)]


def _columns(shown: ViewContext[RegionsParameters]) -> list[Column]:
    """Rt and the ends of its interval; with no serial interval, the ratio to the week before."""
    table, growth = (
        shown.result.tables["regions"],
        ("week_ratio", "week_ratio_lower", "week_ratio_upper"),
    )
    return [table[name] for name in (growth if "week_ratio" in table else ("rt", "lower", "upper"))]


def _text(shown: ViewContext[RegionsParameters], key: str, **values: object) -> str:
    area = "regions.chart" if shown.result.summary["measure"] == "rt" else "sentinel.regions"
    return shown.translator(f"{area}.{key}", **values)


def _link(shown: ViewContext[RegionsParameters], region: str) -> str:
    """To the same figure: `rt` would otherwise turn to onset dates where it has them."""
    dated_by = "report" if shown.parameters.method == "infectiousness" else None
    return region_link(shown, "rt", region, dated_by=dated_by)


def _detail(shown: ViewContext[RegionsParameters], row: int) -> str:
    t, table = shown.translator, shown.result.tables["regions"]
    if table["reason"][row]:
        return t(f"regions.reason.{table['reason'][row]}")
    return "–".join(fixed(ends[row]) for ends in _columns(shown)[1:])


def _map(shown: ViewContext[RegionsParameters]) -> Panel:
    t, table = shown.translator, shown.result.tables["regions"]
    levels = {trend: Level(t(f"regions.trend.{trend}"), *style) for trend, style in _STYLES.items()}
    tiles = {
        name: Tile(
            fixed(number(_columns(shown)[0][row])),
            levels[table["trend"][row]],
            _link(shown, name),
            _detail(shown, row),
        )
        for row, name in enumerate(table["region"].tolist())
    }
    return Panel(
        id="map",
        title=_text(shown, "map", day=shown.result.summary["date"]),
        note=t("regions.chart.map_note"),
        tables=("regions",),
        content=tile_map(tiles, list(levels.values()), t),
    )


def _table(shown: ViewContext[RegionsParameters]) -> Panel:
    t, table = shown.translator, shown.result.tables["regions"]
    summary, (centre, lower, _) = shown.result.summary, _columns(shown)
    curves = shown.result.tables["curves"][summary["measure"]].reshape(len(centre), -1)
    order = np.argsort(-centre, kind="stable")

    def cells(row: int) -> list[Cell]:
        name, rt, cases = table["region"][row], centre[row], table["cases_this_week"][row]
        label, mark = t.name(region_label(name)), _STYLES[table["trend"][row]][1]
        curve = small_curve(curves[row], 0.4, 1.8, palette.RT, t("regions.chart.curve"), level=1)
        return [
            Cell(html.A(label, href=_link(shown, name)), row),
            Cell(f"{fixed(number(rt))} {mark}", rt),
            Cell(_detail(shown, row), lower[row]),
            Cell(curve),
            Cell(amount(number(cases), summary), cases),
        ]

    headings = [
        Heading(t("column.region")),
        Heading(t("rt.key.rt" if summary["measure"] == "rt" else "week-ratio.key.week_ratio")),
        Heading(t("rt.chart.interval")),
        Heading(t("regions.chart.curve"), sorts=False),
        Heading(
            t("forecast.chart.site_week" if summary["per_site"] else "rt.key.this_week"),
            on_phone=False,
        ),
    ]
    cut = [t("regions.chart.cut", rows=MOST_ROWS)] if len(order) > MOST_ROWS else []
    return Panel(
        id="table",
        title=t("regions.chart.table"),
        note=" ".join([_text(shown, "table_note"), *cut]),
        tables=("regions", "curves"),
        content=sortable_table("regions", headings, map(cells, order[:MOST_ROWS].tolist())),
    )


VIEW = View(REGIONS, key_figures, blocks)
