"""A plot as a chart of Word's own, which the reader's Word draws and can edit.

Word and Excel share one chart format, so XlsxWriter writes both the chart and its data.
"""

from io import BytesIO
from typing import Any
from zipfile import ZipFile

import xlsxwriter

from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.document.model import Plot, printable

_DASHES = {"solid": "solid", "dash": "dash", "dot": "square_dot", "dashdot": "dash_dot"}
_FONT = {"size": 8, "bold": False}
_SHEET = "Sheet1"


def chart_and_workbook(plot: Plot, workbook_id: str) -> tuple[bytes, bytes]:
    """The chart's XML, which names its workbook by this relationship id, and that workbook."""
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet(_SHEET)
        for row, label in enumerate(plot.categories, 1):
            sheet.write_string(row, 0, printable(label))
        for column, series in enumerate(plot.series, 1):
            sheet.write_string(0, column, printable(series.name))
            sheet.write_column(1, column, series.values)
        sheet.insert_chart(0, len(plot.series) + 2, _chart(book, plot))
    with ZipFile(file) as parts:
        chart = parts.read("xl/charts/chart1.xml").decode()
    source = f'<c:externalData r:id="{workbook_id}"><c:autoUpdate val="0"/></c:externalData>'
    chart = chart.replace("<c:printSettings>", source + "<c:printSettings>")
    # Unlike Excel's, a chart of Word's has round corners unless it says otherwise.
    chart = chart.replace("<c:chart>", '<c:roundedCorners val="0"/><c:chart>')
    return chart.encode(), file.getvalue()


def _chart(book: Any, plot: Plot) -> Any:
    lines, bars = book.add_chart({"type": "line"}), book.add_chart({"type": "column"})
    last = len(plot.categories)
    for column, series in enumerate(plot.series, 1):
        cells = {
            "name": [_SHEET, 0, column],
            "categories": [_SHEET, 1, 0, last, 0],
            "values": [_SHEET, 1, column, last, column],
        }
        if series is plot.bars:
            bars.add_series(cells | {"fill": {"color": series.colour}, "gap": 40})
        else:
            line = {"color": series.colour, "width": series.width}
            lines.add_series(cells | {"line": line | {"dash_type": _DASHES[series.dash]}})
    chart = bars if plot.bars else lines
    if plot.bars and plot.lines:
        chart.combine(lines)
    fonts = {"name_font": _FONT, "num_font": _FONT}
    every = {"interval_unit": plot.label_every, "interval_tick": plot.label_every}
    grid = {"visible": True, "line": {"color": palette.GRID}}
    chart.set_x_axis({"name": plot.x_title, **fonts, **every})
    chart.set_y_axis({"name": plot.y_title, "min": 0, "major_gridlines": grid, **fonts})
    chart.set_title({"none": True})
    chart.set_legend({"position": "bottom", "font": _FONT})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_plotarea({"fill": {"none": True}})
    chart.show_blanks_as("gap")
    return chart
