"""The map and the table of who is closest to full, for `bed-forecast`."""

from bisect import bisect_right
from typing import Any

import numpy as np
from dash import html

from mitooshi.analyses.beds.forecast_findings import chance_text
from mitooshi.analyses.beds.forecast_parameters import BedForecastParameters
from mitooshi.analyses.core import Table, where
from mitooshi.datasets.regions import region_label
from mitooshi.layouts.beds.shared import given_values, whole
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.sortable import Cell, Heading, sortable_table
from mitooshi.layouts.parts.tile_map import Level, Tile, has_prefectures, tile_map, tint
from mitooshi.layouts.parts.view import Panel, ViewContext
from mitooshi.locales import message
from mitooshi.locales.numbers import UNKNOWN
from mitooshi.models.beds.occupancy import WARDS

Forecast = ViewContext[BedForecastParameters]
Row = dict[str, Any]

_BOUNDS = (0.2, 0.5, 1.0)
_LEVELS = (
    ("low", tint(palette.SKY, 0.2), ""),
    ("raised", tint(palette.ORANGE, 0.25), "△"),
    ("half", tint(palette.ORANGE, 0.6), "▲"),
    ("full", tint(palette.VERMILION, 0.6), "▲▲"),
)
_KEPT = ("dataset", "series", "as_of", "horizon", "severe_definition", "case_forecast")


def rows_of(table: Table) -> list[Row]:
    columns = (column.tolist() for column in table.values())
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]


def chance_or_dash(chance: float) -> str:
    return UNKNOWN if np.isnan(chance) else chance_text(chance)


def region_blocks(shown: Forecast) -> list[Panel]:
    """A ward with no beds has no map, and gets a table only if no ward has any."""
    name = "outlook" if shown.parameters.every_region else "regions"
    if name not in shown.result.tables:
        return []
    ahead = where(shown.result.tables[name], horizon_days=int(shown.parameters.horizon))
    wards = {target: rows_of(where(ahead, target=target)) for target in WARDS}
    with_beds = {
        target: rows for target, rows in wards.items() if any(row["beds"] > 0 for row in rows)
    }
    listed = wards if shown.parameters.every_region or not with_beds else with_beds
    maps = [
        _map(shown, name, target, rows)
        for target, rows in with_beds.items()
        if has_prefectures([row["region"] for row in rows])
    ]
    return maps + [_table(shown, name, target, rows) for target, rows in listed.items() if rows]


def _address(shown: Forecast, region: str) -> str:
    values = given_values(shown.parameters, _KEPT)
    return shown.translator.link("bed-forecast", **values, region=region)


def _definitions(shown: Forecast, rows: list[Row]) -> str:
    used = dict.fromkeys(filter(None, (row["severe_definition"] for row in rows)))
    names = [message(f"data.severe.{name}") for name in used]
    return shown.translator("bed-forecast.chart.definitions", names=names) if names else ""


def _map(shown: Forecast, table: str, target: str, rows: list[Row]) -> Panel:
    t = shown.translator
    levels = [
        Level(t(f"bed-forecast.level.{name}"), colour, mark) for name, colour, mark in _LEVELS
    ]
    tiles = {
        row["region"]: Tile(
            # Rounded down, so that no tile reads 100% in the colour of less.
            f"{int(100 * row['occupancy'])}%",
            levels[bisect_right(_BOUNDS, row["occupancy"])],
            _address(shown, row["region"]),
            t("bed-forecast.key.full", chance=chance_text(row["chance_full"])),
        )
        for row in rows
        if row["beds"] > 0
    }
    return Panel(
        id=f"map_{target}",
        title=t(f"bed-forecast.chart.map_{target}", day=max(row["date"] for row in rows)),
        note=_definitions(shown, rows) or t("bed-forecast.chart.map_note"),
        tables=(table,),
        content=tile_map(tiles, levels, t),
    )


def _table(shown: Forecast, table: str, target: str, rows: list[Row]) -> Panel:
    t = shown.translator

    def cells(row: Row) -> list[Cell]:
        name, share = t.name(region_label(row["region"])), row["occupancy"]
        chances = (row["chance_half_full"], row["chance_full"])
        return [
            Cell(html.A(name, href=_address(shown, row["region"])), name),
            *(Cell(whole(row[key]), row[key]) for key in ("patients_now", "median")),
            Cell(f"{whole(row['lower'])}–{whole(row['upper'])}"),
            Cell(whole(row["beds"]), row["beds"]),
            Cell(UNKNOWN if np.isnan(share) else f"{int(100 * share)}%", share),
            *(Cell(chance_or_dash(chance), chance) for chance in chances),
        ]

    headings = [
        Heading(t("column.region")),
        Heading(t("bed-forecast.column.patients_now"), on_phone=False),
        Heading(t("bed-forecast.column.median")),
        Heading(t("bed-forecast.chart.range"), sorts=False, on_phone=False),
        Heading(t("hospitals.column.beds"), on_phone=False),
        Heading(t("bed-forecast.column.occupancy")),
        Heading(t("bed-forecast.column.chance_half_full"), on_phone=False),
        Heading(t("bed-forecast.column.chance_full")),
    ]
    rows = sorted(rows, key=lambda row: (-np.nan_to_num(row["occupancy"], nan=-1), -row["median"]))
    return Panel(
        id=f"regions_{target}",
        title=t(f"bed-forecast.chart.regions_{target}", days=shown.parameters.horizon),
        note=_definitions(shown, rows),
        tables=(table,),
        content=sortable_table(f"beds-{target}", headings, map(cells, rows)),
    )
