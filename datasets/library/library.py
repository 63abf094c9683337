"""All the data that a server or a command can see."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Literal

from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.combining.bundles import files_in
from mitooshi.datasets.diseases import disease_of
from mitooshi.datasets.library.inventory import Inventory, take_inventory
from mitooshi.datasets.library.joining import with_notes
from mitooshi.datasets.library.region_search import StatedRegions
from mitooshi.datasets.library.search import (
    FileScope,
    Query,
    missing,
    named_measures,
    no_such_series,
    search,
)
from mitooshi.datasets.library.sentinel_search import (
    WeeklyReports,
    named,
    names_in_folders,
)
from mitooshi.datasets.lru_cache import LRUCache
from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.parsing.formats.sentinel import COUNT
from mitooshi.datasets.parsing.formats.week_table import NOTIFIED
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.weekly_series import Diseases
from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import region_label
from mitooshi.datasets.sample.notifiable import sample_notifiable
from mitooshi.datasets.sample.weekly import SAMPLE_SERIES, sample_diseases
from mitooshi.datasets.sources import PUBLIC, SAMPLE
from mitooshi.datasets.storage.file_cache import FileCache, table_bytes, version_of, versions_in
from mitooshi.datasets.storage.uploads import UploadStore
from mitooshi.errors import InputError, MissingDataError
from mitooshi.locales import message
from mitooshi.settings import Settings

_FOUND_BYTES, _COUNTS_BYTES = 32_000_000, 16_000_000
_ENTRY_BYTES = 50_000  # Its dates, its labels, and what is later derived from it.


class Library:
    """Looks in named uploads and `files`, the data folder, the downloads and the sample, in turn.

    `dataset` is a list of upload ids, or SAMPLE or PUBLIC alone to pin either. The sample serves
    only when nothing is named; otherwise what is absent raises MissingDataError. Nothing is read
    until it is asked for, and a file is read again when it changes. `options` apply to `files`.
    """

    def __init__(
        self, settings: Settings, files: Sequence[Path] = (), options: ReadOptions | None = None
    ) -> None:
        self.store = UploadStore(settings)
        self._settings, self._files, self._options = settings, files_in(map(Path, files)), options
        self._cache = FileCache(self.store, options)
        self._found: LRUCache[tuple[Records, ...]] = LRUCache(_FOUND_BYTES, fewest=6)
        self._counts: LRUCache[CaseCounts] = LRUCache(_COUNTS_BYTES, fewest=2)
        self._reports = WeeklyReports(self._cache)
        self._regions = StatedRegions(self._cache)
        self._case_series = lru_cache(maxsize=16)(self._find_series)
        self._fingerprint = lru_cache(maxsize=48)(partial(_digest, options))
        self._content_digest = lru_cache(maxsize=48)(self._digest_contents)

    @property
    def has_own_files(self) -> bool:
        """Whether a command named any with `--file`."""
        return bool(self._files)

    def pinned(self, dataset: Sequence[str]) -> tuple[str, ...]:
        """With each upload's edition spelt out, so that no later one can change the answer."""
        return tuple(
            name if name in (PUBLIC, SAMPLE) else self.store.pinned(name) for name in dataset
        )

    def cases(
        self,
        dataset: Sequence[str] = (),
        series: str | None = None,
        dated_by: Literal["report", "onset"] = "report",
    ) -> CaseCounts:
        """If the named files have cases by onset date only, those are given, and say so."""
        view = self._view(dataset)
        return self._regions.applied(view, self._cases(view, series, dated_by))

    def case_series(self, dataset: Sequence[str] = ()) -> tuple[str, ...]:
        """What `cases` takes as `series`, its default first."""
        return self._case_series(self._view(dataset))

    def sentinel(self, dataset: Sequence[str] = ()) -> Diseases:
        """Every disease that has weekly counts and their numbers of sites; never none."""
        view = self._view(dataset)
        if found := self._reports.sentinel(view) or self._reports.tidy(view):
            return {name: self._regions.applied(view, counts) for name, counts in found.items()}
        if not view.sample:
            raise MissingDataError(message("data.missing.sentinel"), "dataset")
        return sample_diseases()

    def notifiable(self, dataset: Sequence[str] = ()) -> Diseases:
        """Every notifiable disease that has weekly counts; never none."""
        if found := self._reports.notifiable(view := self._view(dataset)):
            return found
        if view.sample:
            return sample_notifiable()
        raise MissingDataError(message("data.missing.notifiable"), "dataset")

    def has_sentinel_files(self) -> bool:
        """Whether the folders hold the published reports. It parses none of them."""
        return bool(names_in_folders(self._cache, self._view(()), "sentinel"))

    def cases_by_age(self, dataset: Sequence[str] = (), regions: Sequence[str] = ()) -> Records:
        """As the measure `cases`. Take shares from it: the bands may fall short of all cases."""
        request = Query(("cases_of_known_age", "cases"), by_age=True)
        found = _covering(self._search(self._view(dataset), request), regions, request.measures)
        return _as_cases(found[0])

    def find(
        self,
        measures: Sequence[str],
        dataset: Sequence[str] = (),
        series: str | None = None,
        regions: Sequence[str] = (),
    ) -> tuple[Records, ...]:
        """Every source with any of these measures for these regions, best first; never none."""
        found = self._search(self._view(dataset), Query(tuple(measures), series))
        return _covering(found, regions, measures)

    def inventory(self, dataset: Sequence[str] = ()) -> Inventory:
        """What is in view. It reads every file, and lists no upload but those in `dataset`."""
        return take_inventory(self._cache, self._view(dataset))

    def fingerprint(self, dataset: Sequence[str] = ()) -> str:
        """Changes whenever anything that these ids let an analysis see does. Reads no file."""
        return self._fingerprint(self._view(dataset))

    def content_digest(self, dataset: Sequence[str] = ()) -> str:
        """Like `fingerprint`, but the same for copies of the files in other places."""
        return self._content_digest(self._view(dataset))

    def _digest_contents(self, view: FileScope) -> str:
        files = [
            [
                (version.place, version.path.name, self._cache.digest(version))
                for version in versions
            ]
            for versions in (view.named, *view.folders)
        ]
        # Options apply to `files` alone, so a command without any shares a server's results.
        return _digest(files, view.sample, self._options if self._files else None)

    def _view(self, dataset: Sequence[str]) -> FileScope:
        if SAMPLE in dataset:
            if set(dataset) != {SAMPLE}:
                raise InputError(message("data.missing.sample_alone"), "dataset")
            return FileScope((), (), sample=True)
        uploads = dict.fromkeys(self.store.path(name) for name in dataset if name != PUBLIC)
        named = [version_of("upload", path) for path in uploads]
        named += [version_of("file", path) for path in self._files]
        folders = (
            versions_in("data", self._settings.data),
            versions_in("downloads", self._settings.downloads_folder),
        )
        return FileScope(tuple(named), folders, sample=not dataset and not named)

    def _search(self, view: FileScope, request: Query) -> tuple[Records, ...]:
        return self._found.get_or_make(
            (view, request),
            lambda: search(self._cache, view, request),
            lambda found: _ENTRY_BYTES + sum(table_bytes(records.table) for records in found),
        )

    def _cases(self, view: FileScope, series: str | None, dated_by: str) -> CaseCounts:
        return self._counts.get_or_make(
            (view, series, dated_by),
            lambda: self._find_cases(view, series, dated_by),
            lambda cases: _ENTRY_BYTES + cases.counts.nbytes,
        )

    def _find_series(self, view: FileScope) -> tuple[str, ...]:
        counts = self._cases(view, None, "report")
        if counts.origin == "sample":
            return (counts.series, *SAMPLE_SERIES)
        others: tuple[Records, ...] = ()
        with suppress(MissingDataError):
            measure = "cases" if counts.dated_by == "report" else "onsets"
            others = self._search(view, Query((measure,)))
        alike = (records.series for records in others if records.origin == counts.origin)
        own = counts.origin == "upload"
        weekly = self._reports.names(view) if own else names_in_folders(self._cache, view)
        return tuple(dict.fromkeys((counts.series, *alike, *weekly)))

    def _find_cases(self, view: FileScope, series: str | None, dated_by: str) -> CaseCounts:
        """Sentinel reports serve if they are asked for, or if there are no other real counts."""
        if dated_by != "report":
            return self._all_cases(view, series, dated_by)
        own = named_measures(self._cache, view)
        if own & {COUNT, NOTIFIED} and not own & {"cases", "onsets"}:
            return _one_of(self._reports.among(view, series), series)
        try:
            counts = self._all_cases(view, series, dated_by)
        except MissingDataError:
            if found := self._weekly(view, series):
                return found
            if series and (held := self._held_series(view)):
                raise no_such_series(series, held) from None
            if disease_of(series):
                raise MissingDataError(message("data.missing.sentinel"), "series") from None
            raise
        if counts.origin == "sample" and series is None:
            return self._weekly(view, None) or counts
        return counts

    def _weekly(self, view: FileScope, series: str | None) -> CaseCounts | None:
        held = self._reports.among(view, series)
        # Only a link that pins the sample may call its diseases by the real ones' names.
        if not held and view.sample and series and (series in SAMPLE_SERIES or not view.folders):
            held = sample_diseases()
        name = named(series, tuple(held)) if series else next(iter(held), None)
        return held[name] if name else None

    def _held_series(self, view: FileScope) -> tuple[str, ...]:
        """The real ones."""
        try:
            return self._case_series(view._replace(sample=False))
        except MissingDataError:
            return ()

    def _all_cases(self, view: FileScope, series: str | None, dated_by: str) -> CaseCounts:
        wanted = "cases" if dated_by == "report" else "onsets"
        own = named_measures(self._cache, view) & {"cases", "onsets", COUNT, NOTIFIED}
        if own == {"onsets"} and wanted == "cases":
            counts = CaseCounts.from_records(self._search(view, Query(("onsets",), series))[0])
            return replace(counts, notes=(*counts.notes, message("data.note.onsets_only")))
        request = Query((wanted,), series)
        if own and wanted not in own:
            raise missing(request)
        found, *others = self._search(view, request)
        if found.origin == "upload" and (names := _set_aside(found, others)):
            found = with_notes(found, [message("data.note.other_series", names=names)])
        # Simulated onsets beside real reports would pass for real.
        beside_reports = found.origin == "sample" and wanted == "onsets"
        if beside_reports and self._cases(view, None, "report").origin != "sample":
            raise missing(request)
        return CaseCounts.from_records(found)


