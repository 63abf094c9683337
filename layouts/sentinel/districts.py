"""The map, heat map and tables of `districts`."""

from collections.abc import Callable, Sequence

import numpy as np
from dash.development.base_component import Component

from mitooshi.analyses.core import known, where
from mitooshi.analyses.sentinel.districts import DISTRICTS, DistrictsParameters
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.regions import region_label
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import array, date_axis, figure, number_axis, plain
from mitooshi.layouts.parts.outline_map import outline_map
from mitooshi.layouts.parts.sortable import Cell, Heading, sortable_table
from mitooshi.layouts.parts.tile_map import Level, Tile, grid_map, has_prefectures, tile_map, tint
from mitooshi.layouts.parts.view import Chart, KeyFigure, Panel, View, ViewContext
from mitooshi.locales.numbers import count, fixed
from mitooshi.models.arrays import Floats

_Context = ViewContext[DistrictsParameters]
MARKS = {"warning": "▲▲", "advisory": "▲", "none": "", None: ""}
_COLOURS = {
    "warning": tint(palette.VERMILION, 0.6),
    "advisory": tint(palette.ORANGE, 0.35),
    "none": tint(palette.SKY, 0.12),
    None: "transparent",
}
_MOST_ROWS = 60  # In the heat map and in the table of every disease. The downloads hold all.


def key_figures(shown: _Context) -> Sequence[KeyFigure]:
    t, summary = shown.translator, shown.result.summary
    names = ("at_warning", "new_warnings", "at_advisory")
    tallies = [KeyFigure(t(f"districts.key.{name}"), count(summary[name])) for name in names]
    return [*tallies, KeyFigure(t("districts.key.rate"), fixed(summary["rate"]))]


def blocks(shown: _Context) -> Sequence[Chart | Panel]:
    if not shown.result.summary["districts"]:
        return []
    return [_map(shown), _heat_map(shown), _by_disease(shown)]


def level_map(shown: _Context, href: Callable[[str], str | None] = lambda _: None) -> Component:
    """`href` may give a region's tile another link than the usual."""
    t, p, table = shown.translator, shown.parameters, shown.result.tables["districts"]
    levels = {
        name: Level(t(f"districts.level.{name or 'unknown'}"), colour, MARKS[name])
        for name, colour in _COLOURS.items()
    }
    same = {"dataset": p.dataset, "series": p.series, "as_of": p.as_of}
    tiles = {
        name: Tile(
            fixed(known(table["rate"][row])),
            levels[table["level"][row]],
            href(name)
            or t.link("districts" if table["has_parts"][row] else "seasons", **same, region=name),
            t(f"districts.change.{change}") if (change := table["change"][row]) else "",
        )
        for row, name in enumerate(table["region"].tolist())
    }
    places, outlines = {}, _outlines(shown)
    if "tile_row" in table and not outlines:
        at = np.column_stack(
            [table[name] - table[name].min() + 1 for name in ("tile_row", "tile_column")]
        )
        places = {
            name: (int(row), int(column)) for name, (row, column) in zip(tiles, at, strict=True)
        }
    legend = list(levels.values()) if p.alert_levels else []
    if has_prefectures(list(tiles)) and not (places or outlines):
        return tile_map(tiles, legend, t)
    return grid_map(tiles, places, legend, t, outline_map(outlines, tiles, t) if outlines else None)


def _map(shown: _Context) -> Panel:
    t, p, outlines = shown.translator, shown.parameters, "outlines" in shown.result.tables
    return Panel(
        id="map",
        title=t(
            "districts.chart.map",
            disease=series_label(p.series or ""),
            day=shown.result.summary["date"],
        ),
        note=t("districts.chart." + ("outlines_note" if outlines else "map_note")),
        tables=("districts",),
        content=level_map(shown),
    )


def _outlines(shown: _Context) -> dict[str, list[Floats]]:
    outlines: dict[str, list[Floats]] = {}
    if table := shown.result.tables.get("outlines"):
        region, ring = table["region"], table["ring"]
        starts = np.flatnonzero((region[1:] != region[:-1]) | (ring[1:] != ring[:-1])) + 1
        rings = np.split(np.column_stack([table["x"], table["y"]]), starts)
        for name, points in zip(region[[0, *starts]].tolist(), rings, strict=True):
            outlines.setdefault(name, []).append(points)
    return outlines


def _highest(shown: _Context) -> list[int]:
    """The rows on show, in the file's order."""
    rates = np.nan_to_num(shown.result.tables["districts"]["rate"], nan=-1)
    return sorted(np.argsort(-rates, kind="stable")[:_MOST_ROWS].tolist())


def _note(shown: _Context, key: str) -> str:
    cut = shown.translator("districts.chart.cut", most=_MOST_ROWS)
    return shown.translator(key) + (
        f" {cut}" if shown.result.summary["districts"] > _MOST_ROWS else ""
    )


def _heat_map(shown: _Context) -> Chart:
    t, rows, number = shown.translator, _highest(shown), shown.result.summary["districts"]
    weeks = {
        name: column.reshape(number, -1)[rows]
        for name, column in shown.result.tables["weeks"].items()
    }
    cells = {
        "type": "heatmap",
        "x": array(weeks["date"][0]),
        "y": [plain(t.name(region_label(name))) for name in weeks["region"][:, 0].tolist()],
        "z": [list(map(known, row)) for row in weeks["rate"]],
        "text": [[MARKS[level] for level in row] for row in weeks["level"]],
        "texttemplate": "%{text}",
        "textfont": {"color": palette.INK, "size": 9},
        "colorscale": [[0, "#FFFFFF"], [1, palette.ORANGE]],
        "colorbar": {"thickness": 10},
        "hovertemplate": "%{y} %{x}: %{z:.2f}<extra></extra>",
        **{"xgap": 1, "ygap": 1, "zmin": 0},
    }
    y = number_axis("", type="category", autorange="reversed", dtick=1)
    return Chart(
        id="weeks",
        title=t("districts.chart.weeks"),
        note=_note(shown, "districts.chart.weeks_note"),
        tables=("weeks",),
        figure=figure([cells], date_axis(t), y, hovermode="closest"),
        height=110 + 17 * len(rows),
    )


def _by_disease(shown: _Context) -> Panel:
    t, table = shown.translator, shown.result.tables["by_disease"]
    diseases = list(dict.fromkeys(table["series"].tolist()))
    names = shown.result.tables["districts"]["region"][_highest(shown)].tolist()
    headings = [Heading(t("column.region"))]
    headings += [
        Heading(t.name(series_label(name)), on_phone=at < 2) for at, name in enumerate(diseases)
    ]

    def cells(rank: int, name: str) -> list[Cell]:
        own = where(table, region=name)
        held = dict(
            zip(own["series"].tolist(), zip(own["rate"], own["level"], strict=True), strict=True)
        )
        return [
            Cell(t.name(region_label(name)), rank),
            *(_cell(*held.get(it, (np.nan, None))) for it in diseases),
        ]

    return Panel(
        id="by-disease",
        title=t("districts.chart.by_disease"),
        note=_note(shown, "districts.chart.by_disease_note"),
        tables=("by_disease",),
        content=sortable_table("by-disease", headings, (cells(*row) for row in enumerate(names))),
    )


def _cell(rate: float, level: str | None) -> Cell:
    return Cell(f"{MARKS[level]}\N{NO-BREAK SPACE}{fixed(known(rate))}".strip(), rate)


VIEW = View(DISTRICTS, key_figures, blocks)
