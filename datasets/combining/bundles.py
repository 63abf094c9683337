"""The data files in a folder or a zip."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import ReadingError, problem
from mitooshi.locales import message

MOST_FILES = 5_000
_DATA = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".json", ".geojson", ".gz", ".zip")
_WORKBOOK_PARTS = ("[Content_Types].xml", "xl/workbook.xml", "mimetype")
_NAMED_IN_UTF8 = 0x800
_UNPACKING = (zipfile.BadZipFile, zlib.error, RuntimeError, OSError, EOFError, ValueError)


class SentFile(NamedTuple):
    """A slash in `name` means that it came in a folder or a zip."""

    content: bytes
    name: str


def files_in(paths: Iterable[Path]) -> list[Path]:
    """These paths, with each folder's data files, at any depth, in its place."""
    found = []
    for path in paths:
        if not path.is_dir():
            found.append(path)
            continue
        inside = [at for at in sorted(path.rglob("*")) if at.is_file()]
        data = [at for at in inside if _is_data(at.relative_to(path).as_posix())]
        if not data:
            raise problem("no_files").in_file(str(path))
        found += data
    _enforce_number(len(found))
    return found


def unpacked(files: Sequence[tuple[bytes, str]]) -> tuple[list[SentFile], list[str]]:
    """The data files, with each zip opened, and the names of what else their folders held."""
    found: list[SentFile] = []
    others: list[str] = []
    for content, name in files:
        if (archive := _archive(content)) is not None:
            with archive:
                found += _members(archive, name, sum(len(file.content) for file in found), others)
        elif len(files) == 1 or "/" not in name or _is_data(name):
            found.append(SentFile(content, name))
        else:
            others.append(name)
        _enforce_number(len(found))
    if not found:
        raise problem("no_files").in_file(files[0][1][:100])
    return found, [PurePosixPath(name).name for name in others if not _is_hidden(name)]


def _archive(content: bytes) -> zipfile.ZipFile | None:
    """None for a workbook, which is a zip too, and for damage, which the reader explains."""
    if content.startswith(b"PK"):
        enforce("bytes", len(content))
        with suppress(*_UNPACKING):
            archive = zipfile.ZipFile(io.BytesIO(content))
            return archive if set(archive.namelist()).isdisjoint(_WORKBOOK_PARTS) else None
    return None


def _members(archive: zipfile.ZipFile, name: str, held: int, others: list[str]) -> list[SentFile]:
    named = {_name(member): member for member in archive.infolist() if not member.is_dir()}
    data = {inner: named[inner] for inner in sorted(named) if _is_data(inner)}
    others += sorted(named.keys() - data.keys())
    _enforce_number(len(data))
    enforce("unpacked_bytes", held + sum(member.file_size for member in data.values()))
    try:
        return [SentFile(_content(archive, it), f"{name}/{inner}") for inner, it in data.items()]
    except _UNPACKING:
        raise problem("zip").in_file(name[:100]) from None


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """No more than the size that it declares. Only deflate can be stopped there."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _name(member: zipfile.ZipInfo) -> str:
    """Japanese Windows writes names in Shift_JIS, and macOS in UTF-8, without saying so."""
    for encoding in () if member.flag_bits & _NAMED_IN_UTF8 else ("utf-8", "cp932"):
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode(encoding)
    return member.filename


def _is_data(name: str) -> bool:
    is_readme = PurePosixPath(name).stem.lower() in ("readme", "license")
    return name.lower().endswith(_DATA) and not is_readme and not _is_hidden(name)


def _is_hidden(name: str) -> bool:
    return any(part.startswith((".", "~$", "__MACOSX")) for part in PurePosixPath(name).parts)


def _enforce_number(files: int) -> None:
    if files > MOST_FILES:
        raise ReadingError(message("data.problem.many_files", number=files, most=MOST_FILES))
