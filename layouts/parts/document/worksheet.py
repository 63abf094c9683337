"""A document's text and tables as the first sheet of a workbook, with numbers as numbers."""

import math
from functools import cache
from typing import Any

from mitooshi.layouts.parts.document.model import SHADES, Cell, Document, Grid, Text, printable

_FIRST_WIDTH, _WIDTH, _A4 = 30, 11, 9
_SIZES = {"title": 16, "heading": 13, "subheading": 11, "lead": 11, "note": 9}


def add_worksheet(book: Any, name: str, document: Document) -> None:
    sheet = book.add_worksheet(name)
    columns = max([8, *(len(it.header) for it in document.parts if isinstance(it, Grid))])
    sheet.set_column(0, 0, _FIRST_WIDTH)
    sheet.set_column(1, columns - 1, _WIDTH)
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    sheet.hide_gridlines(2)

    @cache
    def style(**values: object) -> Any:
        return book.add_format({"text_wrap": True, "valign": "top", **values})

    def paragraph(row: int, text: Text) -> None:
        size = _SIZES.get(text.style, 11)
        look = style(font_size=size, bold=text.style not in ("body", "note", "byline"))
        # Excel does not fit a row to merged cells. Japanese takes three bytes and two widths.
        length = (len(text.text) + len(printable(text.text).encode())) / 2 * size / 10
        lines = math.ceil(length / (_FIRST_WIDTH + _WIDTH * (columns - 1)))
        sheet.set_row(row, min(409, 1.5 * size * max(lines, 1)))
        sheet.merge_range(row, 0, row, columns - 1, "", look)
        sheet.write_string(row, 0, printable(text.text), look)

    def write(row: int, column: int, cell: Cell) -> None:
        look = {"border": 1} | ({"bg_color": f"#{SHADES[cell.shade]}"} if cell.shade else {})
        if cell.number is None:
            side = "center" if column else "left"
            sheet.write_string(row, column, printable(cell.text), style(**look, align=side))
        else:
            digits = f'"{cell.mark}"' * bool(cell.mark) + f"#,##{0:.{cell.decimals}f}"
            sheet.write_number(row, column, cell.number, style(**look, num_format=digits))

    row = 0
    for part in document.parts:
        if isinstance(part, Text):
            row += part.style == "heading" or part.new_page
            paragraph(row, part)
            row += 1
        elif isinstance(part, Grid):
            paragraph(row, Text(part.caption, "subheading"))
            for cells in [[Cell(it, shade="heading") for it in part.header], *part.rows]:
                row += 1
                for column, cell in enumerate(cells):
                    write(row, column, cell)
            row += 2
