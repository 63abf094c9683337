"""Small invented files, and reading them."""

import io
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest

from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.datasets.parsing.reader import read_content
from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import PREFECTURES
from mitooshi.locales import LANGUAGES

DAYS = [date(2021, 6, 1) + timedelta(day) for day in range(20)]
COUNTS = [12, 1234, 0, 57, 9, 2048, 31, 7, 640, 15, 3, 88, 1001, 5, 42, 19, 0, 260, 8, 77]


def lines(*rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def cases_text(header=("date", "cases"), days=DAYS, counts=COUNTS, delimiter=","):
    return lines(header, *zip(days, counts, strict=True), delimiter=delimiter)


def ministry_text(first_day, counts):
    """The ministry's wide layout around `counts[day, prefecture]`."""
    rows = ([first_day + timedelta(day), sum(row), *row] for day, row in enumerate(counts))
    return lines(["Date", "ALL", *PREFECTURES], *rows)


def noisy(days=30, seed=0):
    return np.random.default_rng(seed).poisson(50, (days, 47))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def read(content, name="file.csv", **options):
    content = content.encode() if isinstance(content, str) else content
    reading = read_content(content, name, ReadOptions().updated(options))
    records = Records(reading.table, "upload", (reading.source,))
    assert all(note.text(language) for note in records.notes for language in LANGUAGES)
    return records


def refusal(content, name="file.csv", **options):
    with pytest.raises(ReadingError) as caught:
        read(content, name, **options)
    assert all(caught.value.message.text(language) for language in LANGUAGES)
    return caught.value


def cause(error):
    return error.cause.values["cause"].key.removeprefix("data.").removeprefix("problem.")


def noted(records):
    return {note.key.removeprefix("data.note.") for note in records.notes}


def same(actual, expected):
    np.testing.assert_array_equal(actual, np.asarray(expected, dtype=float))
