"""Finding the blocks of a table whose week is in its title, and what each row and column holds.

A block has diseases along one side, and places, ages or sexes along the other.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from enum import IntEnum
from functools import lru_cache
from itertools import zip_longest

import numpy as np

from mitooshi.datasets.diseases import (
    ADMISSIONS,
    AS_NOTIFIABLE,
    EYE,
    HOSPITAL,
    PAEDIATRIC,
    disease_of,
)
from mitooshi.datasets.parsing.formats.printed import is_figure, printed_numbers
from mitooshi.datasets.parsing.formats.titles import WEEK, title_of, week_in
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reading.dates import is_written_date
from mitooshi.datasets.parsing.reading.sheet import Sheet, cell
from mitooshi.datasets.spelling import fold, is_total, tidy_label
from mitooshi.models.arrays import Floats, Integers

_MOST_LINES, _MOST_CELLS = 20_000, 1_000_000
_LABEL_COLUMNS = 3


class Role(IntEnum):
    """Where a row, a column and a title each give one, the highest holds."""

    COUNT = 0
    MALE = 1
    FEMALE = 2
    RATE = 3
    YEAR_TO_DATE = 4
    SITES = 5
    UNUSED = 6


_ROLES = (
    (Role.UNUSED, re.compile(r".*(?:[前先昨去]々?[週年]|増減|平均|人口|率|割合|%).*|.*比|小計")),
    (Role.UNUSED, re.compile(r".*累[積計].*定点?[当あ].*|.*定点?[当あ].*累[積計].*")),
    (Role.RATE, re.compile(r".*定点?[当あ].*")),
    (Role.SITES, re.compile(r".*定点(?:医療機関)?数?")),
    (Role.YEAR_TO_DATE, re.compile(r".*累[積計].*")),
    (Role.MALE, re.compile(r"男性?")),
    (Role.FEMALE, re.compile(r"女性?")),
    (Role.COUNT, re.compile(r"(?:今週|当週|週)?の?(?:報告|患者|届出|件)数?|今週|男女合?計?")),
)
# What a column of sites may serve. A later match is the more exact, and replaces an earlier.
_SITES_OF = (
    ("急性呼吸器|^ari", ("influenza", "covid-19")),
    ("インフル|covid|コロナ", ("influenza", "covid-19", "ari")),
    ("covid|コロナ", ("covid-19",)),
    ("急性呼吸器|^ari", ("ari",)),
    ("小児科", PAEDIATRIC),
    ("眼科", EYE),
    ("基幹", (*HOSPITAL, *ADMISSIONS)),
)
_OF_TIME = re.compile(r"\d+週|^(?:年?週|週番号|日付|年月日|年|期間|week|date|year)$")
_PART_OF_A_DISEASE = re.compile(r".*[(（].*入院[)）]")
_FOOTNOTE = re.compile(r"\s*(?:[*＊※]|注\d?[)）:：]|[(（]注|出典)")
_SEX = re.compile(r"(?<![^\W\d])(?:性別)?(男|女)性?(?!\w)")


@dataclass(frozen=True)
class Block:
    """`cells` are [label, heading] and hold text. `lines` has the file's row for each of `labels`,
    or for each of `headings` if the block is `turned`, and `columns` its column for the others.
    """

    title: str
    week: date
    header: int
    headings: list[str]
    roles: list[Role]
    labels: list[str]
    cells: list[list[str]]
    lines: list[int]
    columns: list[int]
    turned: bool
    label_heading: str
    skipped: list[str]
    """The headings of any figures among the labels."""

    def position(self, label: int, heading: int) -> tuple[int, int]:
        row, column = (heading, label) if self.turned else (label, heading)
        return self.lines[row], self.columns[column]


@lru_cache(maxsize=4096)
def role_of(text: str) -> Role | None:
    """None for the name of a disease, a place or an age."""
    return next((role for role, words in _ROLES if words.fullmatch(fold(text))), None)


def notifiable_name(text: str) -> str:
    name = disease_of(text) or tidy_label(text)
    return AS_NOTIFIABLE.get(name, name)


def may_be_disease(heading: str, title: str) -> bool:
    """A prefecture may watch diseases of its own, so under an official title any name is one."""
    other = role_of(heading) is not None or is_total(heading) or _PART_OF_A_DISEASE.match(heading)
    return bool(heading) and not other and bool(re.search("定点|全数|疾病", title))


def sites_columns(headings: Sequence[str]) -> dict[str, int]:
    """The column of sites for each disease. The key "" has one that serves every disease."""
    columns = {at: fold(text) for at, text in enumerate(headings) if role_of(text) == Role.SITES}
    wards = {at: text for at, text in columns.items() if "入院" in text}
    general = [at for at, text in columns.items() if text.startswith("定点")]
    found = {"": general[0]} if len(general) == 1 else {}
    for words, diseases in _SITES_OF:
        for at in sorted(columns.keys() - wards.keys()):
            if re.search(words, columns[at]):
                found |= dict.fromkeys(diseases, at)
    return found | {
        name: at for at, text in wards.items() if (name := disease_of(text.partition("定点")[0]))
    }


def first_header(page: Sheet) -> int | None:
    """The header of the first block, if this is a table of diseases under a week's title."""
    rows = list(page.opening.items())
    if len(page.grid.lines) > _MOST_LINES or not any("週" in page.grid.lines[at] for at, _ in rows):
        return None
    header = next(_headers([cells for _, cells in rows]), None)
    if header is None or not WEEK.search(title_of(cells for _, cells in rows[: header[0]])):
        return None
    at, first, _ = header
    below = [cells for _, cells in rows[at + 1 : at + 5] if any(map(is_figure, cells[first:]))]
    labels = {*rows[at][1], *(text for cells in below for text in cells[:first])}
    # A table with its own dates is anyone's, and the week in its title only says how far it goes.
    return rows[at][0] if below and not any(map(_is_of_time, labels)) else None


