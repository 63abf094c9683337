"""Regions drawn by their own boundaries. The tiles below it say the same in words."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mitooshi.datasets.outlines import Outline
from mitooshi.datasets.regions import region_label
from mitooshi.layouts.parts.markup import aria, data, element
from mitooshi.layouts.parts.tile_map import Tile
from mitooshi.layouts.parts.translator import Translator
from mitooshi.models.arrays import Floats

_WIDTH, _HEIGHT, _TYPE = 800, 560, 12
_FARTHEST = 0.35  # The gap, as a share of the map so far, beyond which a piece is left off.


def outline_map(outlines: Mapping[str, Outline], tiles: Mapping[str, Tile], t: Translator) -> Any:
    placed = on_page(outlines)
    size = np.vstack([ring for rings in placed.values() for ring in rings]).max(axis=0)
    names = {region: t.name(region_label(region)) for region in placed}
    shapes = [
        element(
            "Path",
            element("Title", f"{names[name]} · {tiles[name].value} · {tiles[name].level.label}"),
            d="".join(f"M{' '.join(f'{at:.1f}' for at in ring.flat)}Z" for ring in rings),
            fill=tiles[name].level.colour,
            **data(goes_to=tiles[name].href),
        )
        for name, rings in placed.items()
    ]
    labels = [it for name in placed for it in _label(placed[name], names[name], tiles[name])]
    return element(
        "Svg",
        [*shapes, *labels],
        viewBox=f"-2 -2 {size[0] + 4:.0f} {size[1] + 4:.0f}",
        className="outline-map",
        style={"maxWidth": f"{size[0] + 4:.0f}px"},
        role="img",
        **aria(label=t("districts.chart.outlines")),
    )


def on_page(outlines: Mapping[str, Outline]) -> dict[str, list[Floats]]:
    """In pixels from the top left. Far islands, which would squash the rest, are left off."""
    names = [name for name, rings in outlines.items() for _ in rings]
    rings = [ring for own in outlines.values() for ring in own]
    by_size = np.argsort([np.ptp(ring, axis=0).prod() for ring in rings])
    main = np.array(list({names[at]: at for at in by_size}.values()))  # Each region's main piece.
    is_degrees = (np.abs(np.vstack(rings)) <= (360, 90)).all()
    latitude = np.median([rings[at][:, 1].mean() for at in main]) if is_degrees else 0
    rings = [ring * (np.cos(np.radians(latitude)), -1) for ring in rings]
    low, high = (np.array([end(ring, axis=0) for ring in rings]) for end in (np.min, np.max))
    # It starts from the half of the regions that lie nearest the middle.
    centres = (low + high)[main] / 2
    distance = np.hypot(*(centres - np.median(centres, axis=0)).T)
    kept = np.isin(np.arange(len(rings)), main[distance <= np.median(distance) * 1.001])
    while True:
        first, last = low[kept].min(axis=0), high[kept].max(axis=0)
        near = np.maximum(first - high, low - last).max(axis=1) <= _FARTHEST * max(last - first)
        if near.sum() == kept.sum():
            break
        kept = near
    scale, placed = min((_WIDTH, _HEIGHT) / (last - first)), dict[str, list[Floats]]()
    for at in np.flatnonzero(kept):
        placed.setdefault(names[at], []).append((rings[at] - first) * scale)
    return placed


def _label(rings: list[Floats], name: str, tile: Tile) -> Iterator[Any]:
    """The level's mark, and the value and name where there is room, across the main piece."""
    ring = max(rings, key=lambda ring: np.ptp(ring, axis=0).prod())
    top, bottom = ring[:, 1].min(), ring[:, 1].max()
    y = top + 0.501 * (bottom - top)
    edges = np.vstack([np.hstack([it, np.roll(it, 1, axis=0)]) for it in rings])
    x0, y0, x1, y1 = edges[(edges[:, 1] < y) != (edges[:, 3] < y)].T
    spans = np.sort(x0 + (x1 - x0) * (y - y0) / (y1 - y0)).reshape(-1, 2)
    left, right = spans[np.argmax(spans[:, 1] - spans[:, 0])]

    def fits(text: str) -> bool:
        return bool(_TYPE * sum(0.6 if it.isascii() else 1 for it in text) <= 1.1 * (right - left))

    room = max(int((bottom - top) / (1.2 * _TYPE)), 1)
    lines = [*filter(None, [tile.level.mark]), *filter(fits, [tile.value, name])][:room][::-1]
    for at, text in enumerate(lines):
        down = y + _TYPE * (at - len(lines) / 2 + 0.85)
        yield element("Text", text, x=f"{(left + right) / 2:.0f}", y=f"{down:.0f}", fontSize=_TYPE)
