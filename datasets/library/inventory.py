"""What is loaded, from where and to what date, and which public files are absent."""

from dataclasses import dataclass
from typing import get_args

from mitooshi.datasets.catalogue import PublicFile, catalogue
from mitooshi.datasets.library.description import Description, describe, kinds_held
from mitooshi.datasets.library.search import FileScope
from mitooshi.datasets.measures import DataKind
from mitooshi.datasets.parsing.formats.sentinel import LAYOUT as WEEKLY_REPORTS
from mitooshi.datasets.parsing.problems import PassedOverError, ReadingError
from mitooshi.datasets.storage.file_cache import FileCache, FileVersion, Place
from mitooshi.locales import Message


@dataclass(frozen=True)
class HeldFile:
    """A file has a `description` or a `problem`. `passed_over` means that nothing is wrong."""

    name: str
    place: Place
    description: Description | None = None
    problem: Message | None = None
    passed_over: bool = False


@dataclass(frozen=True)
class Inventory:
    holdings: tuple[HeldFile, ...]
    absent_files: tuple[PublicFile, ...]

    @property
    def kinds(self) -> set[str]:
        """The kinds for which there is real data."""
        return kinds_held(held.description for held in self.holdings if held.description)

    @property
    def lacking(self) -> tuple[DataKind, ...]:
        return tuple(kind for kind in get_args(DataKind) if kind not in self.kinds)


def take_inventory(cache: FileCache, view: FileScope) -> Inventory:
    versions = [*view.named, *(version for folder in view.folders for version in folder)]
    holdings = tuple(_holding(cache, version) for version in versions)
    names = {held.name for held in holdings if held.description or held.passed_over}
    checksums = {held.description.source.sha256 for held in holdings if held.description}
    absent = (
        file for file in catalogue() if file.name not in names and file.sha256 not in checksums
    )
    return Inventory(holdings, tuple(absent))


def _holding(cache: FileCache, version: FileVersion) -> HeldFile:
    reading = cache.read(version)
    if isinstance(reading, ReadingError):
        passed_over = isinstance(reading, PassedOverError)
        return HeldFile(version.path.name, version.place, None, reading.message, passed_over)
    # The page lists a folder's weekly reports in one row, and there may be thousands.
    brief = version.place in ("data", "downloads") and reading.table.layout == WEEKLY_REPORTS
    return HeldFile(reading.source.name, version.place, describe(reading, brief=brief))
