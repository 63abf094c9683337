"""Which columns of a user's own file name each row's region."""

import re
from collections import Counter

from mitooshi.datasets.parsing.formats.header import Header
from mitooshi.datasets.parsing.formats.words import named
from mitooshi.datasets.parsing.reading.coded import combined
from mitooshi.datasets.parsing.reading.numbers import is_number
from mitooshi.datasets.parsing.reading.plan import Label
from mitooshi.datasets.spelling import fold, is_total, tidy_label

_NO_PREFECTURE = re.compile(
    "保健所|市区?町村|地区|district|ward|county|city|municipal|state|province|country|fips"
)
_PLACEHOLDERS = {"", "x", "na"}
_WHOLE_PREFECTURE = re.compile(r"全[都道府県]|[都道府県]内?(合?計|全体|全域)")
_FILLED_SHARE = 0.9


def region_label(header: Header, *, of_people: bool) -> Label | None:
    """Names come before codes. Of nested columns, each row has the finest that it fills in."""
    held = header.columns("region") + header.columns("region_code")
    held = [n for n in held if not set(map(fold, header.texts(n).values)) <= _PLACEHOLDERS]
    columns = [column for column in held if _has_names(header, column)]
    if held and not columns:
        finest = max(held, key=lambda column: len(header.texts(column).values))
        columns = [_names_beside(header, finest)]
    if not columns:
        return None
    columns.sort(key=lambda n: (len(header.texts(n).values), _is_local(header, n), -n))
    if of_people:
        # The standard list of patients names a city only where the city announced the case.
        filled = [n for n in columns if header.texts(n).where(str.strip).mean() >= _FILLED_SHARE]
        columns = columns[: columns.index(filled[-1] if filled else columns[-1]) + 1]
    local = _is_local(header, columns[-1])
    if len(columns) == 1:
        return Label("region", (columns[0],), named, local)
    paths = {_path(cells) for cells in combined(list(map(header.texts, columns))).values}
    namesakes = Counter(path[-1] for path in paths if path)

    def read(*cells: str) -> str:
        path = _path(cells) or (named("".join(cells) and "total"),)
        return " ".join(path[-2:]) if namesakes[path[-1]] > 1 else path[-1]

    return Label("region", tuple(columns), read, local)


def _path(cells: tuple[str, ...]) -> tuple[str, ...]:
    """From the widest place to the row's own. A total stands for the place before it."""
    names = (tidy_label(text) for text in cells)
    return tuple(
        name
        for name in names
        if name and not is_total(name) and not _WHOLE_PREFECTURE.fullmatch(name)
    )


def _is_local(header: Header, column: int) -> bool:
    return bool(_NO_PREFECTURE.search(fold(header.text(column))))


def _has_names(header: Header, column: int) -> bool:
    texts = [text for text in header.texts(column).values[:100] if text.strip()]
    return 2 * sum(map(is_number, texts)) < len(texts)


def _names_beside(header: Header, codes: int) -> int:
    """A column that spells each code out, whatever its heading; else the codes."""
    count = len(header.texts(codes).values)
    for column in (header.unknown() + header.columns("person"))[:20]:
        if count > 1 and header.has_words(column) and not header.holds_dates(column):
            pairs = combined([header.texts(codes), header.texts(column)]).values
            if len(pairs) == count == len(header.texts(column).values) < len(header.rows):
                return column
    return codes
