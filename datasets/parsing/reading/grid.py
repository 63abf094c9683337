"""Cells as text, whatever kind of file held them."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Self

import numpy as np

from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import problem
from mitooshi.models.arrays import Floats

_UNIT_SEPARATOR = "\x1f"
_BREAKS = str.maketrans(f"\r\n{_UNIT_SEPARATOR}", "   ")
_DELIMITERS = "\t;,|"  # on a tie, the one less likely to stand inside a value comes first


@dataclass(frozen=True)
class Grid:
    """Rows stay joined until a column is asked for, which is lighter and faster than cells."""

    lines: list[str]
    delimiter: str

    @classmethod
    def of_rows(cls, rows: Iterable[Sequence[str]]) -> Self:
        return cls([_join(row) for row in rows], _UNIT_SEPARATOR)

    def row(self, index: int) -> list[str]:
        return self.lines[index].split(self.delimiter)

    def width(self, index: int) -> int:
        return self.lines[index].count(self.delimiter) + 1

    def column(self, column: int, rows: Sequence[int]) -> list[str]:
        lines, delimiter = self.lines, self.delimiter
        split = (lines[row].split(delimiter, column + 1) for row in rows)
        return [cells[column] if len(cells) > column else "" for cells in split]

    def block(self, columns: Sequence[int], rows: Sequence[int]) -> list[str]:
        """These cells, row after row."""
        padding = [""] * (max(columns) + 1)
        padded = (self.row(row) + padding for row in rows)
        return [cells[column] for cells in padded for column in columns]

    def integers(self, columns: Sequence[int], rows: Sequence[int]) -> Floats | None:
        """The same cells at C speed, if each is a plain integer."""
        lines = [self.lines[row] for row in rows]
        try:
            parsed = np.loadtxt(
                lines, np.int32, None, self.delimiter, usecols=columns, ndmin=2, quotechar=None
            )
        except ValueError:
            return None
        return parsed.astype(np.float64) if len(parsed) == len(rows) else None

    def transposed(self, first_row: int) -> Self:
        rows = [self.row(index) for index in range(first_row, len(self.lines))]
        enforce("values", len(rows) * max(map(len, rows)))
        return self.of_rows(zip_longest(*rows, fillvalue=""))


def delimited_grid(text: str) -> Grid:
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        delimiter = _delimiter(text[:30_000].split("\n")[:30])
        enforce("values", _count_values(text, delimiter))
        if '"' not in text:
            return Grid(text.split("\n"), delimiter)
        return Grid.of_rows(_quoted_rows(text, delimiter))
    except csv.Error:
        raise problem("not_a_table") from None


def _count_values(text: str, delimiter: str) -> int:
    """A short text cannot pass the limit, and is not worth counting."""
    return text.count(delimiter) + text.count("\n") if len(text) > 1_000_000 else 0


def _quoted_rows(text: str, delimiter: str) -> Iterable[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    first_line = 1
    for row in reader:
        # An unclosed quotation mark would swallow the rows below it without a word.
        if reader.line_num > first_line and _swallowed_rows(row, delimiter):
            raise problem("open_quote", row=first_line)
        first_line = reader.line_num + 1
        yield row


def _swallowed_rows(row: list[str], delimiter: str) -> bool:
    later_lines = (line for cell in row for line in cell.split("\n")[1:])
    return any(line.count(delimiter) >= max(1, len(row) - 1) for line in later_lines)


def _delimiter(lines: list[str]) -> str:
    """The one that cuts the most opening lines into the same number of cells."""

    def regularity(delimiter: str) -> int:
        rows = csv.reader(lines, delimiter=delimiter)
        return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    present = [mark for mark in _DELIMITERS if any(mark in line for line in lines)]
    return max(present, key=regularity) if len(present) > 1 else (*present, ",")[0]


def _join(row: Sequence[str]) -> str:
    line = _UNIT_SEPARATOR.join(row)
    if "\n" in line or "\r" in line or line.count(_UNIT_SEPARATOR) >= len(row):
        return _UNIT_SEPARATOR.join(cell.translate(_BREAKS) for cell in row)
    return line
