"""GeoJSON as a file of regions: each gets its outline, and the tile nearest to where it lies."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from mitooshi.datasets.outlines import outline_texts
from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reading.grid import Grid
from mitooshi.models.arrays import Floats, Integers

# The last is the municipality in the land ministry's boundaries.
_NAMES = ("region", "保健所", "保健所名", "name", "名称", "地域", "n03_004")
_TILES_PER_REGION = 1.6
_FARTHEST = 1e9  # in degrees or metres


def is_geojson(document: object) -> bool:
    return isinstance(document, dict) and document.get("type") == "FeatureCollection"


def geojson_grid(document: Any) -> Grid:
    """Features of one name, such as a district's islands, are placed by the most detailed."""
    try:
        features = [feature for feature in document["features"] if feature["geometry"]]
        facts = [{key.lower(): value for key, value in it["properties"].items()} for it in features]
        rings = [list(_rings(feature["geometry"])) for feature in features]
        shapes = list(map(np.vstack, rings))
        centres = np.array([(shape.min(axis=0) + shape.max(axis=0)) / 2 for shape in shapes])
    except (AttributeError, IndexError, KeyError, RecursionError, TypeError, ValueError):
        raise problem("geojson") from None
    if not all((np.abs(shape) < _FARTHEST).all() for shape in shapes):
        raise problem("geojson")
    key = next((key for key in _NAMES if facts and all(fact.get(key) for fact in facts)), None)
    if key is None:
        raise problem("geojson_names", names=list(_NAMES[:4]))
    by_detail = sorted(range(len(facts)), key=lambda at: len(shapes[at]))
    chosen = sorted({str(facts[at][key]): at for at in by_detail}.values())
    enforce("regions", len(chosen))
    more = [name for name in ("parent", "population") if all(name in facts[at] for at in chosen)]
    rows = (
        [str(facts[at][key]), *(str(facts[at][name] or "") for name in more), *map(str, tile)]
        for at, tile in zip(chosen, _tiles(centres[chosen]).tolist(), strict=True)
    )
    grid = Grid.of_rows([["region", *more, "row", "column"], *rows])
    outlines: dict[str, list[Floats]] = {}
    for fact, own in zip(facts, rings, strict=True):
        outlines.setdefault(str(fact[key]), []).extend(own)
    grid.outlines = outline_texts(outlines)
    return grid


def _rings(geometry: Any) -> Iterator[Floats]:
    """Each is [point, x and y]. A point is a ring of one, and so has a tile and no outline."""
    for part in geometry.get("geometries", ()):
        yield from _rings(part)
    if coordinates := geometry.get("coordinates"):
        if not isinstance(coordinates[0], list):
            yield np.array([[coordinates[0], coordinates[1]]], float)
        elif isinstance(coordinates[0][0], list) or geometry.get("type") == "MultiPoint":
            for part in coordinates:
                yield from _rings({"coordinates": part})
        else:
            yield np.array([(point[0], point[1]) for point in coordinates], float)


def _tiles(centres: Floats) -> Integers:
    """[region, row and column] from 1. By rank, or a far island would squash the rest."""
    from scipy.optimize import linear_sum_assignment

    places = centres[:, ::-1] * [-1, 1]
    ranks = (places[:, None] > places).sum(axis=1) + (
        (places[:, None] == places).sum(axis=1) - 1
    ) / 2
    height, width = np.maximum(np.ptp(np.quantile(places, [0.1, 0.9], axis=0), axis=0), 1e-9)
    tiles = _TILES_PER_REGION * len(places)
    columns = min(max(round(math.sqrt(tiles * width / height)), 1), len(places))
    shape = np.array([math.ceil(tiles / columns), columns])
    cells = np.argwhere(np.ones(shape))
    wanted = (ranks + 0.5) / len(places) * shape - 0.5
    found = cells[linear_sum_assignment(((wanted[:, None] - cells) ** 2).sum(axis=-1))[1]]
    return np.column_stack([np.unique(axis, return_inverse=True)[1] + 1 for axis in found.T])
