"""Regions' boundaries, coarse enough for a screen, and kept as text in a table's keys."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from mitooshi.datasets.table import CurveTable, Key
from mitooshi.models.arrays import Floats

Outline = Sequence[Floats]
"""Closed rings [point, x and y]: the region's pieces, and any holes in them."""

_STEPS_ACROSS = 100  # a region of middling size
_MOST_POINTS = 20_000


def outline_texts(outlines: Mapping[str, Outline]) -> dict[str, str]:
    """Points are moved onto one grid, so neighbours still share their border exactly."""
    sizes = [max(np.ptp(ring, axis=0).max() for ring in it) for it in outlines.values() if it]
    if not (sizes := [size for size in sizes if size > 1e-9]):
        return {}
    step = float(np.median(sizes)) / _STEPS_ACROSS
    while True:
        snapped = {name: _snapped(rings, step) for name, rings in outlines.items()}
        if sum(len(ring) for rings in snapped.values() for ring in rings) <= _MOST_POINTS:
            break
        step *= 1.5
    decimals = max(1 - math.floor(math.log10(step)), 0)
    return {
        name: ";".join(" ".join(f"{at:.{decimals}f}" for at in ring.flat) for ring in rings)
        for name, rings in snapped.items()
        if rings
    }


def with_outlines(table: CurveTable, texts: Mapping[str, str]) -> CurveTable:
    keys = [Key("outline", region, stratum=text) for region, text in texts.items()]
    return table.with_added(keys, np.ones((len(keys), 1)))


def stored_outlines(table: CurveTable) -> dict[str, Outline]:
    return {
        region: [np.array(ring.split(), float).reshape(-1, 2) for ring in text.split(";")]
        for region, text in table.stated("outline").items()
    }


def _snapped(rings: Outline, step: float) -> list[Floats]:
    """Without the points that add nothing, and the islets that shrink to none."""
    kept = []
    for ring in rings:
        points = np.round(ring / step)
        points = points[(points != np.roll(points, 1, axis=0)).any(axis=1)]
        before, after = (np.roll(points, shift, axis=0) - points for shift in (1, -1))
        points = points[before[:, 0] * after[:, 1] != before[:, 1] * after[:, 0]]
        if len(points) >= 3:
            kept.append(points * step)
    return kept
