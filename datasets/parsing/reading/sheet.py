"""One sheet of a file, and finding the header on it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.reading.grid import Grid
from mitooshi.datasets.spelling import fold, tidy_label
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Integers

_OPENING_ROWS, _NAMED_ROWS = 40, 10


@dataclass(frozen=True)
class Sheet:
    """`name` is that of the file and the sheet, a hint where the content cannot tell.

    `in_file` gives the row and column that a cell had before its table was turned.
    """

    grid: Grid
    name: str
    options: ReadOptions
    in_file: Callable[[int, int], tuple[int, int]] = lambda row, column: (row, column)
    from_1904: bool = False

    @cached_property
    def opening(self) -> dict[int, list[str]]:
        """The first rows that hold anything, by their index."""
        blank = f"{self.grid.delimiter} \u3000"
        filled = (index for index, line in enumerate(self.grid.lines) if line.strip(blank))
        rows = list(islice(filled, _OPENING_ROWS))
        enforce("columns", max(map(self.grid.width, rows), default=0))
        return {index: self.grid.row(index) for index in rows}

    @cached_property
    def headings(self) -> dict[int, list[str]]:
        """The opening rows that could be a header, folded. Most others end in a number."""
        return {
            index: [fold(cell) for cell in cells]
            for index, cells in self.opening.items()
            if not all(cell.strip().isdigit() for cell in cells[1:3] + cells[-1:])
        }

    def find(self, *names: str) -> int | None:
        """The first row that has all these headings."""
        wanted = {fold(name) for name in names}
        return next((row for row, cells in self.headings.items() if wanted.issubset(cells)), None)

    def above(self, row: int) -> list[list[str]]:
        return [cells for index, cells in self.opening.items() if index < row]

    def title(self, row: int) -> str:
        return " ".join(text for cells in self.above(row) for text in cells if text)

    def below(self, row: int) -> list[list[str]]:
        return [cells for index, cells in self.opening.items() if index > row]

    def filled_below(self, row: int) -> Integers:
        """Every later row that holds anything, where `below` gives only the first."""
        return np.flatnonzero(self.grid.filled[row + 1 :]) + row + 1

    def heading(self, header: int, column: int) -> str:
        cells = self.opening.get(header, [])
        return tidy_label(cells[column]) if column < len(cells) else ""

    def place(self, header: int, row: int, column: int) -> Message:
        """Where a cell is, counted from 1 as in a spreadsheet."""
        heading = self.heading(header, column)
        key = "data.place.named" if heading else "data.place.unnamed"
        row, column = self.in_file(int(row), column)
        return message(key, row=row + 1, column=column + 1, heading=heading)

    def name_rows(self, rows: Integers) -> Message:
        """Their numbers, as in a spreadsheet; of many, the first few."""
        numbers = list(dict.fromkeys(self.in_file(row, 0)[0] + 1 for row in rows[:1000].tolist()))
        key = "data.place.rows" if len(numbers) <= _NAMED_ROWS else "data.place.more_rows"
        return message(key, rows=list(map(str, numbers[:_NAMED_ROWS])))


def cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""
