"""The region, age and so on of each row."""

from collections.abc import Iterable
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np

from mitooshi.datasets.parsing.limits import LIMITS, Limit, enforce
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reading.coded import Coded, combined
from mitooshi.datasets.parsing.reading.numbers import without_decimals
from mitooshi.datasets.parsing.reading.plan import Label, Plan
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.regions import NATION, PREFECTURES, WHOLE, canonical_region
from mitooshi.datasets.spelling import fold, is_total, tidy_label
from mitooshi.datasets.table import Key
from mitooshi.models.arrays import Flags, Integers

_ADDED_UP = ("part", "group", "area")


@dataclass(frozen=True)
class RowLabels:
    """Each row's index into `keys`, -1 if it is left out, and its text under each label."""

    keys: list[Key]
    key_codes: Integers
    columns: list[Coded[str | None]]

    def take(self, rows: Integers | Flags) -> "RowLabels":
        """These rows, of which none may be left out."""
        keys = Coded(self.keys, self.key_codes).take(rows)
        return RowLabels(keys.values, keys.codes, [column.take(rows) for column in self.columns])


def row_labels(page: Sheet, plan: Plan, rows: Integers) -> RowLabels:
    if not plan.labels:
        return RowLabels([plan.key], np.zeros(len(rows), dtype=np.int64), [])
    columns = [_read_label(page, plan, label, rows) for label in plan.labels]
    # What is added up may differ on every row, and has no say in the key.
    deciding: list[Coded[str | None]] = [
        column.map(lambda text: text and "") if label.dimension in _ADDED_UP else column
        for label, column in zip(plan.labels, columns, strict=True)
    ]
    combinations = combined(deciding)
    keys: dict[Key, int] = {}
    key_codes = [
        -1 if None in combination else keys.setdefault(_key(plan, combination), len(keys))
        for combination in combinations.values
    ]
    return RowLabels(list(keys), np.array(key_codes)[combinations.codes], columns)


def name_regions(texts: Iterable[str], *, local: bool = False) -> dict[str, str]:
    """Names for all the regions of one file, since each is read in the light of the others."""
    known = {text: canonical_region(text) for text in texts}
    enforce("regions", sum(not is_total(text) for text in known))
    if any(not name and not is_total(text) for text, name in known.items()):
        # The district 長野 is not the prefecture 長野県.
        in_full = {text[:-1] for text, name in known.items() if name and text[-1] in "都府県"}
        known |= {text: None for text in known if text in in_full or (local and _is_bare(text))}
    elif local:
        known |= {text: None for text in known if text.strip().isdigit()}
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
            own = first_spellings.setdefault(_plain(text), tidy_label(text))
            names[text] = name if name and usable else own
    return names


def _plain(text: str) -> str:
    """The same for spellings that differ only in case, width or a closing full stop."""
    return normalize("NFKC", text).casefold().rstrip(".。")


def _in_commonest_spellings(labels: Coded[str | None]) -> Coded[str | None]:
    rarest_first = np.argsort(-np.bincount(labels.codes), kind="stable")[::-1].tolist()
    spellings = {_plain(text): text for code in rarest_first if (text := labels.values[code])}
    return labels.map(lambda text: text and spellings[_plain(text)])


def _is_bare(text: str) -> bool:
    """A number, or a prefecture's name in Japanese without its 県, which a city may share."""
    bare = (
        canonical_region(text) in PREFECTURES and not text.isascii() and text[-1] not in "都道府県"
    )
    return bare or text == "京都" or text.strip().isdigit()


def _key(plan: Plan, combination: tuple[str | None, ...]) -> Key:
    parts = zip(plan.labels, combination, strict=True)
    return Key(**plan.key._asdict() | {label.dimension: text for label, text in parts if text})


def _read_label(page: Sheet, plan: Plan, label: Label, rows: Integers) -> Coded[str | None]:
    indices = [plan.index(page, column) for column in label.columns]
    texts = combined(page.grid.coded(indices, rows))
    if label.dimension != "part":
        # Before any is read, which takes seconds when every row has its own. One may be a total.
        limit: Limit = "regions" if label.dimension == "region" else "groups"
        if len(texts.values) - 1 > LIMITS[limit] * len(indices):
            enforce(limit, len(texts.values))

    def read(cells: tuple[str, ...]) -> str | None:
        try:
            return label.read(*map(without_decimals, cells))
        except ValueError:
            place = page.place(plan.header, rows[texts.first_row(cells)], indices[0])
            text = tidy_label(cells[0])
            raise problem("label" if text else "no_label", place=place, text=text) from None

    labels = texts.map(read)
    if label.dimension in ("region", "series", "stratum", "group", "area"):
        labels = _in_commonest_spellings(labels)
    if label.dimension != "region":
        return labels
    names = name_regions(filter(None, labels.values), local=label.local)
    return labels.map(lambda text: text and names[text])