@lru_cache(maxsize=1024)
def _is_of_time(text: str) -> bool:
    return bool(_OF_TIME.search(fold(text))) or is_written_date(text)


def blocks_of(page: Sheet) -> Iterator[Block]:
    blank = f"{page.grid.delimiter} \u3000"
    lines = [at for at, line in enumerate(page.grid.lines) if line.strip(blank)]
    if len(lines) * max(map(page.grid.width, lines)) > _MOST_CELLS:
        raise problem("not_a_table")
    rows = list(map(page.grid.row, lines))
    headers, start, week = list(_headers(rows)), 0, None
    for (at, first, turned), end in zip(
        headers, [*(header[0] for header in headers[1:]), len(rows)], strict=True
    ):
        title = title_of(rows[start:at])
        week = week_in(title_of(_without_footnotes(rows[start:at])), lines[at]) or week
        subheaded = not turned and at + 1 < end and _is_subheader(rows[at + 1][first:])
        body, start = _body(rows, lines, range(at + 1 + subheaded, end), first)
        if week is None or not body:
            raise problem("blocks", row=lines[at] + 1)
        width = max(len(rows[row]) for row in (at, *body))
        across, *cells = (
            rows[row][first:] + [""] * (width - max(len(rows[row]), first)) for row in (at, *body)
        )
        skipped = [
            text
            for column, text in enumerate(rows[at][:first])
            if column and is_figure(cell(rows[body[0]], column))
        ]
        down = [_label(rows[row][:first]) for row in body]
        if _heads_numbers(rows[at][0]) and all(map(is_figure, down)):  # These are no codes.
            raise problem("titled.unlabelled", place=page.place(lines[at], lines[body[0]], 0))
        roles = [_role_in(title)] * len(down if turned else across)
        if subheaded:
            across, roles = _under(across, rows[at + 1][first:], _sex_in(title))
        if turned:
            across, down, cells = down, across, list(map(list, zip(*cells, strict=True)))
        yield Block(
            title, week, lines[at], across, roles, down, cells, [lines[row] for row in body],
            list(range(first, width)), turned, " ".join(rows[at][:first]), skipped,
        )  # fmt: skip


def numbers_of(page: Sheet, block: Block, roles: Integers) -> Floats:
    """[label, heading], infinite where a cell holds `*`. `roles` is by cell."""
    texts = [text for cells in block.cells for text in cells]
    values = printed_numbers(texts, page.options.decimal).reshape(roles.shape)
    values[roles == Role.UNUSED] = np.nan
    fraction = np.where(np.isfinite(values), values, 0) % 1 > 0
    if (wrong := (values < 0) | (fraction & (roles != Role.RATE))).any():
        at = int(wrong.argmax())
        place = page.place(block.header, *block.position(*divmod(at, roles.shape[1])))
        raise problem("titled.number", place=place, text=tidy_label(texts[at]))
    return values


