"""Bytes to text, in the encodings that Japanese offices use."""

import codecs
import re
from contextlib import suppress

from mitooshi.datasets.parsing.options import Encoding
from mitooshi.datasets.parsing.problems import choices_of, problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FILES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"%PDF", b"RIFF", b"II*\x00", b"MM\x00*")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# What one Japanese encoding turns into when it is read as the other.
_GARBLED = re.compile(r"[\x80-\x9f\uff61-\uff9f\ue000-\uf8ff]")
_SAMPLE = 4096


def decode(content: bytes, encoding: Encoding | None, *, whole: bool = True) -> str:
    """`whole` is false for the opening of a file, which may end inside a character."""
    if content.startswith(_OTHER_FILES):
        raise problem("not_a_table")
    stated = encoding or _marked_encoding(content)
    readings = _readings(content, [stated or "utf-8"], whole)
    if not readings and not stated:
        readings = _readings(content, ["cp932", "euc-jp"], whole)
    if not readings:
        if not stated and _CONTROL.search(content[:_SAMPLE].decode("latin-1")):
            raise problem("not_a_table")
        raise problem("encoding", choices_of("encoding", "utf-8", "cp932", "euc-jp", "cp1252"))
    text = readings[0] if len(readings) == 1 else min(readings, key=_garbling)
    if _CONTROL.search(text[:_SAMPLE]):
        raise problem("not_a_table")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    opening = content[:_SAMPLE]
    if opening.count(0) > len(opening) // 8:
        return "utf-16-le" if opening[1::2].count(0) > opening[::2].count(0) else "utf-16-be"
    return "iso-2022-jp" if b"\x1b$B" in opening else None


def _readings(content: bytes, encodings: list[str], whole: bool) -> list[str]:
    readings = []
    for encoding in encodings:
        with suppress(UnicodeError):
            readings.append(codecs.getincrementaldecoder(encoding)().decode(content, whole))
    return readings


def _garbling(text: str) -> int:
    return len(_GARBLED.findall(text[:200_000]))