@lru_cache(maxsize=4)  # Indexing the ministry's file by age takes longer than a bed scenario.
def _as_cases(records: Records) -> Records:
    table = records.table.with_curves(records.table.rows("cases_of_known_age", "cases"))
    keys = tuple(key._replace(measure="cases") for key in table.keys)
    return replace(records, table=replace(table, keys=keys))


def _set_aside(used: Records, others: Sequence[Records]) -> list[str]:
    """The files that have no part in the series on show."""
    apart = (it for records in others if records.series != used.series for it in records.sources)
    return list(dict.fromkeys(source.name for source in apart if source not in used.sources))[:5]


def _digest(*state: object) -> str:
    return hashlib.sha256(repr(state).encode(errors="replace")).hexdigest()[:32]


def _one_of(diseases: Diseases, series: str | None) -> CaseCounts:
    name = named(series, tuple(diseases)) if series else next(iter(diseases))
    if name is None:
        raise no_such_series(str(series), tuple(diseases))
    return diseases[name]


def _covering(
    found: tuple[Records, ...], regions: Sequence[str], measures: Sequence[str]
) -> tuple[Records, ...]:
    covering = tuple(
        records for records in found if any(records.covers(regions, name) for name in measures)
    )
    if not covering:
        what = message(f"data.kind.{MEASURES[measures[0]].kind}")
        cause = message("data.missing.region", what=what, regions=list(map(region_label, regions)))
        raise MissingDataError(cause, "region")
    return covering