def _headers(rows: list[list[str]]) -> Iterator[tuple[int, int, bool]]:
    """Each header's row, its first column of numbers, and whether the diseases run down."""
    for at, cells in enumerate(rows[:-1]):
        opening = [text for text in cells[1:12] if text.strip()]
        if not opening or any(map(is_figure, opening)):
            continue
        below = rows[at + 1]
        first = next((n for n, text in enumerate(cells[:12]) if n and _heads_numbers(text)), None)
        if first and any(map(disease_of, cells[first:])):
            if _is_subheader(below[first:]) or any(map(is_figure, below[first:])):
                yield at, first, False
        elif first := _after_disease(rows[at + 1 : at + 4]):
            headed = cell(cells, first).strip() and not _after_disease([cells])
            if headed and any(map(is_figure, below[first:])):
                yield at, first, True


def _heads_numbers(text: str) -> bool:
    return bool(disease_of(text) or role_of(text) == Role.SITES)


def _after_disease(rows: list[list[str]]) -> int | None:
    names = (
        n + 1 for cells in rows for n, text in enumerate(cells[:_LABEL_COLUMNS]) if disease_of(text)
    )
    return next(names, None)


def _is_subheader(cells: list[str]) -> bool:
    filled = list(filter(str.strip, cells))
    known = sum(role_of(text) is not None or is_total(text) for text in filled)
    return 2 * known > len(filled) and not any(map(is_figure, filled))


def _body(
    rows: list[list[str]], lines: list[int], span: range, first: int
) -> tuple[list[int], int]:
    """The rows of figures, and the row at which the next block's title may start."""
    last = next((at for at in reversed(span) if any(map(is_figure, rows[at][first:]))), None)
    if last is None:
        return [], span.stop
    # A last row of words or blanks must be refused or missing, and not taken for a title.
    while last + 1 in span and lines[last + 1] == lines[last] + 1:
        below = rows[last + 1]
        if not _label(below[:first]) or len(below) <= first or _is_title(below):
            break
        last += 1
    body = [
        at
        for at in range(span.start, last + 1)
        if not _FOOTNOTE.match(rows[at][0]) or any(map(str.strip, rows[at][first:]))
    ]
    return body, last + 1


def _is_title(cells: list[str]) -> bool:
    title = title_of([cells])
    words = re.search("性別|[別表]( |$)|報告|単位|。", title)
    return bool(words or _FOOTNOTE.match(title) or WEEK.search(title) or _SEX.search(title))


def _without_footnotes(rows: list[list[str]]) -> list[list[str]]:
    return [[text for text in cells if not _FOOTNOTE.match(text)] for cells in rows]


def _label(cells: list[str]) -> str:
    """The last name, since a wider area or a code may stand before it."""
    filled = [tidy_label(text) for text in cells if text.strip()]
    return next((text for text in reversed(filled) if not is_figure(text)), "".join(filled[:1]))


def _sex_in(title: str) -> Role:
    sexes = set(_SEX.findall(title))
    return Role.COUNT if len(sexes) != 1 else Role.MALE if "男" in sexes else Role.FEMALE


def _role_in(title: str) -> Role:
    """What a block holds where only its title says so."""
    words = [word for word in re.split(r"[\s、・]", title) if not _FOOTNOTE.match(word)]
    roles, sex = set(map(role_of, words)), _sex_in(title)
    rated = any(re.search("定点?[当あ]", word) for word in words)
    summed = any(re.search("累[積計]", word) for word in words)
    if Role.COUNT in roles or not (rated or summed):
        return sex
    if sex != Role.COUNT or (rated and summed):
        return Role.UNUSED
    return Role.RATE if rated else Role.YEAR_TO_DATE


def _under(names: list[str], headings: list[str], sex: Role) -> tuple[list[str], list[Role]]:
    """A disease is written once over its several columns."""
    diseases, roles, name = [], [], ""
    for stated, heading in list(zip_longest(names, headings, fillvalue=""))[: len(names)]:
        name = stated if stated.strip() or not heading.strip() else name
        plain = is_total(heading) or not heading.strip()
        role = Role.COUNT if plain or role_of(heading) == Role.COUNT else role_of(heading)
        role = Role.UNUSED if role is None else role
        diseases.append(name)
        roles.append(role if sex == Role.COUNT or role == Role.SITES else _of_one_sex(role, sex))
    return diseases, roles


def _of_one_sex(role: Role, sex: Role) -> Role:
    return sex if role == Role.COUNT else Role.UNUSED
