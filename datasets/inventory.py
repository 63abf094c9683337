"""What is loaded, from where and to what date, and which public files are absent."""

from dataclasses import dataclass
from typing import get_args

from datasets.catalogue import PublicFile, catalogue
from datasets.description import Description, describe
from datasets.measures import Kind
from datasets.problems import PassedOverError, ReadingError
from datasets.search import View
from datasets.shelves import Place, Shelves, Stamp
from locales import Message


@dataclass(frozen=True)
class Holding:
    """A file has a `description` or a `problem`. `passed_over` means that nothing is wrong."""

    name: str
    place: Place
    description: Description | None = None
    problem: Message | None = None
    passed_over: bool = False


@dataclass(frozen=True)
class Inventory:
    holdings: tuple[Holding, ...]
    absent_files: tuple[PublicFile, ...]

    @property
    def kinds(self) -> set[Kind]:
        """The kinds for which there is real data."""
        described = [held.description for held in self.holdings if held.description]
        kinds = {kind for description in described for kind in description.kinds}
        if any("cases" in description.kinds and description.ages for description in described):
            kinds.add("cases_by_age")
        return kinds

    @property
    def lacking(self) -> tuple[Kind, ...]:
        return tuple(kind for kind in get_args(Kind) if kind not in self.kinds)


def take_inventory(shelves: Shelves, view: View) -> Inventory:
    stamps = [*view.named, *(stamp for folder in view.folders for stamp in folder)]
    holdings = tuple(_holding(shelves, stamp) for stamp in stamps)
    names = {held.name for held in holdings if held.description or held.passed_over}
    checksums = {held.description.source.sha256 for held in holdings if held.description}
    absent = (
        file for file in catalogue() if file.name not in names and file.sha256 not in checksums
    )
    return Inventory(holdings, tuple(absent))


def _holding(shelves: Shelves, stamp: Stamp) -> Holding:
    reading = shelves.read(stamp)
    if isinstance(reading, ReadingError):
        passed_over = isinstance(reading, PassedOverError)
        return Holding(stamp.path.name, stamp.place, None, reading.message, passed_over)
    return Holding(reading.source.name, stamp.place, describe(reading))
