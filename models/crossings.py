"""Where a function of one variable passes zero. It may rise and fall, jump, or be unknown."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .arrays import Floats

Excess = Callable[[Floats], Floats]
"""Negative where a limit holds, and NaN where that is not known. It takes many points at once."""

GRID_CELLS = 256
_ZOOMS, _PARTS, _MOST_CELLS_ZOOMED = 2, 8, 96
_HALVINGS = 18


@dataclass(frozen=True)
class Crossings:
    """Each crossing lies between a point that is `under` zero and one beside it that is not."""

    under: Floats
    over: Floats


def scan(excess: Excess, low: float, high: float) -> tuple[Floats, Floats]:
    """An even grid, made finer wherever the curve is within one step's change of zero.

    A dip or spike between two points is missed only if the steps beside it give no hint of it.
    """
    x = np.linspace(low, high, GRID_CELLS + 1)
    y = excess(x)
    for _ in range(_ZOOMS):
        cells = _near_zero(y)
        if not cells.size:
            break
        finer = np.linspace(x[cells], x[cells + 1], _PARTS + 1)[1:-1].ravel()
        x, order = np.unique(np.append(x, finer), return_index=True)
        y = np.append(y, excess(finer))[order]
    return x, y


def crossings(excess: Excess, x: Floats, y: Floats) -> Crossings:
    """Bisect every change of sign in a scan, which finds a jump as surely as a root."""
    x, holds = x[~np.isnan(y)], y[~np.isnan(y)] < 0
    cells = np.flatnonzero(holds[:-1] != holds[1:])
    under, over = x[cells + ~holds[cells]], x[cells + holds[cells]]
    for _ in range(_HALVINGS if cells.size else 0):
        middle = (under + over) / 2
        still = excess(middle) < 0
        under, over = np.where(still, middle, under), np.where(still, over, middle)
    return Crossings(under, over)


def _near_zero(y: Floats) -> np.ndarray:
    steps = np.pad(np.nan_to_num(abs(np.diff(y))), 1)
    reach = np.maximum.reduce([steps[:-2], steps[1:-1], steps[2:]])
    distance = np.fmin(abs(y[:-1]), abs(y[1:]))
    cells = np.flatnonzero(distance < reach)
    return cells[np.argsort(distance[cells])[:_MOST_CELLS_ZOOMED]]
