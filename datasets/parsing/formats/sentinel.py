"""The weekly sentinel reports (IDWR): one week, a year to date, or a compiled table of weeks.

Each has a count and a count per site for every disease and region, and is read as it stands.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from unicodedata import normalize

import numpy as np

from mitooshi.datasets.diseases import AS_SENTINEL, DISEASES, PAEDIATRIC, disease_of
from mitooshi.datasets.parsing.formats.printed import printed_numbers
from mitooshi.datasets.parsing.formats.titles import issue_date
from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import PassedOverError, problem
from mitooshi.datasets.parsing.reading.labels import name_regions
from mitooshi.datasets.parsing.reading.numbers import without_decimals
from mitooshi.datasets.parsing.reading.sheet import Sheet, cell
from mitooshi.datasets.regions import NATION, PREFECTURES, WHOLE
from mitooshi.datasets.spelling import fold, is_total, tidy_label
from mitooshi.datasets.table import CurveTable, Key, SharedKeys
from mitooshi.locales import message
from mitooshi.models.arrays import ONE_DAY, Floats

COUNT, RATE = "sentinel_cases", "sentinel_rate"
LAYOUT = "idwr"
_COUNTED, _PER_SITE = "報告", "定当"
_FIRST_COVID_WEEK = np.datetime64("2023-05-14")
_WEEK = re.compile(r"(\d{4})年\s*第?(\d\d?)週")
_NOTE = re.compile(r"(?:注\d?[):]|※)\S*")


@dataclass(frozen=True)
class _DiseaseColumns:
    """Rows under one header. A pair is the column of a count, whose rate is in the next.

    `diseases` has one for each pair, `regions` one for each row, and `weeks` broadcasts to
    [row, pair].
    """

    header: int
    rows: list[int]
    pairs: list[int]
    diseases: list[str]
    regions: list[str]
    weeks: list[list[date]]


def sentinel_header(page: Sheet) -> int | None:
    """The first row of 報告 and 定当 headings, if this is a sentinel report."""
    for row, cells in page.headings.items():
        compiled = {"年", "週"} <= set(cells) and any(map(_compiled_disease, cells))
        if compiled or (_PER_SITE in cells and _WEEK.search(_title(page, row))):
            return row
    return None


def likely_diseases(page: Sheet, header: int) -> set[str]:
    """From a file's opening. That of a year to date shows only its first disease."""
    block = next(_blocks(page, header))
    return set(DISEASES) - {"ari"} if len(block.weeks[0]) > 1 else set(block.diseases)


