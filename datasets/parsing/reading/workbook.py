"""Excel workbooks. Their size is measured first, since the parser allocates without asking."""

import io
import re
import zipfile
import zlib
from datetime import date

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import ReadingError, problem
from mitooshi.datasets.parsing.reading.grid import Grid

_FILLED_CELL = re.compile(rb"""[ \t\n]r=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]{0,200}(?<!/)>""")
_ROW = re.compile(rb"""row r=["'](\d{1,10})["'][^<>]{0,300}(?<!/)>""")
_SHARED_TEXT = re.compile(rb"""t=["']s["'][^<>]{0,200}><(?:\w{1,9}:)?v>(\d{1,9})""")
_FROM_1904 = re.compile(rb"""[ \t\r\n]date1904=["'](?:1|true)["']""")
_BAD_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError)


def workbook_grids(content: bytes) -> dict[str, Grid]:
    """The visible sheets that hold anything, by name."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _measure(archive)
            from_1904 = bool(_FROM_1904.search(_unpack(archive, "xl/workbook.xml")))
    except (*_BAD_ZIP, OSError):
        raise problem("damaged") from None
    try:
        sheets = _sheets(content)
    except (KeyboardInterrupt, SystemExit, ReadingError):
        raise
    except BaseException:  # noqa: BLE001  A panic in the Rust parser is not an Exception.
        raise problem("damaged") from None
    for grid in sheets.values():
        grid.from_1904 = from_1904
    return {name: grid for name, grid in sheets.items() if grid.lines}


def _sheets(content: bytes) -> dict[str, Grid]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    grids = {}
    for sheet in workbook.sheets_metadata:
        if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet:
            rows = workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            grids[sheet.name] = Grid.of_rows([_text(cell) for cell in row] for row in rows)
    return grids


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def _measure(archive: zipfile.ZipFile) -> None:
    enforce("unpacked_bytes", sum(member.file_size for member in archive.infolist()))
    if "xl/workbook.xml" not in archive.namelist():
        raise problem("not_a_table")
    parts = [_unpack(archive, name) for name in archive.namelist() if name.endswith(".xml")]
    sheets = [part for part in parts if b"sheetData" in part]
    enforce("cells", sum(sheet.count(b"</c>") + sheet.count(b":c>") for sheet in sheets))
    enforce("cells", sum(map(_area, sheets)))
    for texts in (part for part in parts if b"sst" in part[:300]):
        enforce("cells", texts.count(b"si>") // 2)
        enforce("unpacked_bytes", _repeated_text(texts, sheets))


def _unpack(archive: zipfile.ZipFile, name: str) -> bytes:
    """No more than the stated size, which may be a lie."""
    with archive.open(name) as member:
        return member.read(archive.getinfo(name).file_size + 1)


def _area(sheet: bytes) -> int:
    """The parser fills the whole rectangle from A1 to the farthest cell."""
    letters, height = {b"A"}, max(map(int, _ROW.findall(sheet)), default=0)
    for cell in _FILLED_CELL.finditer(sheet):
        letters.add(cell[1])
        height = max(height, int(cell[2]))
    return height * max(map(_column_number, letters))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def _repeated_text(texts: bytes, sheets: list[bytes]) -> int:
    """A shared text is stored once, and copied into every cell that uses it."""
    lengths = [len(text) for text in re.split(rb"</(?:\w{1,9}:)?si>", texts)]
    used = (int(index) for sheet in sheets for index in _SHARED_TEXT.findall(sheet))
    return sum(lengths[index] for index in used if index < len(lengths))
