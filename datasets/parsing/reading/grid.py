"""Cells as text, whatever kind of file held them."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, repeat, zip_longest
from typing import Self

import numpy as np

from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reading.coded import Coded, Encoder, encode
from mitooshi.datasets.parsing.reading.lines import Lines
from mitooshi.models.arrays import Flags, Floats, Integers

Rows = Sequence[int] | Integers
_FEW_CELLS = 6
_UNIT_SEPARATOR = "\x1f"
_BREAKS = str.maketrans(f"\r\n{_UNIT_SEPARATOR}", "   ")
_DELIMITERS = "\t;,|"  # on a tie, the one less likely to stand inside a value comes first


class Grid:
    """Rows stay joined until a column is asked for, which is lighter and faster than cells."""

    def __init__(self, lines: Iterable[str], delimiter: str) -> None:
        self.lines = lines if isinstance(lines, Lines) else Lines.of(lines)
        self.delimiter = delimiter
        self.from_1904 = False  # Its workbook counts days from 1904, as old ones from a Mac do.
        self.outlines: dict[str, str] = {}  # By the name of the region, if the file was GeoJSON.
        self._coded: dict[int, Coded[str]] = {}

    @classmethod
    def of_rows(cls, rows: Iterable[Sequence[str]]) -> Self:
        return cls(map(_join, rows), _UNIT_SEPARATOR)

    def row(self, index: int) -> list[str]:
        return self.lines[index].split(self.delimiter)

    def width(self, index: int) -> int:
        return self.lines[index].count(self.delimiter) + 1

    @cached_property
    def widths(self) -> Integers:
        delimiters = map(str.count, self.lines, repeat(self.delimiter))
        return np.fromiter(delimiters, np.int64, len(self.lines)) + 1

    @cached_property
    def filled(self) -> Flags:
        """By row: whether it holds anything."""
        stripped = map(str.strip, self.lines, repeat(f"{self.delimiter} \u3000"))
        return np.fromiter(map(bool, stripped), bool, len(self.lines))

    def column(self, column: int, rows: Rows) -> list[str]:
        batches = self.lines.batches(rows)
        return [text for lines in batches for text in next(self._columns(lines, [column]))]

    def coded(self, columns: Sequence[int], rows: Integers) -> list[Coded[str]]:
        """These columns. Those not asked for before are read together, in one pass."""
        if new := sorted(set(columns) - self._coded.keys()):
            encoders: list[Encoder[str]] = [Encoder() for _ in new]
            for lines in self.lines.batches():
                for encoder, texts in zip(encoders, self._columns(lines, new), strict=True):
                    encoder.add(texts)
            self._coded |= zip(new, (encoder.coded() for encoder in encoders), strict=True)
        return [self._coded[column].take(rows) for column in columns]

    def block(self, columns: Sequence[int], rows: Rows) -> list[str]:
        """These cells, row after row."""
        return list(chain.from_iterable(self._blocks(columns, rows)))

    def coded_block(self, columns: Sequence[int], rows: Rows) -> Coded[str]:
        return encode(self._blocks(columns, rows))

    def integers(self, columns: Sequence[int], rows: Rows) -> Floats | None:
        """The same cells at C speed, if each is a plain integer."""
        lines = chain.from_iterable(self.lines.batches(rows))
        try:
            parsed = np.loadtxt(
                lines, np.int32, None, self.delimiter, usecols=columns, ndmin=2, quotechar=None
            )
        except ValueError:
            return None
        return parsed.astype(np.float64) if len(parsed) == len(rows) else None

    def transposed(self, first_row: int) -> Self:
        height = len(self.lines) - first_row
        enforce("values", (height - 1) * (int(self.widths[first_row:].max()) - 1))
        rows = [self.row(index) for index in range(first_row, len(self.lines))]
        # A header that is repeated would become a second column of dates.
        rows = [cells if cells != rows[0] or not at else [] for at, cells in enumerate(rows)]
        return self.of_rows(zip_longest(*rows, fillvalue=""))

    def _columns(self, lines: list[str], columns: Sequence[int]) -> Iterator[list[str]]:
        delimiter, cuts = self.delimiter, max(columns) + 1
        widths = set(map(str.count, lines, repeat(delimiter)))
        if len(widths) == 1 and cuts <= (width := widths.pop() + 1) <= cuts + _FEW_CELLS:
            # One list for all the rows is three times as fast as one for each.
            flat = delimiter.join(lines).split(delimiter)
            yield from (flat[column::width] for column in columns)
            return
        split = [line.split(delimiter, cuts) for line in lines]
        for column in columns:
            yield [cells[column] if len(cells) > column else "" for cells in split]

    def _blocks(self, columns: Sequence[int], rows: Rows) -> Iterator[list[str]]:
        padding = [""] * (max(columns) + 1)
        for lines in self.lines.batches(rows):
            padded = (line.split(self.delimiter) + padding for line in lines)
            yield [cells[column] for cells in padded for column in columns]


def delimited_grid(text: str) -> Grid:
    lines = Lines.of_text(text if "\n" in text else text.replace("\r", "\n"))
    if "\r" in text:
        lines = Lines(map(_with_line_feeds, lines.blocks))
    enforce("rows", len(lines))
    try:
        delimiter = _delimiter(lines.blocks[0][:30_000].split("\n")[:30])
        if all(_is_plainly_quoted(block, delimiter) for block in lines.blocks):
            return Grid(Lines(block.replace('"', "") for block in lines.blocks), delimiter)
        return Grid.of_rows(_quoted_rows(lines, delimiter))
    except csv.Error:
        raise problem("not_a_table") from None


def _with_line_feeds(block: str) -> str:
    return block.removesuffix("\r").replace("\r\n", "\n").replace("\r", "\n")


def _is_plainly_quoted(block: str, delimiter: str) -> bool:
    """Whether its quotation marks only wrap cells that need none. Most files' do, if any."""
    if '"' not in block:
        return True
    octets = np.frombuffer(f"\n{block}\n".encode(errors="replace"), np.uint8)
    quote, cut = octets == ord('"'), (octets == ord(delimiter)) | (octets == ord("\n"))
    inside = np.logical_xor.accumulate(quote)
    return not (inside & cut).any() and not ((quote & inside)[1:] & ~cut[:-1]).any()


def _quoted_rows(lines: Lines, delimiter: str) -> Iterable[list[str]]:
    ended = (f"{line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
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
