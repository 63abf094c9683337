"""One series for each disease of the weekly reports, by region and age."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from mitooshi.datasets.cases import NOT_YET_IN, CaseCounts
from mitooshi.datasets.diseases import NETWORKS, SENTINEL, in_usual_order
from mitooshi.datasets.measures import measures_of
from mitooshi.datasets.parsing.formats.age_rows import band_order
from mitooshi.datasets.parsing.formats.sentinel import COUNT, RATE
from mitooshi.datasets.parsing.formats.week_places import division_of
from mitooshi.datasets.parsing.formats.week_table import NOTIFIED, SITES, YEAR_TO_DATE
from mitooshi.datasets.parsing.sentinel_editions import Editions
from mitooshi.datasets.parsing.sites import fits, infer_sites
from mitooshi.datasets.regions import NATION, PREFECTURES
from mitooshi.datasets.sources import Origin
from mitooshi.datasets.table import ALL
from mitooshi.errors import MissingDataError
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Flags, Floats

Diseases = dict[str, CaseCounts]
_LEAST_USUAL = 5  # cases a week, from which a week of none has a chance under 1%
# Of a file's own notes, those that bear on a result.
_CARRIED = (
    "data.note.unreadable",
    "data.note.later_weeks",
    "data.note.one_division",
    "data.note.weeks_differ",
    "data.note.short_years",
    "data.note.assumed_sites",
    "data.note.rates_alone",
)


class _Cube:
    """The joined table, cut by measure into [disease, region, week]."""

    def __init__(self, editions: Editions, measures: tuple[str, ...]) -> None:
        self.editions = editions
        table = self.editions.table
        self.dates, self.diseases = table.dates, in_usual_order(set(table.labels("series")))
        places = dict.fromkeys((key.region, key.stratum) for key in table.keys)
        names, self.parents = _region_names(list(places))
        held = dict.fromkeys(names.values())
        self.regions = tuple(
            dict.fromkeys([*(n for n in (NATION, *PREFECTURES) if n in held), *held])
        )
        series = {name: at for at, name in enumerate(self.diseases)}
        rows = {name: at for at, name in enumerate(self.regions)}
        self._rows = {name: np.full((len(series), len(rows)), -1) for name in measures}
        self._aged: dict[int, list[tuple[int, str, int]]] = defaultdict(list)
        for row, key in enumerate(table.keys):
            disease, region = series[key.series], rows[names[key.region, key.stratum]]
            if key.age == ALL:
                self._rows[key.measure][disease, region] = row
            else:
                self._aged[disease].append((region, key.age, row))
        self._counted = self._rows[measures[0]]

    def layer(self, measure: str) -> Floats:
        rows = self._rows[measure]
        values: Floats = self.editions.table.values[rows]
        values[rows < 0] = np.nan
        return values

    def series(
        self, disease: int, counts: Floats, listed: Flags, about: "_About", **beside: Floats
    ) -> CaseCounts:
        """`counts`, each of `beside` and `listed`, the regions to keep, are this disease's."""
        unknown = np.isnan(np.fmax(counts, beside.get("bare_rates", np.nan)))
        weeks = np.flatnonzero(~unknown.all(axis=0))
        span, regions = slice(weeks[0], weeks[-1] + 1), np.flatnonzero(listed)
        dates, names = self.dates[span], tuple(self.regions[at] for at in regions)
        ages, by_age = self._by_age(disease, counts)
        arrays = {"counts": counts, "by_age": by_age, **beside}
        kept = {name: a[regions, ..., span] for name, a in arrays.items() if a is not None}
        for array in kept.values():
            array.setflags(write=False)
        rows = [*self._counted[disease][regions], *(row for _, _, row in self._aged[disease])]
        if "bare_rates" in beside:
            rows += list(self._rows[RATE][disease][regions])
        files = np.bincount(self.editions.files[[row for row in rows if row >= 0]].ravel() + 1)
        later = [day for day in about.empty_weeks if day > dates[-1].item()]
        awaited = min(later) if later and dates[-1] == about.newest else None
        absent = dates[unknown[regions, span].all(axis=0)].tolist()
        return CaseCounts(
            dates=dates,
            regions=names,
            counts=kept["counts"],
            step_days=7,
            series=self.diseases[disease],
            dated_by="report",
            edition=dates[-1].item(),
            origin=about.origin,
            sources=tuple(self.editions.sources[at] for at in np.flatnonzero(files[1:])),
            notes=(*about.notes, *_gap_notes(absent, awaited)),
            sites=kept.get("sites"),
            ages=ages,
            by_age=kept.get("by_age"),
            year_to_date=kept.get("year_to_date"),
            bare_rates=kept.get("bare_rates"),
            parents={name: self.parents[name] for name in names if self.parents.get(name) in names},
            awaited=awaited,
        )

    def _by_age(self, disease: int, counts: Floats) -> tuple[tuple[str, ...], Floats | None]:
        ages = tuple(sorted({age for _, age, _ in self._aged[disease]}, key=band_order))
        if not ages:
            return (), None
        by_age = np.full((len(self.regions), len(ages), len(self.dates)), np.nan)
        for region, age, row in self._aged[disease]:
            by_age[region, ages.index(age)] = self.editions.table.values[row]
        return ages, np.where(np.isnan(counts)[:, None], np.nan, by_age)

    def about(self, counts: Floats, empty: Flags, origin: Origin) -> "_About":
        """`empty` marks the weeks that have a file with no report in it."""
        reported = ~np.isnan(counts).all(axis=(0, 1))
        empty_weeks = self.dates[empty & ~reported].tolist()
        if not reported.any():
            cause = message("data.note.empty_week", date=self.dates[-1].item())
            raise MissingDataError(cause, "dataset")
        notes = tuple(note for note in self.editions.table.notes if note.key in _CARRIED)
        return _About(origin, notes, self.dates[reported][-1], empty_weeks)


