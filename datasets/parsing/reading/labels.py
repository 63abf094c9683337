"""The region, age and so on of each row."""

from collections.abc import Iterable
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np

from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reading.numbers import without_decimals
from mitooshi.datasets.parsing.reading.plan import Label, Plan
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.regions import NATION, PREFECTURES, WHOLE, canonical_region
from mitooshi.datasets.spelling import fold, is_total, tidy_label
from mitooshi.datasets.table import Key
from mitooshi.models.arrays import Integers


@dataclass(frozen=True)
class RowLabels:
    """Each row's index into `keys`, -1 if it is left out, and one that tells its parts apart."""

    keys: list[Key]
    key_codes: Integers
    part_codes: Integers


def row_labels(page: Sheet, plan: Plan, rows: list[int]) -> RowLabels:
    if not plan.labels:
        zeros = np.zeros(len(rows), dtype=np.int64)
        return RowLabels([plan.key], zeros, zeros)
    columns = [_read_label(page, plan, label, rows) for label in plan.labels]
    combinations: dict[tuple[str | None, ...], int] = {}
    codes = [combinations.setdefault(row, len(combinations)) for row in zip(*columns, strict=True)]
    keys: dict[Key, int] = {}
    key_codes = [
        -1 if None in combination else keys.setdefault(_key(plan, combination), len(keys))
        for combination in combinations
    ]
    return RowLabels(list(keys), np.array(key_codes)[codes], np.array(codes))


def name_regions(texts: Iterable[str]) -> dict[str, str]:
    """Names for all the regions of one file, since each is read in the light of the others."""
    known = {text: canonical_region(text) for text in texts}
    enforce("regions", sum(not is_total(text) for text in known))
    prefectures = set(known.values()) & set(PREFECTURES)
    # Among districts numbered 1 to 60, 13 is not Tokyo.
    codes_fit = all(name for text, name in known.items() if text.strip().isdigit())
    names: dict[str, str] = {}
    first_spellings: dict[str, str] = {}
    for text, name in known.items():
        if is_total(text):
            national = len(prefectures) == len(PREFECTURES) or (fold(text) == "all" and prefectures)
            names[text] = NATION if national else WHOLE
        else:
            usable = codes_fit or not text.strip().isdigit()
            own = first_spellings.setdefault(normalize("NFKC", text).casefold(), tidy_label(text))
            names[text] = name if name and usable else own
    return names


def _key(plan: Plan, combination: tuple[str | None, ...]) -> Key:
    parts = zip(plan.labels, combination, strict=True)
    named = {label.dimension: text for label, text in parts if label.dimension != "part" and text}
    return Key(**plan.key._asdict() | named)


def _read_label(page: Sheet, plan: Plan, label: Label, rows: list[int]) -> list[str | None]:
    indices = [plan.index(page, column) for column in label.columns]
    texts = list(zip(*(page.grid.column(index, rows) for index in indices), strict=True))
    read: dict[tuple[str, ...], str | None] = {}
    distinct = dict.fromkeys(texts)
    if label.dimension != "part":
        # Before any is read, which takes seconds when every row has its own. One may be a total.
        enforce("regions" if label.dimension == "region" else "groups", len(distinct) - 1)
    for cells in distinct:
        try:
            read[cells] = label.read(*map(without_decimals, cells))
        except ValueError:
            place = page.place(plan.header, rows[texts.index(cells)], indices[0])
            text = tidy_label(cells[0])
            raise problem("label" if text else "no_label", place=place, text=text) from None
    if label.dimension == "region":
        names = name_regions(text for text in read.values() if text)
        read = {cells: text and names[text] for cells, text in read.items()}
    return [read[cells] for cells in texts]
