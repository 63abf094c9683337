"""The bed survey of one day: its date is in the title, and its headings take several rows."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mitooshi.datasets.parsing.formats.printed import is_figure
from mitooshi.datasets.parsing.formats.titles import (
    day_in,
    issue_date,
    names_a_day,
    refuse_future,
    title_of,
)
from mitooshi.datasets.parsing.formats.week_places import known_place, places_of
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reading.dates import is_written_date
from mitooshi.datasets.parsing.reading.numbers import parse_number
from mitooshi.datasets.parsing.reading.sheet import Sheet, cell
from mitooshi.datasets.regions import NATION, PREFECTURES, region_label
from mitooshi.datasets.spelling import fold, tidy_label
from mitooshi.datasets.table import DAILY_COVID, UNNAMED, CurveTable, Key
from mitooshi.locales import message
from mitooshi.models.arrays import Floats

LAYOUT = "day_survey"
_MOST_LINES = 3_000
_PATIENTS = re.compile(r"入院(?:患)?者数?|入院中")
# A share, a part of the patients, or the beds of one phase only.
_NOT_READ = re.compile(
    r"率|割合|フェーズ|即応|確保病床外?に|新規|累[積計]|前[週日]|居室|軽症|中等症"
)
_OF_TIME = re.compile(r"日付|年月日|公表日|調査日|^date$")


class Survey(NamedTuple):
    """`header` is the first row of headings, and `start` the first of figures."""

    header: int
    start: int
    label: int
    columns: dict[str, int]


def find_survey(page: Sheet) -> Survey | None:
    rows = page.opening
    named = (row for row, cells in page.headings.items() if any(map(_PATIENTS.search, cells[1:])))
    header = next((row for row in named if names_a_day(title_of(page.above(row)))), None)
    if header is None or len(page.grid.lines) > _MOST_LINES:
        return None
    below = (row for row in rows if row > header and any(map(is_figure, rows[row][1:])))
    if (start := next(below, None)) is None:
        return None
    headings = _headings(page, header, start)
    if any(map(_OF_TIME.search, headings)) or any(map(is_written_date, rows[start][:2])):
        return None
    columns: dict[str, int] = {}
    for measure, at in _measures(headings):
        columns.setdefault(measure, at)
    names = [at for at, text in enumerate(rows[start]) if text.strip() and not is_figure(text)]
    label = max((at for at in names if at < min(columns.values(), default=0)), default=None)
    return None if label is None else Survey(header, start, label, columns)


def survey_table(page: Sheet, survey: Survey) -> CurveTable:
    title = title_of(page.above(survey.header))
    refuse_future(day := day_in(title))
    labels, values = _figures(page, survey)
    places = places_of(dict(enumerate(labels)), values, title, page.options.region)
    regions = {**({} if places.total is None else {places.total: places.whole}), **places.parts}
    if places.whole == NATION and 0 < len(places.parts) < len(PREFECTURES):
        regions = places.parts  # The total of some prefectures is not the nation's.
    names = list(regions.values())
    if repeated := [name for name in names if names.count(name) > 1]:
        raise problem("titled.repeated_day", region=region_label(repeated[0]))
    ministry = "コロナ" in title and places.whole == NATION
    series = DAILY_COVID if ministry else UNNAMED
    keys = tuple(Key(measure, name, series) for measure in survey.columns for name in names)
    column = values[list(regions)].T.reshape(-1, 1)
    outside = any("確保病床外" in text for text in _headings(page, survey.header, survey.start))
    return CurveTable(
        LAYOUT,
        keys,
        np.array([day], "datetime64[D]"),
        1,
        np.where(np.isinf(column), np.nan, column),
        np.isinf(column),
        (message("data.note.outside_beds"),) if outside and "beds" in survey.columns else (),
        page.options.severe_definition or ("national" if ministry else "unstated"),
        page.options.edition or issue_date(title),
    )


def _headings(page: Sheet, header: int, start: int) -> list[str]:
    """Each column's lowest heading, which is the most exact."""
    rows = [cells for row, cells in page.opening.items() if header <= row < start]
    columns = ([fold(cell(cells, at)) for cells in rows] for at in range(max(map(len, rows))))
    return [next(filter(None, reversed(texts)), "") for texts in columns]


def _measures(headings: list[str]) -> Iterator[tuple[str, int]]:
    """From the left. The ministry heads the beds of both wards alike, each after its patients."""
    seen: set[str] = set()
    for at, text in enumerate(headings):
        severe = "重症" in text
        if _NOT_READ.search(text):
            continue
        if re.search("病床数?(?:注\\d+)?$", text):
            measure = "severe_beds" if severe or {"beds", "severe"} <= seen else "beds"
        elif severe or _PATIENTS.search(text):
            measure = "severe" if severe else "hospitalised"
        elif "自宅療養" in text:
            measure = "home"
        else:
            continue
        seen.add(measure)
        yield measure, at


def _figures(page: Sheet, survey: Survey) -> tuple[list[str], Floats]:
    """The names of the rows, and [row, measure]. Footnotes have no cell under a measure."""
    labels, rows = [], []
    for row in range(survey.start, len(page.grid.lines)):
        cells = page.grid.row(row)
        texts = {at: cell(cells, at) for at in survey.columns.values()}
        # A total's name may stand further left, under the numbers of the prefectures.
        label = tidy_label(cell(cells, survey.label)) or tidy_label("".join(cells[: survey.label]))
        if not any(map(str.strip, texts.values())) and not known_place(label):
            continue
        numbers = []
        for at, text in texts.items():
            number, place = parse_number(text, "point", None), page.place(survey.header, row, at)
            if not label:
                raise problem("titled.unlabelled", place=place)
            if number is None or number < 0 or (np.isfinite(number) and number % 1):
                raise problem("titled.number", place=place, text=tidy_label(text))
            numbers.append(number)
        labels.append(label)
        rows.append(numbers)
    if not rows:
        raise problem("no_rows")
    return labels, np.array(rows)
