"""Fetching the public files, each from the first of its addresses that serves it."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple
from urllib.parse import quote

from mitooshi.datasets.catalogue import PublicFile, catalogue
from mitooshi.datasets.download.fetcher import Notify, RetryPolicy, fetching
from mitooshi.datasets.parsing.reader import read_content
from mitooshi.datasets.sources import FileProvenance, Source
from mitooshi.datasets.storage.atomic import write_atomically
from mitooshi.datasets.storage.receipts import read_receipt, write_receipt
from mitooshi.errors import ReportedError
from mitooshi.locales import Message, message
from mitooshi.settings import Settings


@dataclass(frozen=True)
class Progress:
    """File `number` of `count`, from 1. `size` is the expected number of bytes, if known."""

    file: PublicFile
    number: int
    count: int
    received: int
    size: int | None

    @property
    def share(self) -> float:
        """Of all the files."""
        return (self.number - 1 + min(self.received / (self.size or 1e12), 1)) / self.count


@dataclass(frozen=True)
class FileOutcome:
    """`problems` has one line for each address that failed, also when a later one served."""

    file: PublicFile
    status: Literal["downloaded", "present", "failed"]
    source: Source | None = None
    problems: tuple[Message, ...] = ()


class _Address(NamedTuple):
    name: Literal["publisher", "archive", "mirror"]
    url: str
    provenance: FileProvenance
    sha256: str


def download(
    settings: Settings,
    on_progress: Callable[[Progress], object] | None = None,
    *,
    refresh: bool = False,
    files: Sequence[PublicFile] | None = None,
    patience: RetryPolicy | None = None,
    notify: Notify | None = None,
    most_failures: int | None = None,
) -> list[FileOutcome]:
    """All of `download_each`, or up to `most_failures` in a row."""
    outcomes, failures = [], 0
    for outcome in download_each(
        settings, on_progress, refresh=refresh, files=files, patience=patience, notify=notify
    ):
        outcomes.append(outcome)
        if (failures := failures + 1 if outcome.status == "failed" else 0) == most_failures:
            break
    return outcomes


def download_each(
    settings: Settings,
    on_progress: Callable[[Progress], object] | None = None,
    *,
    refresh: bool = False,
    files: Sequence[PublicFile] | None = None,
    patience: RetryPolicy | None = None,
    notify: Notify | None = None,
) -> Iterator[FileOutcome]:
    """Fetch each file that is absent or changed, or with `refresh` all. Failures are outcomes."""
    files = catalogue() if files is None else files
    with fetching(settings.mirror, patience, notify) as fetcher:
        for number, file in enumerate(files, start=1):

            def report(received: int, file: PublicFile = file, number: int = number) -> None:
                if on_progress:
                    on_progress(Progress(file, number, len(files), received, file.size))

            report(0)
            path = settings.downloads_folder / file.name
            if not refresh and (source := _present(file, path)):
                yield FileOutcome(file, "present", source)
            else:
                fetch = partial(fetcher.fetch, report=report)
                yield _save(file, _addresses(file, settings.mirror), fetch, path)


def _addresses(file: PublicFile, mirror: str | None) -> list[_Address]:
    """A mirror is for networks that must not reach outside, so nothing else is tried after it."""
    if mirror:
        url = f"{mirror.rstrip('/')}/{quote(file.name)}"
        return [_Address("mirror", url, file.archive_is if file.sha256 else "mirror", file.sha256)]
    archive = _Address("archive", file.archive_url, file.archive_is, file.sha256)
    publisher = _Address("publisher", file.publisher_url, "publisher", "")
    return [publisher, archive] if file.publisher_url else [archive]


def _present(file: PublicFile, path: Path) -> Source | None:
    try:
        sha256 = hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return None
    archived = Source(file.name, file.publisher, file.archive_is, sha256)
    return read_receipt(path, sha256) or (archived if sha256 == file.sha256 else None)


def _save(
    file: PublicFile, addresses: list[_Address], fetch: Callable[[str], bytes], path: Path
) -> FileOutcome:
    problems: list[Message] = []
    for address in addresses:
        try:
            content = fetch(address.url)
            source = _verified(file, address, content)
            write(path, content, source)
        except ReportedError as error:
            place = message(f"data.download.{address.name}")
            problems.append(message("data.download.failed", place=place, cause=error.message))
        else:
            return FileOutcome(file, "downloaded", source, tuple(problems))
    return FileOutcome(file, "failed", None, tuple(problems))


def _verified(file: PublicFile, address: _Address, content: bytes) -> Source:
    """A file with no checksum to meet, such as a publisher's latest, must at least read."""
    sha256 = hashlib.sha256(content).hexdigest()
    if address.sha256 and sha256 != address.sha256:
        raise ReportedError(message("data.download.checksum"))
    if sha256 != file.sha256 and file.kind not in read_content(content, file.name).table.kinds:
        raise ReportedError(message("data.download.other_data"))
    return Source(file.name, file.publisher, address.provenance, sha256)


def write(path: Path, content: bytes, source: Source) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # The receipt goes first, so that whoever notices the new file finds it.
        write_receipt(path, source)
        write_atomically(path, content)
    except OSError:
        raise ReportedError(message("data.download.unwritable", folder=str(path.parent))) from None
