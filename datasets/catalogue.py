"""The public files that can be downloaded, with their publishers and checksums."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import cast

from mitooshi.datasets.measures import DataKind
from mitooshi.datasets.sources import FileProvenance
from mitooshi.locales import Message, message

_ARCHIVES: dict[str, FileProvenance] = {
    "a third party's copy": "copy",
    "a third party's conversion": "conversion",
    "the publisher's own": "publisher",
}


@dataclass(frozen=True)
class PublicFile:
    """`publisher_url` and `sha256`, which is that of the archived copy, may be empty.

    `kind` is None for a file that no analysis reads.
    """

    name: str
    kind: DataKind | None
    publisher: str
    publisher_url: str
    archive_url: str
    archive_is: FileProvenance
    sha256: str
    size: int | None

    @property
    def content(self) -> Message:
        return message(f"data.file.{Path(self.name).stem}")


@cache
def catalogue() -> tuple[PublicFile, ...]:
    lines = Path(__file__).with_name("catalogue.tsv").read_text(encoding="utf-8").splitlines()
    return tuple(
        PublicFile(
            row["file"],
            cast(DataKind, row["kind"]) or None,
            row["publisher"],
            row["publisher_url"],
            row["archive_url"],
            _ARCHIVES[row["archive_is"]],
            row["archive_sha256"],
            int(row["bytes"]) if row["bytes"] else None,
        )
        for row in csv.DictReader(lines, delimiter="\t")
    )


def with_checksum(sha256: str) -> PublicFile | None:
    return next((entry for entry in catalogue() if entry.sha256 == sha256), None)