def sentinel_table(page: Sheet, header: int) -> CurveTable:
    blocks = list(_blocks(page, header))
    names = _region_names({text for block in blocks for text in block.regions})
    regions = _numbered([names[text] for block in blocks for text in block.regions])
    diseases = _numbered([name for block in blocks for name in block.diseases])
    weeks = {week for block in blocks for row in block.weeks for week in row}
    first = min(weeks)
    enforce("years", (max(weeks) - first).days / 366)
    dates = np.arange(np.datetime64(first), np.datetime64(max(weeks)) + ONE_DAY, 7 * ONE_DAY)
    enforce("values", 2 * len(diseases) * len(regions) * len(dates))
    values = np.full((len(diseases), len(regions), len(dates), 2), np.nan)
    times = np.zeros(values.shape[:3], dtype=np.int64)
    for block in blocks:
        at = (
            np.array([diseases[name] for name in block.diseases]),
            np.array([[regions[names[text]]] for text in block.regions]),
            np.array([[(week - first).days // 7 for week in row] for row in block.weeks]),
        )
        values[at] = _numbers(page, block)
        np.add.at(times, at, 1)
    if (times > 1).any():
        raise problem("sentinel.repeated", date=dates[(times > 1).any(axis=(0, 1))][0].item())
    if "covid-19" in diseases:  # The year to date prints 0 for the weeks before it was collected.
        values[diseases["covid-19"], :, dates < _FIRST_COVID_WEEK] = np.nan
    keys = curve_keys(tuple(diseases), tuple(regions))
    curves = np.moveaxis(values, -1, 1).reshape(len(keys), -1)
    table = CurveTable(
        LAYOUT, keys, dates, 7, curves, np.zeros(curves.shape, bool),
        stated_edition=issue_date(_title(page, header)),
    )  # fmt: skip
    filled = np.repeat(~np.isnan(values).all(axis=(1, 2, 3)), 2 * len(regions))
    if not filled.any():
        raise problem("no_rows")
    return (table if filled.all() else table.with_curves(np.flatnonzero(filled).tolist())).trimmed()


@lru_cache(maxsize=32)
def curve_keys(diseases: tuple[str, ...], regions: tuple[str, ...]) -> tuple[Key, ...]:
    """Kept, since making them again for each week's file would take a third of the time."""
    return SharedKeys(
        Key(measure, region, disease)
        for disease in diseases
        for measure in (COUNT, RATE)
        for region in regions
    )


def _blocks(page: Sheet, header: int) -> Iterator[_DiseaseColumns]:
    if "年" in page.headings[header]:
        yield _compiled(page, header)
        return
    title, lines = _title(page, header), page.grid.lines
    year, week = next(_WEEK.finditer(title)).groups()
    by_week = any(re.fullmatch(r"\d+週", fold(text)) for text in page.above(header)[-1])
    if re.search(r"\([男女]性?\)", title) or ("累積" in _NOTE.sub("", title) and not by_week):
        raise PassedOverError(message("data.problem.sentinel.partial"))
    blank = f"{page.grid.delimiter} \u3000"
    filled = [row for row, line in enumerate(lines) if line.strip(blank)]
    starts = [at for at, row in enumerate(filled) if row >= header and _PER_SITE in lines[row]]
    for start, following in zip(starts, [*starts[1:], None], strict=True):
        row, above = filled[start], page.grid.row(filled[start - 1])
        pairs = _pairs(page, row, [fold(text) for text in page.grid.row(row)])
        end = following and following - (2 if by_week else 1)
        rows, regions = _named_rows(page, filled[start + 1 : end], pairs[0] - 1, pairs)
        if by_week:
            pairs = [column for column in pairs if not is_total(cell(above, column))]
            weeks = [_sunday(year, cell(above, column), filled[start - 1]) for column in pairs]
            titles = ["".join(page.grid.row(at)) for at in filled[max(start - 8, 0) : start - 1]]
            names = [next(filter(disease_of, titles[::-1]), "".join(titles[-1:]))] * len(pairs)
        else:
            weeks, names = [_sunday(year, week, row)], [cell(above, column) for column in pairs]
        if not pairs or not all(map(str.strip, names)):
            raise problem("blocks", row=row + 1)
        yield _DiseaseColumns(row, rows, pairs, list(map(sentinel_name, names)), regions, [weeks])


def _compiled(page: Sheet, header: int) -> _DiseaseColumns:
    headings = page.headings[header]
    pairs = _pairs(page, header, headings)
    if "都道府県" not in headings:
        raise problem("sentinel.no_region", row=header + 1)
    below = list(range(header + 1, len(page.grid.lines)))
    rows, regions = _named_rows(page, below, headings.index("都道府県"), pairs)
    years, weeks = (page.grid.column(headings.index(name), rows) for name in ("年", "週"))
    stated = list(zip(years, weeks, strict=True))
    sundays = {
        pair: _sunday(*pair, row) for pair, row in dict(zip(stated, rows, strict=True)).items()
    }
    names = [page.heading(header, column).removesuffix(_COUNTED).rstrip("_ ") for column in pairs]
    diseases = list(map(sentinel_name, names))
    return _DiseaseColumns(
        header, rows, pairs, diseases, regions, [[sundays[pair]] for pair in stated]
    )


def _pairs(page: Sheet, header: int, headings: list[str]) -> list[int]:
    rates = [column for column, text in enumerate(headings) if text.endswith(_PER_SITE)]
    for column in rates:
        if headings[column - 1] != headings[column].removesuffix(_PER_SITE) + _COUNTED:
            raise problem("sentinel.rates_alone", place=page.place(header, header, column))
    # A pair that lost its rate's heading would be dropped, or its numbers taken for the regions.
    if not rates or sum(text.endswith(_COUNTED) for text in headings) != len(rates):
        raise problem("blocks", row=header + 1)
    return [column - 1 for column in rates]


def _named_rows(
    page: Sheet, rows: list[int], column: int, pairs: list[int]
) -> tuple[list[int], list[str]]:
    """The rows that hold numbers, which leaves out footnotes, and the region of each."""
    kept = {}
    for row in rows:
        cells = page.grid.row(row)
        if any(map(str.strip, cells[pairs[0] :])):
            if column < 0 or not cell(cells, column).strip():
                raise problem("sentinel.no_region", row=row + 1)
            kept[row] = cells[column]
    if not kept:
        raise problem("no_rows")
    return list(kept), list(kept.values())


def _numbers(page: Sheet, block: _DiseaseColumns) -> Floats:
    """[row, pair, count or rate]. A dash is zero, and an empty cell is missing."""
    columns = [column + side for column in block.pairs for side in (0, 1)]
    texts = page.grid.block(columns, block.rows)
    values = printed_numbers(texts, page.options.decimal).reshape(len(block.rows), -1, 2)
    counts, rates = np.moveaxis(values, -1, 0)
    wrong = np.isinf(values) | (values < 0)
    wrong[..., 0] |= (np.where(wrong[..., 0], 0, counts) % 1 > 0) | (rates > counts)
    alone = np.isnan(values) & ~np.isnan(values[..., ::-1])
    # RSV had no rates until 2018. The other diseases of the same clinics give its sites.
    unrated, names = np.isnan(rates).all(axis=0), np.array(block.diseases)
    if (np.isin(names, PAEDIATRIC) & ~unrated).any():
        alone[:, unrated & (names == "rsv"), 1] = False
    wrong |= alone
    if wrong.any():
        row, column = divmod(at := int(wrong.argmax()), len(columns))
        place = page.place(block.header, block.rows[row], columns[column])
        raise problem("sentinel.number", place=place, text=tidy_label(texts[at]))
    return values


def _region_names(texts: set[str]) -> dict[str, str]:
    """The total is the nation's, even if only some prefectures were kept beneath it."""
    names = name_regions(sorted(texts))
    if set(names.values()) <= {WHOLE, *PREFECTURES}:
        return {text: NATION if name == WHOLE else name for text, name in names.items()}
    return names


def _numbered(names: list[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def _compiled_disease(heading: str) -> str | None:
    return disease_of(heading.removesuffix(_PER_SITE)) if heading.endswith(_PER_SITE) else None


def sentinel_name(text: str) -> str:
    name = disease_of(text) or tidy_label(text)
    return AS_SENTINEL.get(name, name)


def _title(page: Sheet, header: int) -> str:
    return normalize("NFKC", page.title(header))


def _sunday(year: str, week: str, row: int) -> date:
    try:
        number = fold(without_decimals(week)).strip("第週")
        return date.fromisocalendar(int(without_decimals(year)), int(number), 7)
    except (ValueError, OverflowError):
        raise problem("sentinel.week", row=row + 1, year=year[:20], week=week[:20]) from None
