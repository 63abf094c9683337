"""A plot as a chart of Word's own (DrawingML), which the reader's Word draws and can edit.

Every flag is spelt out, since readers disagree on the defaults: left to them, lines are smoothed
and a week with no report is drawn as zero.
"""

from collections.abc import Sequence
from io import BytesIO
from xml.sax.saxutils import escape

import xlsxwriter
from docx.oxml.ns import nsdecls
from docx.shared import Pt
from xlsxwriter.utility import xl_range_abs

from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.document.model import Plot, Series, printable

WORKBOOK_ID = "rId1"
_SHEET = "Sheet1"
_DASHES = {"solid": "solid", "dash": "dash", "dot": "sysDot", "dashdot": "dashDot"}
_TYPE = '<a:pPr><a:defRPr sz="800" b="0"><a:latin typeface="Arial"/></a:defRPr></a:pPr>'
_ACROSS, _UP = 1, 2


def chart_workbook(plot: Plot) -> bytes:
    """What "Edit data" opens: the categories, then a column for each series."""
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet(_SHEET)
        for row, label in enumerate(plot.categories, 1):
            sheet.write_string(row, 0, printable(label))
        for column, series in enumerate(plot.series, 1):
            sheet.write_string(0, column, printable(series.name))
            sheet.write_column(1, column, series.values)
    return file.getvalue()


def chart_xml(plot: Plot) -> bytes:
    each = [_series(plot, at, series) for at, series in enumerate(plot.series)]
    axes, kinds = _set(axId=_ACROSS) + _set(axId=_UP), []
    if plot.bars:
        style = _set(barDir="col", grouping="clustered", varyColors=0)
        kinds.append(_tag("barChart", style, each.pop(0), _set(gapWidth=40), axes))
    if plot.lines:
        style = _set(grouping="standard", varyColors=0)
        kinds.append(_tag("lineChart", style, *each, _set(marker=1), axes))
    chart = _tag(
        "chart",
        _set(autoTitleDeleted=1),
        _tag("plotArea", _tag("layout"), *kinds, _category_axis(plot), _value_axis(plot)),
        _tag("legend", _set(legendPos="b", overlay=0)),
        _set(plotVisOnly=1, dispBlanksAs="gap"),
    )
    return (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>'
        f"<c:chartSpace {nsdecls('c', 'a', 'r')}>{_set(roundedCorners=0)}{chart}"
        f"<c:spPr><a:noFill/><a:ln><a:noFill/></a:ln></c:spPr>{_lettering()}"
        f'<c:externalData r:id="{WORKBOOK_ID}">{_set(autoUpdate=0)}</c:externalData></c:chartSpace>'
    ).encode()


def _series(plot: Plot, at: int, series: Series) -> str:
    name = _set(idx=at, order=at) + _tag("tx", _cells("str", 0, at + 1, [series.name]))
    values = _tag("cat", _cells("str", 1, 0, plot.categories))
    values += _tag("val", _cells("num", 1, at + 1, series.values))
    if series is plot.bars:
        return _tag(
            "ser", name, _tag("spPr", _fill(series.colour)), _set(invertIfNegative=0), values
        )
    line = _line(series.colour, series.width, _DASHES[series.dash])
    # A line cannot show a week that stands alone.
    held = [False, *(value is not None for value in series.values), False]
    has_lone = any(held[start : start + 3] == [False, True, False] for start in range(len(held)))
    dot = _set(symbol="circle", size=4) + _tag("spPr", _fill(series.colour))
    marker = _tag("marker", dot if has_lone else _set(symbol="none"))
    return _tag("ser", name, line, marker, values, _set(smooth=0))


def _cells(kind: str, row: int, column: int, values: Sequence[str | float | None]) -> str:
    """A range of the workbook, with the copy of its values from which the chart is drawn."""
    points = (
        f'<c:pt idx="{at}"><c:v>{escape(printable(str(value)))}</c:v></c:pt>'
        for at, value in enumerate(values)
        if value is not None
    )
    cells = f"{_SHEET}!{xl_range_abs(row, column, row + len(values) - 1, column)}"
    copy = _tag(f"{kind}Cache", _set(ptCount=len(values)), *points)
    return _tag(f"{kind}Ref", _tag("f", cells), copy)


def _category_axis(plot: Plot) -> str:
    return _tag(
        "catAx",
        _set(axId=_ACROSS),
        _tag("scaling", _set(orientation="minMax")),
        _set(delete=0, axPos="b"),
        _title(plot.x_title),
        _set(majorTickMark="none", minorTickMark="none", tickLblPos="nextTo"),
        _line(palette.GREY),
        # LibreOffice ignores tickLblSkip, and stacks the digits of level labels that do not fit.
        # Turned by a thousandth of a degree, they are thinned out instead.
        _lettering(f'rot="{60 * (plot.label_every > 1)}" vert="horz"'),
        _set(crossAx=_UP, crosses="autoZero", auto=0, tickLblSkip=plot.label_every),
        _set(noMultiLvlLbl=1),
    )


def _value_axis(plot: Plot) -> str:
    return _tag(
        "valAx",
        _set(axId=_UP),
        _tag("scaling", _set(orientation="minMax", min=0)),
        _set(delete=0, axPos="l"),
        _tag("majorGridlines", _line(palette.GRID)),
        _title(plot.y_title, 'rot="-5400000" vert="horz"'),
        '<c:numFmt formatCode="General" sourceLinked="0"/>',
        _set(majorTickMark="none", minorTickMark="none", tickLblPos="nextTo"),
        _set(crossAx=_ACROSS, crosses="autoZero", crossBetween="between"),
    )


def _title(text: str, turn: str = "") -> str:
    words = f"<a:bodyPr {turn}/><a:p>{_TYPE}<a:r><a:t>{escape(text)}</a:t></a:r></a:p>"
    return _tag("title", _tag("tx", _tag("rich", words)), _set(overlay=0))


def _lettering(turn: str = "") -> str:
    return _tag("txPr", f"<a:bodyPr {turn}/><a:lstStyle/><a:p>{_TYPE}</a:p>")


def _fill(colour: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{colour.removeprefix("#")}"/></a:solidFill>'


def _line(colour: str, width: float = 0.75, dash: str = "solid") -> str:
    return _tag("spPr", f'<a:ln w="{Pt(width)}">{_fill(colour)}<a:prstDash val="{dash}"/></a:ln>')


def _tag(name: str, *inside: str) -> str:
    return f"<c:{name}>{''.join(inside)}</c:{name}>"


def _set(**values: object) -> str:
    return "".join(f'<c:{name} val="{value}"/>' for name, value in values.items())
