"""Fetching the sentinel and notifiable reports of the weeks that are not here yet."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Literal

import numpy as np

from mitooshi import settings as configuration
from mitooshi.datasets.diseases import is_overdue
from mitooshi.datasets.download.fetcher import (
    AbsentError,
    Fetcher,
    GivenUpError,
    Notify,
    RefusedError,
    RetryPolicy,
    TransientError,
    fetching,
)
from mitooshi.datasets.download.files import write
from mitooshi.datasets.library import Library
from mitooshi.datasets.parsing.reader import read_content
from mitooshi.datasets.regions import NATION, PREFECTURES
from mitooshi.datasets.sources import PUBLIC, Source
from mitooshi.datasets.storage.file_cache import versions_in
from mitooshi.errors import (
    ReportedError,
)
from mitooshi.locales import Message, message
from mitooshi.settings import Settings

MOST_ADDRESSES = 100
_MOST_BAD_ANSWERS = 3
_WEEKS_BACK = 156
_ARI_WEEKS = 12
_MOST_ABSENT_TABLES = 3  # In a row. Beyond them lies a folder that has moved.
PUBLISHER = "Japan Institute for Health Security"
_WEEK, _YEAR_TO_DATE, _ARI, _NOTIFIABLE = "teiten", "teiten-tougai", "ari", "zensu"
_TELLING_DISEASE = {_ARI: "ari", _NOTIFIABLE: "measles"}


@dataclass(frozen=True)
class WeeklyOutcome:
    """`remarks` always end by saying how old the newest report here is."""

    status: Literal["downloaded", "present", "failed"]
    files: tuple[str, ...]
    remarks: tuple[Message, ...]


def download_weeks(
    settings: Settings,
    *,
    today: date | None = None,
    patience: RetryPolicy | None = None,
    notify: Notify | None = None,
    on_address: Callable[[int], object] = lambda _: None,
) -> WeeklyOutcome:
    """Ask for the absent weeks, newest first, at no more than MOST_ADDRESSES. Nothing raises.

    `on_address` is told how many have been asked so far.
    """
    today, library = today or date.today(), Library(settings)
    sunday = today - timedelta(today.isoweekday())
    weeks = [sunday - timedelta(weeks=back) for back in range(_WEEKS_BACK)]
    visit = _Visit(settings, on_address)
    try:
        with fetching(settings.mirror, patience, notify) as fetcher:
            visit.collect(fetcher, weeks, _held(library, "influenza"), _held(library, _ARI))
    except RefusedError as error:
        visit.refusal = error.message
    except ReportedError as error:
        visit.problems.append(error.message)
    return _outcome(visit, _held(library, "influenza"), weeks, today)


def names_in(settings: Settings) -> set[str]:
    """Of the files in the data folder and the downloads."""
    own = versions_in("data", settings.data)
    return {file.path.name for file in (*own, *versions_in("downloads", settings.downloads_folder))}


def file_name(week: date, kind: str = _WEEK) -> str:
    year, number, _ = week.isocalendar()
    return f"{year}-{number:02}-{kind}.csv"


@dataclass
class _Visit:
    settings: Settings
    on_address: Callable[[int], object]
    asked: int = 0
    tried: set[str] = field(default_factory=set)
    years: set[int] = field(default_factory=set)
    refusal: Message | None = None
    saved: list[str] = field(default_factory=list)
    problems: list[Message] = field(default_factory=list)

    @property
    def folder(self) -> str:
        return self.settings.weekly_url or configuration.PUBLISHER_WEEKLY_URL

    def collect(self, fetcher: Fetcher, weeks: list[date], held: set[date], ari: set[date]) -> None:
        """The newest week of every kind comes first, so that old gaps cannot use up the visit."""
        # What is older than every file here is not a gap, and its folder has long since moved.
        oldest, newest = min(held, default=date.min), max(held, default=date.min)
        for week in weeks:
            if week <= newest or self._get_sentinel(fetcher, week, held):
                break
        self._get_others(fetcher, [week for week in weeks if week in held], ari)
        for week in weeks:
            if week not in held and week >= oldest and self._get_sentinel(fetcher, week, held):
                self._get_others(fetcher, [week for week in weeks if week in held], ari)

    def _get_sentinel(self, fetcher: Fetcher, week: date, held: set[date]) -> bool:
        """A year to date spares asking for each earlier week, and brings their revisions."""
        held |= (found := self._get(fetcher, week, _WEEK))
        if found and (year := week.isocalendar().year) not in self.years:
            self.years.add(year)
            held |= self._get(fetcher, week, _YEAR_TO_DATE)
        return bool(found)

    def _get_others(self, fetcher: Fetcher, weeks: list[date], ari: set[date]) -> None:
        """Acute respiratory infection and the notifiable diseases have files of their own."""
        for week in weeks[:_ARI_WEEKS]:
            if week not in ari:
                ari |= self._get(fetcher, week, _ARI)
            if week not in ari:
                break
        here, absent = names_in(self.settings), 0
        for week in weeks:
            if file_name(week, _NOTIFIABLE) not in here:
                absent = 0 if self._get(fetcher, week, _NOTIFIABLE) else absent + 1
            if absent == _MOST_ABSENT_TABLES:
                break

    def _get(self, fetcher: Fetcher, week: date, kind: str) -> set[date]:
        """The weeks that the file brought. A server that does not answer ends the visit."""
        if (name := file_name(week, kind)) in self.tried:
            return set()
        self.tried.add(name)
        for url in self._addresses(week, name):
            if self.asked >= MOST_ADDRESSES or len(self.problems) >= _MOST_BAD_ANSWERS:
                break
            self.on_address(self.asked)
            self.asked += 1
            try:
                return self._keep(fetcher.fetch(url), name, week, kind)
            except AbsentError:
                continue
            except GivenUpError:
                raise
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
        expected = _TELLING_DISEASE.get(kind, "influenza")
        right = expected in table.labels("series") and table.day(-1) == week
        of_its_kind = ("notifiable" if kind == _NOTIFIABLE else "sentinel") in table.kinds
        if not (whole and right and of_its_kind) or np.isnan(table.values[-1, -1]):
            raise ReportedError(message("data.weekly.other_week"))
        provenance: Literal["mirror", "publisher"] = (
            "mirror" if self.settings.mirror else "publisher"
        )
        path = self.settings.downloads_folder / name
        write(path, content, Source(name, PUBLISHER, provenance, reading.source.sha256))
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


def _notifiable_remark(settings: Settings) -> Message:
    pattern = re.compile(rf"(\d{{4}})-(\d\d)-{_NOTIFIABLE}\.csv")
    weeks = [found.groups() for found in map(pattern.fullmatch, names_in(settings)) if found]
    if not weeks:
        return message("data.weekly.notifiable_none")
    year, week = max(weeks)
    return message("data.weekly.notifiable_held", year=year, week=int(week))


def _outcome(visit: _Visit, held: set[date], weeks: list[date], today: date) -> WeeklyOutcome:
    newest, mirror = max(held, default=None), visit.settings.mirror
    overdue = newest is None or is_overdue(newest, today)
    # A 403 may only mean that a file is absent, so it is a failure only if the reports are old.
    remarks = [*visit.problems, *filter(None, [visit.refusal])]
    if overdue and not remarks and mirror:
        remarks.append(message("data.weekly.not_mirrored", name=file_name(weeks[1])))
    elif overdue and not mirror and not visit.refusal:
        remarks.append(message("data.weekly.moved", address=visit.folder))
    if visit.saved:
        remarks.append(message("data.weekly.added", count=len(visit.saved)))
    remarks.append(_notifiable_remark(visit.settings))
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
