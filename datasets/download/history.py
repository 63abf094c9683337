"""Fetching the weekly reports since 2012 from an archive, pinned by commit and checksum."""

import csv
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from mitooshi.datasets.catalogue import PublicFile
from mitooshi.datasets.download.fetcher import Notify, RetryPolicy
from mitooshi.datasets.download.files import FileOutcome, Progress, download
from mitooshi.datasets.download.weekly import PUBLISHER, names_in
from mitooshi.settings import Settings

ARCHIVE_URL = (
    "https://raw.githubusercontent.com/ringsaturn/kansenshou/"
    "9e37d6cf73467fb610f341af1541e6bd355d6593/data/{kind}/raw/{name}"
)
MOST_FAILURES = 5


@dataclass(frozen=True)
class HistoryOutcome:
    """Numbers of files. `here` includes those that were `downloaded`."""

    listed: int
    here: int
    downloaded: int
    failures: tuple[FileOutcome, ...]


def history_files() -> list[PublicFile]:
    """Newest first, so that an unfinished download leaves the most useful years."""
    lines = Path(__file__).with_name("history.tsv").read_text(encoding="utf-8").splitlines()
    rows = sorted(csv.DictReader(lines, delimiter="\t"), key=lambda row: row["file"], reverse=True)
    return [_public_file(row["file"], row["sha256"], int(row["bytes"])) for row in rows]


def _public_file(name: str, sha256: str, size: int) -> PublicFile:
    url = ARCHIVE_URL.format(kind=Path(name).stem.rpartition("-")[2], name=name)
    return PublicFile(name, None, PUBLISHER, "", url, "copy", sha256, size)


def download_history(
    settings: Settings,
    on_progress: Callable[[Progress], object] | None = None,
    *,
    patience: RetryPolicy | None = None,
    notify: Notify | None = None,
) -> HistoryOutcome:
    """Fetch the files that are not here yet, and stop after MOST_FAILURES in a row."""
    files = history_files()
    # A week that is here may be the publisher's own file, or one that the user has corrected.
    here = names_in(settings)
    absent = [file for file in files if file.name not in here]
    outcomes = download(
        settings,
        on_progress,
        files=absent,
        patience=patience,
        notify=notify,
        most_failures=MOST_FAILURES,
    )
    failures = tuple(outcome for outcome in outcomes if outcome.status == "failed")
    downloaded = len(outcomes) - len(failures)
    return HistoryOutcome(len(files), len(files) - len(absent) + downloaded, downloaded, failures)
