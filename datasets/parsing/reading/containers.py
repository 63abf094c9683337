"""Telling text, JSON, gzip and workbooks apart by their first bytes."""

import gzip
import io
import zlib

from mitooshi.datasets.parsing.limits import LIMITS, enforce
from mitooshi.datasets.parsing.options import Encoding
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reading.decoding import decode
from mitooshi.datasets.parsing.reading.grid import Grid, delimited_grid
from mitooshi.datasets.parsing.reading.json_records import json_grid
from mitooshi.datasets.parsing.reading.workbook import workbook_grids

_ZIP, _GZIP, _OLD_OFFICE = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_OPENING_BYTES = 65_536
_LARGE_BYTES, _MOST_BYTES_PER_VALUE = 20_000_000, 40


def grids_in(content: bytes, encoding: Encoding | None) -> dict[str, Grid]:
    """Each sheet by name. A text file has one, whose name is empty."""
    enforce("bytes", len(content))
    if content.startswith(_ZIP):
        return workbook_grids(content)
    if content.startswith(_OLD_OFFICE):
        raise problem("old_workbook")
    text = decode(_gunzip(content) if content.startswith(_GZIP) else content, encoding)
    opening = text[:_OPENING_BYTES].lstrip()
    if not opening:
        return {}
    if opening.startswith("<") and any(tag in opening.lower() for tag in ("<html", "<!d", "<?x")):
        raise problem("web_page")
    return {"": json_grid(text) if _is_json(opening) else delimited_grid(text)}


def opening_grids(content: bytes, encoding: Encoding | None = None) -> dict[str, Grid]:
    """Enough of a file to recognise its layout."""
    if len(content) > _OPENING_BYTES and not content.startswith((_ZIP, _GZIP, _OLD_OFFICE)):
        text = decode(content[:_OPENING_BYTES], encoding, whole=False)
        if not _is_json(text.lstrip()):
            return {"": delimited_grid(text.rpartition("\n")[0] or text)}
    return grids_in(content, encoding)


def _is_json(opening: str) -> bool:
    return opening.startswith("{") or "".join(opening[:200].split()).startswith(("[{", "[]"))


def _gunzip(content: bytes) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as packed:
            unpacked = packed.read(LIMITS["unpacked_bytes"] + 1)
    except (OSError, EOFError, zlib.error):
        raise problem("damaged") from None
    if len(unpacked) > LIMITS["unpacked_bytes"]:
        # A gzip file ends with the size of its last member, which is usually its only one.
        stated = int.from_bytes(content[-4:], "little")
        enforce("unpacked_bytes", max(stated, len(unpacked)), at_least=True)
    if len(unpacked) > _LARGE_BYTES:
        # Judged before decoding, which can take four times the memory.
        cells = max(map(unpacked.count, (b",", b"\t", b";"))) + unpacked.count(b"\n")
        if len(unpacked) > cells * _MOST_BYTES_PER_VALUE:
            raise problem("not_a_table")
    return unpacked
