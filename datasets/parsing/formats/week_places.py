"""Which row of a week's table is the total, what it is the total of, and which are its parts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mitooshi.datasets.parsing.formats.titles import place_in
from mitooshi.datasets.regions import NATION, PREFECTURES, WHOLE, canonical_region
from mitooshi.datasets.spelling import fold, is_total
from mitooshi.datasets.table import ALL
from mitooshi.models.arrays import Floats

DIVISIONS = ("district", "municipality", "medical_area")
"""Ways to divide a prefecture, the preferred first. Their names overlap, so they never mix."""
_NUMBERED = re.compile(r"^\d\d?\s*(?=\D)")
_SUM = re.compile(r".*(?:計|全体|総数)|全[都道府県市]")


@dataclass(frozen=True)
class Places:
    """`parts` maps rows to regions. A district's `stratum` is its division and its whole."""

    whole: str
    total: int | None
    parts: dict[int, str]
    stratum: str


def division_of(stratum: str) -> tuple[str, str]:
    """The division and the whole of a district's `Key.stratum`."""
    division, _, whole = stratum.partition(" of ")
    return division, whole


@lru_cache(maxsize=4096)
def known_place(label: str) -> str | None:
    """A prefecture or the nation by its name, which may follow its number."""
    name = (
        None
        if label.isdigit()
        else canonical_region(_NUMBERED.sub("", label).replace("\u3000", ""))
    )
    return name if name in (NATION, *PREFECTURES) else None


def places_of(labels: dict[int, str], counts: Floats, title: str, stated: str | None) -> Places:
    """`labels` are by row of `counts` [row, disease]. Subtotals are left out of `parts`."""
    sizes = np.nansum(counts, axis=1)
    known = {row: known_place(label) for row, label in labels.items()}
    sums = [row for row, label in labels.items() if is_total(label) or _SUM.fullmatch(fold(label))]
    nation = [row for row in labels if known[row] == NATION]
    plain = [row for row in labels if row not in (*sums, *nation)]
    titled = (stated and (canonical_region(stated) or stated)) or place_in(title)
    if plain and all(known[row] for row in plain):
        parts = {row: known[row] or "" for row in plain}
        return Places(NATION, _largest([*nation, *sums], sizes), parts, ALL)
    # Many a health centre is named after its prefecture, but without the 県.
    named = [row for row in plain if labels[row] == titled or _is_prefecture(labels[row])]
    own = [row for row in named if titled in (None, labels[row], known[row])]
    plain = [row for row in plain if row not in named]
    total = _largest([*own, *sums], sizes)
    if total is None or (sizes[total] < sizes[plain].sum() and not is_total(labels[total])):
        total = _sum_of_others(plain, counts) if plain else _largest(nation, sizes)
        titled = titled or (None if total is None else known[total] or labels[total])
    whole = titled or (known[own[0]] if len(own) == 1 else None) or WHOLE
    parts = {row: labels[row] for row in plain if row != total}
    division = 2 if "医療圏" in title else 1 if re.search("町村別", title) else 0
    return Places(whole, total, parts, f"{DIVISIONS[division]} of {whole}")


def _is_prefecture(label: str) -> bool:
    return bool(known_place(label)) and bool(re.search("(?:東京都|[道府県])$", label))


def _largest(rows: Sequence[int], sizes: Floats) -> int | None:
    return max(rows, key=lambda row: sizes[row], default=None)


def _sum_of_others(rows: Sequence[int], counts: Floats) -> int | None:
    """A total under a name of its own. It stands first or last, and adds up in every column."""
    whole = np.nansum(counts[rows], axis=0)
    for row in (rows[0], rows[-1]) if len(rows) > 2 else ():
        others = [at for at in rows if at != row and np.nansum(counts[at]) > 0]
        if len(others) > 1 and np.array_equal(2 * np.nan_to_num(counts[row]), whole):
            return row
    return None
