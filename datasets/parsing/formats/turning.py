"""Tables with their dates along the top, turned to have them down the side."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from mitooshi.datasets.parsing.formats.roles import role_of
from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.reading.dates import is_written_date
from mitooshi.datasets.parsing.reading.grid import Grid
from mitooshi.datasets.parsing.reading.numbers import is_number
from mitooshi.datasets.parsing.reading.sheet import Sheet, cell
from mitooshi.datasets.totals import names_a_total

_LABELS = ("region", "region_code", "series", "age", "stratum", "sex")
_MOST_LABELS = 20


def upright(page: Sheet) -> Sheet:
    """Any other table is returned as it is."""
    for row, cells in list(page.opening.items())[:10]:
        first = next(
            (n for n, text in enumerate(cells[:_MOST_LABELS]) if is_written_date(text)), None
        )
        if first is None or len(cells) < first + 3:
            continue
        if not all(map(is_written_date, cells[first : first + 3])) or is_number(cells[0]):
            continue
        below = [others for others in page.below(row) if others != cells][:3]
        if not below or any(is_written_date(cell(others, first)) for others in below):
            break
        role = role_of(cells[0])
        remarks = (text for text in cells[first:] if text.strip() and not names_a_total(text))
        is_labelled = (
            first != 1
            or (role is not None and role.name in _LABELS)
            or not all(any(map(str.isdigit, text)) for text in remarks)
        )
        return _in_long_form(page, row, first) if is_labelled else _transposed(page, row)
    return page


def _transposed(page: Sheet, row: int) -> Sheet:
    """Each row becomes a column, headed by its first cell."""
    turned = page.grid.transposed(row)
    lines = [turned.delimiter.join(["date", *turned.row(0)[1:]]), *turned.lines[1:]]
    return replace(
        page,
        grid=Grid(lines, turned.delimiter),
        name=f"{page.name} {page.title(row)}",
        in_file=lambda down, across: (row + across, down),
    )


def _in_long_form(page: Sheet, row: int, first: int) -> Sheet:
    """Each count gets a row, with its date and its labels."""
    grid, headings = page.grid, page.opening[row]
    dated = [n for n in range(first, len(headings)) if any(map(str.isdigit, headings[n]))]
    labels = sorted(set(range(len(headings))) - set(dated))
    filled = page.filled_below(row)
    enforce("values", len(filled) * len(dated))
    join = grid.delimiter.join
    sources: list[int] = []

    def lines() -> Iterator[str]:
        for source in filled.tolist():
            cells = grid.row(source)
            counts = [cell(cells, column) for column in dated]
            if cells != headings and "".join(counts).strip():
                sources.append(source)
                # Cells beyond the header stay, so that a shifted row is still refused.
                named = join([*(cell(cells, column) for column in labels), *cells[len(headings) :]])
                for column, count in zip(dated, counts, strict=True):
                    yield join((headings[column], count, named))

    def in_file(down: int, across: int) -> tuple[int, int]:
        source, at = divmod(max(down - row - 1, 0), len(dated))
        column = dated[at] if across < 2 else (labels or dated)[min(across - 2, len(labels) - 1)]
        return (down if down <= row else sources[source]), column

    header = join(["date", "count", *(headings[column] for column in labels)])
    long = Grid(chain(grid.lines[:row], [header], lines()), grid.delimiter)
    return replace(page, grid=long, in_file=in_file)
