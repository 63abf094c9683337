"""One known table, written in many layouts, gives its true total or a question."""

import csv
import io
import os
from datetime import date, timedelta
from itertools import product

import numpy as np
from hypothesis import event, given, settings
from hypothesis import strategies as st

from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.preview import preview, role_options
from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.datasets.parsing.reader import read_content
from mitooshi.datasets.parsing.reading.grid import delimited_grid
from mitooshi.datasets.records import Records

ROUNDS = int(os.environ.get("SWEEP_ROUNDS", "1"))
DAYS = [date(2024, 1, 7) + timedelta(day) for day in range(12)]
# Each dimension's headings, its sets of parts, and names for their total.
DIMENSIONS = {
    "region": (
        ["region", "保健所", "district name", "Gebiet"],
        [
            ["中区", "西区", "南区"],
            ["Aoba", "Midori", "Kaede"],
            ["Northside", "Eastham", "Westbury"],
        ],
        ["合計", "市計", "全県", "横浜市計", "福岡県", "Total", "Deutschland", "県内計"],
    ),
    "age": (
        ["age", "年齢階級", "Alter"],
        [["0-19", "20-59", "60+"], ["20歳未満", "20～59歳", "60歳以上"]],
        ["全年齢", "00+", "All ages", "Alle", "0-99"],
    ),
    "group": (
        ["性別", "sex", "setting", "区分"],
        [["男", "女"], ["male", "female"], ["school", "workplace"]],
        ["男女計", "Total", "both", "anywhere"],
    ),
}
EXTRAS = {
    "備考": lambda row, count: "" if row % 5 else "訂正",
    "source": lambda row, count: "office",
    "staff": lambda row, count: 40 + row * 7 % 13,
    "rate (%)": lambda row, count: f"{count / 7:.2f}",
    "population": lambda row, count: 120_000,
    "updated": lambda row, count: "2024-02-01",
}


@st.composite
def layouts(draw):
    """The text, and the true total of each day."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    names = draw(st.permutations(list(DIMENSIONS)))[: draw(st.integers(1, 3))]
    headings = [draw(st.sampled_from(DIMENSIONS[name][0])) for name in names]
    parts = [list(draw(st.sampled_from(DIMENSIONS[name][1]))) for name in names]
    counts = rng.poisson(rng.uniform(10, 40, (*map(len, parts), 1)), (*map(len, parts), len(DAYS)))
    truth = counts.sum(axis=tuple(range(len(parts))))
    for axis, name in enumerate(names):
        if total := draw(st.none() | st.sampled_from(DIMENSIONS[name][2])):
            at = draw(st.sampled_from([0, 1, len(parts[axis])]))
            counts = np.insert(counts, at, counts.sum(axis=axis), axis=axis)
            parts[axis].insert(at, total)
    cells = {
        tuple(part[at] for part, at in zip(parts, index, strict=True)): counts[index]
        for index in np.ndindex(counts.shape[:-1])
    }
    shape = draw(st.sampled_from([_long, _long, _wide, _dates_across]))
    header, rows = shape(draw, headings, parts, cells)
    return _decorated(draw, header, rows, shape is not _dates_across), truth


def _long(draw, headings, parts, cells):
    header = [draw(st.sampled_from(["date", "日付"])), *headings]
    header.append(draw(st.sampled_from(["cases", "報告数", "value"])))
    return header, [
        [day, *labels, cells[labels][at]] for at, day in enumerate(DAYS) for labels in cells
    ]


def _wide(draw, headings, parts, cells):
    rows = [
        [day, *labels, *(cells[first, *labels][at] for first in parts[0])]
        for at, day in enumerate(DAYS)
        for labels in product(*parts[1:])
    ]
    return ["date", *headings[1:], *parts[0]], rows


def _dates_across(draw, headings, parts, cells):
    return [*headings, *DAYS], [[*labels, *counts] for labels, counts in cells.items()]


def _decorated(draw, header, rows, columns_may_move):
    for name in draw(st.lists(st.sampled_from(list(EXTRAS)), max_size=2, unique=True)):
        header = [*header, name]
        rows = [[*row, EXTRAS[name](at, 50 + at)] for at, row in enumerate(rows)]
    order = draw(st.permutations(range(len(header)))) if columns_may_move else range(len(header))
    rows = draw(st.sampled_from([rows, rows[::-1], sorted(rows, key=lambda row: str(row[1]))]))
    half = len(rows) // 2
    between = draw(st.sampled_from([[], [[]], [[], header]]))
    table = [
        [row[at] for at in order] if row else []
        for row in [header, *rows[:half], *between, *rows[half:]]
    ]
    title = draw(
        st.sampled_from([[], [["感染者数の推移"]], [["Weekly report", "City office"], []]])
    )
    footer = draw(st.sampled_from([[], [[], ["※ Provisional"]]]))
    text = io.StringIO()
    delimiter, quoting = draw(st.sampled_from(",\t;")), draw(st.sampled_from([0, csv.QUOTE_ALL]))
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows([*title, *table, *footer])
    return text.getvalue()


def daily_totals(text, options):
    """What a page opens on, and the sum of the regions that are not totals."""
    table = read_content(text.encode(), "file.csv", options).table
    counts = CaseCounts.from_records(Records(table, "upload", ()))
    assert counts.dates.tolist() == DAYS
    opening = counts.total([counts.default_region])
    assert opening.tolist() == counts.counts[counts.tree.is_leaf].sum(axis=0).tolist()
    return opening.tolist()


def check(text, truth, options, depth=0):
    """Follows every answer about a grouping. Only the owner knows the answers to the others."""
    try:
        assert daily_totals(text, options) == truth.tolist()
    except ReadingError as error:
        cause, choices = error.cause.values["cause"].key, error.choices
    else:
        return True
    event(cause)
    assert choices, cause
    for choice in choices if cause == "data.problem.grouping" and depth < 3 else ():
        check(text, truth, options.updated(choice.options), depth + 1)
    return False


@settings(max_examples=80 * ROUNDS, deadline=None, derandomize=True)
@given(layouts())
def test_the_true_total_or_a_question(layout):
    text, truth = layout
    if check(text, truth, ReadOptions()):
        event("read at once")
        # The menus of the data page, sent back as they stand, must change nothing.
        shown = {
            column.number: column.role for column in preview(text.encode(), "file.csv").columns
        }
        assert check(text, truth, ReadOptions().updated(role_options(shown)))


@given(
    st.lists(st.lists(st.text('ab,"あ', max_size=3), min_size=2, max_size=2), min_size=1),
    st.booleans(),
)
def test_the_quick_way_with_quotes_agrees_with_the_csv_module(rows, quote_all):
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL).writerows(rows)
    grid = delimited_grid(text.getvalue())
    assert [grid.row(index) for index in range(len(rows))] == rows
