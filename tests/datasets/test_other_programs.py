"""What the reader assumes of spreadsheets and of NumPy."""

import io
from datetime import date, timedelta

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, to_excel

from mitooshi.datasets.parsing.reader import read_content
from mitooshi.datasets.parsing.reading.grid import delimited_grid

DAYS = [date(2021, 6, 1) + timedelta(day) for day in range(20)]
# As large as a serial, which must not make a date of them.
COUNTS = [43_000 + 37 * (day % 7) for day in range(20)]


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH], ids=["1900", "1904"])
@pytest.mark.parametrize("formatted", [False, True], ids=["plain", "formatted"])
def test_a_workbooks_days_count_from_its_own_epoch(epoch, formatted):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["date", "cases"])
    for day, count in zip(DAYS, COUNTS, strict=True):
        book.active.append([day if formatted else to_excel(day, epoch), count])
    book.save(file := io.BytesIO())
    table = read_content(file.getvalue(), "a.xlsx").table
    assert table.dates.tolist() == DAYS
    assert table.values.tolist() == [COUNTS]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # As for a user.
def test_a_decimal_is_never_taken_for_an_integer():
    grid = delimited_grid("a,b\n1,4\n2,4.73\n")
    assert grid.integers([1], [1]).tolist() == [[4]]
    assert grid.integers([1], [1, 2]) is None
