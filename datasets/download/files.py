"""Fetching the public files. Nothing else in the package touches the network."""

import hashlib
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple
from urllib.parse import quote

import httpx

from mitooshi.datasets.catalogue import PublicFile, catalogue
from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.reader import read_content
from mitooshi.datasets.sources import FileProvenance, Source
from mitooshi.datasets.storage.atomic import write_atomically
from mitooshi.datasets.storage.receipts import read_receipt, write_receipt
from mitooshi.errors import (
    ReportedError,
)
from mitooshi.locales import Message, message
from mitooshi.settings import VERSION, Settings

_ABSENT = (403, 404, 410)
_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)


@dataclass(frozen=True)
class RetryPolicy:
    """Per address. The pause doubles after each attempt."""

    attempts: int = 3
    pause_seconds: float = 0.5
    silence_seconds: float = 15
    file_seconds: float = 300


@dataclass(frozen=True)
class Progress:
    """File `number` of `count`, from 1. `size` is the expected number of bytes, if known."""

    file: PublicFile
    number: int
    count: int
    received: int
    size: int | None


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


class TransientError(ReportedError):
    """A failure that another attempt may not meet."""


class AbsentError(ReportedError):
    """The server has no such file. Some say so with 403."""


def download(
    settings: Settings,
    on_progress: Callable[[Progress], object] | None = None,
    *,
    refresh: bool = False,
    files: Sequence[PublicFile] | None = None,
    patience: RetryPolicy | None = None,
) -> list[FileOutcome]:
    """Fetch each file that is absent or changed, or with `refresh` all. Failures are outcomes."""
    files = catalogue() if files is None else files
    patience = patience or RetryPolicy()
    outcomes = []
    with http_client(patience, settings.mirror) as client:
        for number, file in enumerate(files, start=1):

            def report(received: int, file: PublicFile = file, number: int = number) -> None:
                if on_progress:
                    on_progress(Progress(file, number, len(files), received, file.size))

            report(0)
            path = settings.downloads_folder / file.name
            if not refresh and (source := _present(file, path)):
                outcomes.append(FileOutcome(file, "present", source))
            else:
                fetcher = Fetcher(client, patience, report)
                outcomes.append(fetcher.save(file, _addresses(file, settings.mirror), path))
    return outcomes


def http_client(patience: RetryPolicy, mirror: str | None) -> httpx.Client:
    """It takes proxies and certificates from the environment."""

    def stay_on_mirror(request: httpx.Request) -> None:
        if mirror and not _same_server(request.url, httpx.URL(mirror)):
            raise ReportedError(message("data.download.redirected"))

    headers = {"User-Agent": f"mitooshi/{VERSION}"}
    try:
        return httpx.Client(
            timeout=patience.silence_seconds,
            follow_redirects=True,
            max_redirects=5,
            headers=headers,
            event_hooks={"request": [stay_on_mirror]},
        )
    except (ValueError, ImportError, OSError, httpx.InvalidURL):
        raise ReportedError(message("data.download.proxy")) from None


def _same_server(asked: httpx.URL, mirror: httpx.URL) -> bool:
    """A default port reads as None, so a mirror may move a request from http to https."""
    return (asked.host, asked.port) == (mirror.host, mirror.port)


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


@dataclass(frozen=True)
class Fetcher:
    client: httpx.Client
    patience: RetryPolicy
    report: Callable[[int], None]

    def save(self, file: PublicFile, addresses: list[_Address], path: Path) -> FileOutcome:
        problems: list[Message] = []
        for address in addresses:
            try:
                content = self.fetch_patiently(address.url)
                source = _verified(file, address, content)
                write(path, content, source)
            except ReportedError as error:
                place = message(f"data.download.{address.name}")
                problems.append(message("data.download.failed", place=place, cause=error.message))
            else:
                return FileOutcome(file, "downloaded", source, tuple(problems))
        return FileOutcome(file, "failed", None, tuple(problems))

    def fetch_patiently(self, url: str) -> bytes:
        for attempt in range(self.patience.attempts - 1):
            try:
                return self._fetch(url)
            except TransientError:
                time.sleep(self.patience.pause_seconds * 2**attempt)
        return self._fetch(url)

    def _fetch(self, url: str) -> bytes:
        try:
            with self.client.stream("GET", url) as response:
                return self._body(response)
        except httpx.TimeoutException:
            raise TransientError(message("data.download.timeout")) from None
        except (httpx.HTTPError, httpx.InvalidURL):
            raise TransientError(message("data.download.unreachable")) from None

    def _body(self, response: httpx.Response) -> bytes:
        if response.status_code != httpx.codes.OK:
            error = TransientError if response.status_code in _WORTH_RETRYING else ReportedError
            error = AbsentError if response.status_code in _ABSENT else error
            raise error(message("data.download.status", status=response.status_code))
        deadline = time.monotonic() + self.patience.file_seconds
        content = bytearray()
        for chunk in response.iter_bytes():
            content += chunk
            enforce("bytes", len(content))
            if time.monotonic() > deadline:
                raise ReportedError(message("data.download.timeout"))
            self.report(len(content))
        return bytes(content)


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
