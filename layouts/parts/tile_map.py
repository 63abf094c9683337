"""Japan's prefectures as tiles of one size, each a link that shows a figure."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from mitooshi.datasets.regions import PREFECTURES, region_label
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.markup import aria
from mitooshi.layouts.parts.translator import Translator

# A bar marks where a name may break on a phone.
_GRID = """
. . . . . . . . . . Hok|kaido
. . . . . . . . . . Ao|mori
. . . . . . . . . Akita Iwate
. . . . . . . . . Yama|gata Miyagi
. . . . . . . Ishi|kawa To|yama Nii|gata Fuku|shima
. . . . . . Fukui Naga|no Gun|ma To|chigi Iba|raki
. Shi|mane Tot|tori Hyogo Kyoto Shiga Gifu Yama|nashi Sai|tama Tokyo Chiba
Yama|guchi Hiro|shima Oka|yama . Osaka Nara Mie Aichi Shizu|oka Kana|gawa .
Saga Fuku|oka . . . Waka|yama . . . . .
Naga|saki Oita . Ehime Kaga|wa . . . . . .
Kuma|moto Miya|zaki . Kochi Toku|shima . . . . . .
Kago|shima . . . . . . . . . Oki|nawa
"""


@dataclass(frozen=True)
class Level:
    """One class of tile. Its mark, such as an arrow, says what its colour says."""

    label: str
    colour: str
    """Translucent, so that text is readable on it in either scheme: see `tint`."""
    mark: str = ""


@dataclass(frozen=True)
class Tile:
    value: str
    """Four or five characters, such as "1.23" or "87%"."""
    level: Level
    href: str
    detail: str = ""
    """Added to what a pointer or a screen reader gets."""


def tint(colour: str, strength: float) -> str:
    """A colour for a `Level`. Up to a strength of 0.6 the text on it stays readable."""
    return palette.translucent(colour, strength)


def has_prefectures(regions: Sequence[str]) -> bool:
    """Whether enough of these are prefectures for a map to say anything."""
    return 2 * len(set(regions) & set(PREFECTURES)) > len(PREFECTURES)


def tile_map(tiles: Mapping[str, Tile], legend: Sequence[Level], t: Translator) -> Component:
    """`tiles` is by prefecture, in the ministry's spelling. One left out is drawn empty."""
    drawn = [
        _tile(_name(spelt, t), tiles.get(spelt.replace("|", "")), f"{row} / {column}")
        for row, column, spelt in _places()
    ]
    return html.Div([html.Ul(_keys(legend)), *drawn], className="tile-map")


def grid_map(
    tiles: Mapping[str, Tile],
    places: Mapping[str, tuple[int, int]],
    legend: Sequence[Level],
    t: Translator,
    above: Component | None = None,
) -> Component:
    """Any regions, each at its row and column from 1. With no `places`, on an even grid."""
    drawn = [
        _tile(
            t.name(region_label(name)), tile, "{} / {}".format(*places[name]) if places else "auto"
        )
        for name, tile in tiles.items()
    ]
    grid = html.Div(drawn, className="tile-grid" + " placed" * bool(places))
    return html.Div([html.Ul(_keys(legend)), above, grid], className="tile-map any-regions")


def _keys(legend: Sequence[Level]) -> list[Component]:
    return [
        html.Li([html.Span(level.mark, style={"background": level.colour}), level.label])
        for level in legend
    ]


def _places() -> Iterator[tuple[int, int, str]]:
    for row, line in enumerate(_GRID.strip().splitlines(), start=1):
        for column, spelt in enumerate(line.split(), start=1):
            if spelt != ".":
                yield row, column, spelt


def _name(spelt: str, t: Translator) -> str:
    region = spelt.replace("|", "")
    name = t.name(region_label(region))
    return spelt if name == region else re.sub("[都府県]$", "", name)


def _tile(name: str, tile: Tile | None, area: str) -> Component:
    shown = name.replace("|", "\N{SOFT HYPHEN}")
    if tile is None:
        return html.Div(shown, className="tile", style={"gridArea": area})
    more = " · ".join(filter(None, (tile.level.label, tile.detail)))
    mark = html.Span(tile.level.mark, **aria(hidden="true"))
    return html.A(
        [shown, html.B(tile.value), mark, html.Span(more, className="spoken")],
        href=tile.href,
        title=f"{name.replace('|', '')} · {tile.value} · {more}",
        className="tile",
        style={"gridArea": area, "background": tile.level.colour},
    )
