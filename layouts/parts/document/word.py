"""A document as a Word file on A4, with real tables and charts."""

from datetime import UTC, datetime
from io import BytesIO
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.part import Part as PackagePart
from docx.oxml.ns import nsdecls, qn
from docx.oxml.parser import parse_xml
from docx.shared import Mm, Pt, RGBColor

from mitooshi.layouts.parts.document.model import (
    SHADES,
    Cell,
    Document,
    Grid,
    Plot,
    Text,
    printable,
)
from mitooshi.layouts.parts.document.word_chart import WORKBOOK_ID, chart_workbook, chart_xml

_PAGE_MM, _MARGIN_MM, _CHART_MM = (210, 297), 15, 66
_TEXT_WIDTH = Mm(_PAGE_MM[0] - 2 * _MARGIN_MM)
_FONTS = {"ascii": "Arial", "hAnsi": "Arial", "eastAsia": "Yu Gothic"}
# Word's name for each style, its size, whether it is bold, and the points before and after it.
_STYLES = {
    "body": ("Normal", 10, False, 0, 4),
    "title": ("Title", 18, True, 0, 4),
    "byline": ("Subtitle", 10, False, 0, 2),
    "heading": ("Heading 1", 12.5, True, 12, 4),
    "subheading": ("Heading 2", 11, True, 8, 3),
    "lead": ("Lead", 10.5, True, 0, 6),
    "note": ("Note", 8, False, 2, 1),
    "caption": ("Caption", 9, True, 6, 2),
    "cell": ("Cell", 8, False, 0.5, 0.5),
    "footer": ("Footer", 7.5, False, 0, 0),
}


def word_file(document: Document) -> bytes:
    file = docx.Document()
    _set_styles(file, document.language)
    _set_page(file, document)
    for number, part in enumerate(document.parts, 1):
        if isinstance(part, Text):
            paragraph = file.add_paragraph(printable(part.text), _STYLES[part.style][0])
            paragraph.paragraph_format.page_break_before = part.new_page or None
            continue
        file.add_paragraph(printable(part.caption), "Caption")
        if isinstance(part, Grid):
            _add_table(file, part)
        else:
            _add_chart(file, part, number)
    file.save(content := BytesIO())
    return content.getvalue()


def _set_styles(file: Any, language: str) -> None:
    styles = file.styles
    for key, (name, size, bold, before, after) in _STYLES.items():
        style = styles[name] if name in styles else styles.add_style(name, 1)
        # The template's own fonts, colours and letter spacing go.
        style.element._remove_rPr()
        font, spacing = style.font, style.paragraph_format
        font.size, font.bold, font.color.rgb = Pt(size), bold, RGBColor(0, 0, 0)
        for script, face in _FONTS.items():
            style.element.rPr.get_or_add_rFonts().set(qn(f"w:{script}"), face)
        spacing.space_before, spacing.space_after = Pt(before), Pt(after)
        # Japanese faces are spaced very widely unless told. A chart needs a line that grows.
        spacing.line_spacing = Pt(size * (1.3 if key == "cell" else 1.5))
        spacing.keep_with_next = key in ("title", "heading", "subheading", "caption")
    styles["Subtitle"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    for tag in styles.element.iter(qn("w:lang")):
        tag.set(qn("w:val"), "en-GB")
        tag.set(qn("w:eastAsia"), "ja-JP")
    file.core_properties.language = language


def _set_page(file: Any, document: Document) -> None:
    page, about = file.sections[0], file.core_properties
    page.page_width, page.page_height = map(Mm, _PAGE_MM)
    page.left_margin = page.right_margin = page.top_margin = Mm(_MARGIN_MM)
    page.bottom_margin, page.footer_distance = Mm(_MARGIN_MM + 3), Mm(8)
    footer = page.footer.paragraphs[0]
    footer.text, footer.alignment = printable(document.footer) + "  |  ", WD_ALIGN_PARAGRAPH.CENTER
    number = f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
    footer._p.append(parse_xml(number))
    about.title, about.author = printable(document.title)[:255], printable(document.author)
    about.comments, about.created = "", datetime.now(UTC)
    about.modified = about.created


def _add_table(file: Any, grid: Grid) -> None:
    """Rows are added as XML, since python-docx takes a millisecond for each cell."""
    table = file.add_table(0, len(grid.header), "Table Grid")
    table.autofit = False
    widths = [round(_TEXT_WIDTH.twips * width / sum(grid.widths)) for width in grid.widths]
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Pt(width / 20)
    margins = "".join(f'<w:{side} w:w="50" w:type="dxa"/>' for side in ("left", "right"))
    table._tbl.tblPr.find(qn("w:tblLook")).addprevious(
        parse_xml(f"<w:tblCellMar {nsdecls('w')}>{margins}</w:tblCellMar>")
    )
    header = [Cell(heading, shade="heading") for heading in grid.header]
    for at, row in enumerate([header, *grid.rows]):
        keep = (at < 2 or grid.is_kept_whole) and at < len(grid.rows)
        cells = "".join(
            _cell(cell, width, keep, is_first=not column)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        flags = "<w:cantSplit/>" + "<w:tblHeader/>" * (not at)
        table._tbl.append(parse_xml(f"<w:tr {nsdecls('w')}><w:trPr>{flags}</w:trPr>{cells}</w:tr>"))


def _cell(cell: Cell, width: int, keep_with_next: bool, *, is_first: bool) -> str:
    side = "left" if is_first else "center" if cell.number is None else "right"
    shade = f'<w:shd w:val="clear" w:fill="{SHADES[cell.shade]}"/>' if cell.shade else ""
    keep, bold = "<w:keepNext/>" * keep_with_next, "<w:b/>" * (cell.shade == "warning")
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shade}<w:vAlign w:val="center"/>'
        f'</w:tcPr><w:p><w:pPr><w:pStyle w:val="Cell"/>{keep}<w:jc w:val="{side}"/></w:pPr>'
        f"<w:r><w:rPr>{bold}</w:rPr><w:t>{escape(printable(cell.text))}</w:t></w:r></w:p></w:tc>"
    )


def _add_chart(file: Any, plot: Plot, number: int) -> None:
    package = file.part.package

    def new_part(name: str, kind: str, content: bytes) -> Any:
        return PackagePart(package.next_partname(name), kind, content, package)

    drawn, data = chart_xml(plot), chart_workbook(plot)
    chart = new_part("/word/charts/chart%d.xml", CONTENT_TYPE.DML_CHART, drawn)
    workbook = new_part("/word/embeddings/chart%d.xlsx", CONTENT_TYPE.SML_SHEET, data)
    chart.rels.add_relationship(RELATIONSHIP_TYPE.PACKAGE, workbook, WORKBOOK_ID)
    identity = file.part.relate_to(chart, RELATIONSHIP_TYPE.CHART)
    about = quoteattr(printable(plot.caption))
    drawing = (
        f"<w:drawing {nsdecls('w', 'wp', 'a', 'c', 'r')}><wp:inline>"
        f'<wp:extent cx="{_TEXT_WIDTH}" cy="{Mm(_CHART_MM)}"/>'
        f'<wp:docPr id="{number}" name="Chart {number}" descr={about}/>'
        '<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/chart">'
        f'<c:chart r:id="{identity}"/></a:graphicData></a:graphic></wp:inline></w:drawing>'
    )
    paragraph = file.add_paragraph()
    paragraph.paragraph_format.line_spacing = 1.0
    paragraph.add_run()._r.append(parse_xml(drawing))
