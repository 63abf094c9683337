"""Telling a total from its parts, by its name and by its numbers."""

import re
from collections.abc import Sequence

import numpy as np

from mitooshi.datasets.spelling import fold, is_total
from mitooshi.models.arrays import Floats

UNASSIGNED = 0.05  # The share of a total that may belong to none of its parts.
_TOTAL_NAME = re.compile(
    r"(?P<stem>.*?)([合総小]?計|総数|全体|全域|(sub)?total|overall|wide)|全[都道府県市区町村]内?|total.+"
    r"|男女|both(sexes)?|persons"
)
_REPEAT = re.compile(r"再掲|^うち|^ofwhich")
# Below these, a region can equal the sum of the others by chance.
_TELLING_STEPS, _TELLING_CASES, _TELLING_PARTS = 3, 20, 4
_MOSTLY = 0.8


def names_a_total(name: str) -> bool:
    """As 市計, 横浜市計, 全県 and "State total" do."""
    return is_total(name) or bool(_TOTAL_NAME.fullmatch(fold(name)))


def total_stem(name: str) -> str:
    """What it is the total of: 横浜市 for 横浜市計. Any other name stays as it is."""
    found = _TOTAL_NAME.fullmatch(fold(name))
    return (found and found["stem"]) or fold(name)


def is_repeat(name: str) -> bool:
    """Whether it is marked as showing again what other rows already count."""
    return bool(_REPEAT.search(fold(name)))


def share_of(parts: Floats, whole: Floats) -> float:
    """How much of the whole [time] the parts [part, time] make up; 0 if they exceed it.

    Parts that equal it on most dates may exceed it on a few, as after a late correction.
    """
    known = ~np.isnan(whole)
    summed, total = np.nansum(parts, axis=0)[known], whole[known]
    if not len(parts) or total.sum() <= 0:
        return 0.0
    if (summed > total + 0.5).any() and not equals_sum(parts, whole):
        return 0.0
    return float(summed.sum() / total.sum())


def equals_sum(parts: Floats, whole: Floats) -> bool:
    """Whether the parts add up to the whole exactly on most dates, and more than by chance."""
    positive = whole > 0
    equal = np.abs(np.nansum(parts, axis=0) - whole)[positive] < 0.5
    cases, steps = whole[positive].sum(), np.count_nonzero(positive)
    filled = np.count_nonzero(np.nansum(parts, axis=1))
    telling = steps >= _TELLING_STEPS or filled >= _TELLING_PARTS or cases >= 5 * _TELLING_CASES
    return bool(telling and cases >= _TELLING_CASES and equal.mean() >= _MOSTLY)


def total_among(names: Sequence[str], curves: Floats) -> str | None:
    """The one of these [name, time] that is the total of all the others."""
    if len(names) < 2:
        return None
    sizes = np.nansum(curves, axis=1)
    largest = max(range(len(names)), key=lambda at: (sizes[at], names_a_total(names[at])))
    parts, whole = np.delete(curves, largest, axis=0), curves[largest]
    if names_a_total(names[largest]) and sum(map(names_a_total, names)) == 1:
        return names[largest]
    if np.count_nonzero(np.delete(sizes, largest)) < 2:
        return None
    telling = np.count_nonzero(whole > 0) >= _TELLING_STEPS and sizes[largest] >= _TELLING_CASES
    nearly = telling and 1 - UNASSIGNED <= share_of(parts, whole) <= 1
    return names[largest] if nearly or equals_sum(parts, whole) else None