@dataclass(frozen=True)
class _About:
    """What all the diseases of one data set have in common."""

    origin: Origin
    notes: tuple[Message, ...]
    newest: np.datetime64
    empty_weeks: list[date]


def sentinel_series(editions: Editions, origin: Origin) -> Diseases:
    cube = _Cube(editions, measures_of("sentinel"))
    counts, rates, stated = map(cube.layer, (COUNT, RATE, SITES))
    sites = np.where(stated > 0, stated, np.nan)
    # Stated sites may belong to another file's count. Cases at no site have no rate.
    settled = np.isnan(counts) | fits(counts, sites, rates) | ((stated == 0) & np.isnan(rates))
    if not settled.all():
        sites = np.where(settled, sites, _inferred_sites(cube, counts, rates))
    sites[np.isnan(counts)] = np.nan
    bare = np.where(np.isnan(counts) & np.isnan(stated), rates, np.nan)
    if all(note.key != "data.note.rates_alone" for note in editions.table.notes):
        bare[:] = np.nan  # In a table of counts, a rate without one is a misprint.
    either = np.fmax(counts, bare)
    about = cube.about(either, (stated == 0).any(axis=(0, 1)), origin)
    listed = np.asarray(~(np.isnan(either) & np.isnan(stated)).all(axis=2))
    found = {}
    for at, name in enumerate(cube.diseases):
        if not np.isnan(either[at]).all():
            beside = {} if np.isnan(bare[at]).all() else {"bare_rates": bare[at]}
            found[name] = cube.series(at, counts[at], listed[at], about, sites=sites[at], **beside)
    return found


def notifiable_series(editions: Editions, origin: Origin) -> Diseases:
    cube = _Cube(editions, measures_of("notifiable"))
    counts, running = cube.layer(NOTIFIED), cube.layer(YEAR_TO_DATE)
    empty = _unfilled(cube, counts, running)
    counts[:, empty] = np.nan
    about = cube.about(counts, np.asarray(empty.any(axis=0)), origin)
    if not np.isnan(running).all():
        about = replace(about, notes=(*about.notes, message("data.note.first_reports")))
    found = {}
    for at, name in enumerate(cube.diseases):
        if (listed := ~np.isnan(counts[at]).all(axis=1)).any():
            beside = {} if np.isnan(running[at]).all() else {"year_to_date": running[at]}
            found[name] = cube.series(at, counts[at], listed, about, **beside)
    return found


def _inferred_sites(cube: _Cube, counts: Floats, rates: Floats) -> Floats:
    sites, nation = np.empty(counts.shape), (NATION, *PREFECTURES)
    national = len(nation) if cube.regions[: len(nation)] == nation else 0
    for network in (*NETWORKS, *((name,) for name in cube.diseases if name not in SENTINEL)):
        rows = [row for row, name in enumerate(cube.diseases) if name in network]
        for regions, total in (slice(national), 0), (slice(national, None), None):
            if counts[rows, regions].size:
                sites[rows, regions] = infer_sites(
                    counts[rows, regions], rates[rows, regions], total
                )
    return sites


def _unfilled(cube: _Cube, counts: Floats, running: Floats) -> Flags:
    """[region, week]: tables of nothing but zeros, which were saved before the reports came in.

    No count of sites gives them away. So a quiet week is believed where there is a year to date,
    where the list is short, or where the earlier weeks were nearly as quiet.
    """
    listed, cases = (~np.isnan(counts)).sum(axis=0), np.nansum(counts, axis=0)
    weeks = np.cumsum(listed > 0, axis=1) - (listed > 0)
    busy = np.where(weeks > 0, cases.cumsum(axis=1) >= _LEAST_USUAL * weeks, listed >= 50)
    empty = (listed > 0) & (cases == 0) & (np.nansum(running, axis=0) == 0) & busy
    wholes = [cube.regions.index(cube.parents.get(name, name)) for name in cube.regions]
    unpublished = empty[wholes]
    if cube.regions[0] == NATION:  # A prefecture may have no case while the nation has many.
        unpublished &= (listed[0] == 0) | empty[0]
    return np.asarray(unpublished)


def _region_names(
    places: list[tuple[str, str]],
) -> tuple[dict[tuple[str, str], str], dict[str, str]]:
    """A name for each region and stratum, and each district's whole. Many have a 中央."""
    uses = Counter(region for region, _ in places)
    names, parents = {}, {}
    for region, stratum in places:
        whole = division_of(stratum)[1]
        names[region, stratum] = f"{region} ({whole})" if whole and uses[region] > 1 else region
        if whole:
            parents[names[region, stratum]] = whole
    return names, parents


def _gap_notes(absent: list[date], awaited: date | None) -> Iterator[Message]:
    if awaited:
        year, week, _ = awaited.isocalendar()
        yield message(NOT_YET_IN, year=year, week=week)
    if absent:
        yield message("data.note.weeks_absent", count=len(absent), date=absent[0])
