"""Fetching the sentinel reports of the weeks that are not here yet."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Literal

import numpy as np

from mitooshi import settings as configuration
from mitooshi.datasets.diseases import is_overdue
from mitooshi.datasets.download.files import (
    AbsentError,
    Fetcher,
    RetryPolicy,
    TransientError,
    http_client,
    write,
)
from mitooshi.datasets.library import Library
from mitooshi.datasets.parsing.reader import read_content
from mitooshi.datasets.regions import NATION, PREFECTURES
from mitooshi.datasets.sources import PUBLIC, Source
from mitooshi.errors import (
    ReportedError,
)
from mitooshi.locales import Message, message
from mitooshi.settings import Settings

MOST_ADDRESSES = 100
_MOST_BAD_ANSWERS = 3
_WEEKS_BACK = 156
_ARI_WEEKS = 12
_PUBLISHER = "Japan Institute for Health Security"
_WEEK, _YEAR_TO_DATE, _ARI = "teiten", "teiten-tougai", "ari"


@dataclass(frozen=True)
class WeeklyOutcome:
    """`remarks` always end by saying how old the newest report here is."""

    status: Literal["downloaded", "present", "failed"]
    files: tuple[str, ...]
    remarks: tuple[Message, ...]


def download_weeks(
    settings: Settings, *, today: date | None = None, patience: RetryPolicy | None = None
) -> WeeklyOutcome:
    """Ask for the absent weeks, newest first, at no more than MOST_ADDRESSES. Nothing raises."""
    today, patience = today or date.today(), patience or RetryPolicy()
    library = Library(settings)
    sunday = today - timedelta(today.isoweekday())
    weeks = [sunday - timedelta(weeks=back) for back in range(_WEEKS_BACK)]
    visit = _Visit(settings)
    try:
        with http_client(patience, settings.mirror) as client:
            fetcher = Fetcher(client, patience, lambda _: None)
            visit.collect(fetcher, weeks, _held(library, "influenza"), _held(library, _ARI))
    except ReportedError as error:
        visit.problems.append(error.message)
    return _outcome(visit, _held(library, "influenza"), weeks, today)


def file_name(week: date, kind: str = _WEEK) -> str:
    year, number, _ = week.isocalendar()
    return f"{year}-{number:02}-{kind}.csv"


@dataclass
class _Visit:
    settings: Settings
    asked: int = 0
    saved: list[str] = field(default_factory=list)
    problems: list[Message] = field(default_factory=list)

    @property
    def folder(self) -> str:
        return self.settings.weekly_url or configuration.PUBLISHER_WEEKLY_URL

    def collect(self, fetcher: Fetcher, weeks: list[date], held: set[date], ari: set[date]) -> None:
        """A year to date spares asking for each earlier week, and brings their revisions."""
        years = set()
        # What is older than every file here is not a gap, and its folder has long since moved.
        oldest = min(held, default=date.min)
        for week in weeks:
            if week in held or week < oldest or not (found := self._get(fetcher, week, _WEEK)):
                continue
            held |= found
            if (year := week.isocalendar().year) not in years:
                years.add(year)
                held |= self._get(fetcher, week, _YEAR_TO_DATE)
        # Acute respiratory infection is in neither of those files.
        for week in [week for week in weeks if week in held][:_ARI_WEEKS]:
            if week not in ari and not self._get(fetcher, week, _ARI):
                break

    def _get(self, fetcher: Fetcher, week: date, kind: str) -> set[date]:
        """The weeks that the file brought. A server that does not answer ends the visit."""
        name = file_name(week, kind)
        for url in self._addresses(week, name):
            if self.asked >= MOST_ADDRESSES or len(self.problems) >= _MOST_BAD_ANSWERS:
                break
            self.asked += 1
            try:
                return self._keep(fetcher.fetch_patiently(url), name, week, kind)
            except AbsentError:
                continue
            except ReportedError as error:
                failure = message("data.download.failed", place=name, cause=error.message)
                if isinstance(error, TransientError):
                    raise ReportedError(failure) from None
                self.problems.append(failure)
        return set()

    def _addresses(self, week: date, name: str) -> list[str]:
        if self.settings.mirror:
            return [f"{self.settings.mirror.rstrip('/')}/{name}"]
        year, number, _ = week.isocalendar()
        folder = self.folder.rstrip("/").replace("{year}", str(year))
        # The publisher has named the folders of weeks 1 to 9 both with and without a zero.
        folders = (folder.replace("{week}", text) for text in (f"{number:02}", str(number)))
        return [f"{address}/{name}" for address in dict.fromkeys(folders)]

    def _keep(self, content: bytes, name: str, week: date, kind: str) -> set[date]:
        reading = read_content(content, name)
        table = reading.table
        whole = set(table.labels("region")) == {NATION, *PREFECTURES}
        expected = _ARI if kind == _ARI else "influenza"
        right = expected in table.labels("series") and table.day(-1) == week
        if not (whole and right and "sentinel" in table.kinds) or np.isnan(table.values[-1, -1]):
            raise ReportedError(message("data.weekly.other_week"))
        provenance: Literal["mirror", "publisher"] = (
            "mirror" if self.settings.mirror else "publisher"
        )
        path = self.settings.downloads_folder / name
        write(path, content, Source(name, _PUBLISHER, provenance, reading.source.sha256))
        self.saved.append(name)
        if kind == _YEAR_TO_DATE:
            self._drop_superseded(name)
        return set(table.dates.tolist())

    def _drop_superseded(self, name: str) -> None:
        for path in self.settings.downloads_folder.glob(f"{name[:4]}-??-{_YEAR_TO_DATE}.csv"):
            if path.name < name:
                with suppress(OSError):
                    path.unlink()


def _held(library: Library, disease: str) -> set[date]:
    try:
        counts = library.sentinel((PUBLIC,)).get(disease)
    except ReportedError:
        return set()
    return set(counts.dates[~np.isnan(counts.counts).all(axis=0)].tolist()) if counts else set()


def _outcome(visit: _Visit, held: set[date], weeks: list[date], today: date) -> WeeklyOutcome:
    newest, mirror = max(held, default=None), visit.settings.mirror
    overdue = newest is None or is_overdue(newest, today)
    remarks = list(visit.problems)
    if overdue and not remarks and mirror:
        remarks.append(message("data.weekly.not_mirrored", name=file_name(weeks[1])))
    elif overdue and not mirror:
        remarks.append(message("data.weekly.moved", address=visit.folder))
    if visit.saved:
        remarks.append(message("data.weekly.added", count=len(visit.saved)))
    if newest is None:
        remarks.append(message("data.weekly.none"))
    else:
        if gaps := sum(min(held) < week < newest for week in set(weeks) - held):
            remarks.append(message("data.weekly.gaps", count=gaps))
        year, week, _ = newest.isocalendar()
        age = (today - newest).days
        remarks.append(message("data.weekly.held", year=year, week=week, day=newest, days=age))
    # A mirror need not carry the weekly files, but the publisher always has a recent one.
    if visit.problems or (overdue and not mirror):
        return WeeklyOutcome("failed", tuple(visit.saved), tuple(remarks))
    status: Literal["downloaded", "present"] = "downloaded" if visit.saved else "present"
    return WeeklyOutcome(status, tuple(visit.saved), tuple(remarks))
