"""One sheet of a file, and finding the header on it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.reading.grid import Grid
from mitooshi.datasets.spelling import fold, tidy_label
from mitooshi.locales import Message, message

_OPENING_ROWS = 40


@dataclass(frozen=True)
class Sheet:
    """`name` is that of the file and the sheet, a hint where the content cannot tell."""

    grid: Grid
    name: str
    options: ReadOptions

    @cached_property
    def opening(self) -> dict[int, list[str]]:
        """The first rows that hold anything, by their index."""
        blank = f"{self.grid.delimiter} \u3000"
        filled = (index for index, line in enumerate(self.grid.lines) if line.strip(blank))
        rows = {index: self.grid.row(index) for index in islice(filled, _OPENING_ROWS)}
        enforce("columns", max(map(len, rows.values()), default=0))
        return rows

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

    def heading(self, header: int, column: int) -> str:
        cells = self.opening.get(header, [])
        return tidy_label(cells[column]) if column < len(cells) else ""

    def place(self, header: int, row: int, column: int) -> Message:
        """Where a cell is, counted from 1 as in a spreadsheet."""
        heading = self.heading(header, column)
        key = "data.place.named" if heading else "data.place.unnamed"
        return message(key, row=row + 1, column=column + 1, heading=heading)


def cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""
