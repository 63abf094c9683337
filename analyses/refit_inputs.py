"""What the two scenario models share when they leave their published start for a region's data."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Literal, TypeVar

import numpy as np

from analyses.combining import data_used, each_once, same_disease
from analyses.core import DataUsed, Domain, Name, Parameters, Several, Table
from analyses.days import bridged, spread_over
from analyses.selection import CaseParameters, Selection, resolve_cases, select
from datasets.library import PUBLIC, Library
from datasets.records import Records
from datasets.regions import GROUPS, NATION, PREFECTURES, WHOLE, region_label
from datasets.table import UNNAMED, Dates
from errors import InputError, MissingDataError
from locales import Message, message
from models.arrays import Floats

RefitRegion = Annotated[tuple[str, ...] | None, Several(Name(), 50, rebuilds=True, source="data")]
Basis = Literal["data", "fitted", "national", "tokyo", "assumed", "typed", "absent"]
C = TypeVar("C", bound=CaseParameters)

PUBLISHED_DOMAINS: Mapping[str, Domain] = {
    "series": Domain(None),
    "region": Domain(None, {name: region_label(name) for name in (*PREFECTURES, *GROUPS, NATION)}),
}
"""Offered without a look at the data, so that the published start costs nothing."""

_STALE_AFTER_DAYS, _MOST_MISSING = 14, 0.1


def names_data(p: CaseParameters, library: Library) -> bool:
    return bool(p.dataset or p.series or p.region or library.has_own_files)


def resolve_region(p: C, library: Library) -> tuple[C, dict[str, Domain]]:
    """As `resolve_cases`, but a date alone means real data, and the region can be cleared."""
    own = bool(p.dataset or library.has_own_files)
    resolved, domains = resolve_cases(p if own or p.region else p.but(dataset=(PUBLIC,)), library)
    if resolved.counts(library).sites is not None:
        raise InputError(message("refit.error.sentinel"), "series")
    if not own:
        domains["region"] = Domain(None, domains["region"].choices)
    return resolved, domains


def within(day: date | None, first: date, last: date, usual: date) -> tuple[date, Domain]:
    """`as_of` and its domain, where the inputs allow a fit from `first` to `last`."""
    if first > last:
        raise InputError(message("refit.error.short", days=(first - last).days), "dataset")
    if day and not first <= day <= last:
        raise InputError(message("refit.error.as_of", day=day, first=first, last=last), "as_of")
    usual = max(min(usual, last), first)
    return day or usual, Domain(usual, days=(first, last))


def refuse_unused(p: Parameters, names: Sequence[str], reason: str) -> None:
    """A value that would have no effect must not seem to have had one."""
    for name in names:
        if getattr(p, name) != type(p).model_fields[name].default:
            raise InputError(message(reason, name=name), name)


@dataclass
class Ledger:
    """Each input of a calibration, and whether it was measured here or is assumed."""

    rows: list[tuple[str, Basis, float]] = field(default_factory=list)

    def add(self, name: str, basis: Basis, value: float = np.nan) -> None:
        self.rows.append((name, basis, value))

    def table(self) -> Table:
        columns = zip(*self.rows, strict=True)
        return dict(zip(("input", "basis", "value"), map(np.array, columns), strict=True))


class Inputs:
    """One region's data up to `as_of`, with a record of the files that were used."""

    def __init__(self, p: CaseParameters, library: Library) -> None:
        assert p.region is not None
        self.library, self.dataset, self.region = library, p.dataset or (), p.region
        self.counts = p.counts(library)
        self.selected: Selection = select(p, library)
        self.last_day: date = self.selected.dates[-1].item()
        self.place: list[Message | str] = (
            [message("refit.your_region")] if p.region == (WHOLE,) else self.selected.place
        )
        self.ledger = Ledger()
        self.warnings: list[Message] = []
        self._used: list[Records] = []

    def find(self, measure: str, regions: Sequence[str] = ()) -> list[Records]:
        """The sources that hold it, best first. Another disease's are of no use."""
        try:
            found = self.library.find((measure,), self.dataset, regions=regions or self.region)
        except MissingDataError:
            return []
        return [records for records in found if same_disease(records, self.counts)]

    def use(self, *records: Records) -> None:
        self._used += records

    def last_covered(self, sources: Sequence[Sequence[Records]]) -> date:
        """Public files that end sooner do not hold back a user's own cases."""
        ends = [
            found[0].dates[-1] + (found[0].step_days - 1)
            for found in sources
            if found and (found[0].origin == "upload" or self.counts.origin != "upload")
        ]
        last: date = min([self.counts.dates[-1], *ends]).item()
        return last

    def severe_definition(self, records: Records) -> str | None:
        """None where adding up the regions would mix definitions."""
        if records.severe_definition != "prefectural":
            return records.severe_definition
        if len(self.region) > 1 or self.region[0] in (NATION, *GROUPS):
            return None
        return "tokyo" if self.region == ("Tokyo",) else "prefectural"

    def stock(self, records: Records, values: Floats, dates: Dates) -> Floats | None:
        """On `dates`, with gaps bridged and the last count held; None if it does not span them."""
        known = ~np.isnan(values) & (records.dates <= dates[-1])
        days = records.dates[known]
        inside = days[days >= dates[0] - _STALE_AFTER_DAYS]
        edges = np.concatenate([dates[:1], inside, dates[-1:]])
        gaps = np.diff(edges).astype(int)
        if not inside.size or max(gaps[0], gaps[-1]) > _STALE_AFTER_DAYS or gaps.max() > 56:
            return None
        return np.asarray(np.interp(dates.astype(int), days.astype(int), values[known]))

    def patients(self, measure: str, dates: Dates) -> Iterator[tuple[Records, Floats]]:
        """Each source whose counts span `dates`, best first, with its counts on them."""
        for records in self.find(measure):
            counted = self.stock(records, records.curve(measure, self.region), dates)
            if counted is not None:
                yield records, counted

    def flow(self, records: Records, values: Floats, dates: Dates) -> Floats | None:
        """Daily on `dates`, zero before the file starts; None if it stops short of their end."""
        seen = records.dates <= dates[-1]
        known = records.dates[~np.isnan(values)]
        if not known.size or known[-1] + records.step_days <= dates[-1]:
            return None
        return np.nan_to_num(
            spread_over(records.dates[seen], values[seen], records.step_days, dates)
        )

    def daily_cases(self, dates: Dates, needed: int) -> Floats:
        """A few gaps are bridged. The last `needed` days must be nearly whole."""
        selected = self.selected
        cases = spread_over(selected.dates, selected.cases, selected.step_days, dates)
        missing = np.isnan(cases[-needed:])
        if missing.mean() > _MOST_MISSING or missing[-7:].all():
            cause = message("refit.error.gaps", missing=int(missing.sum()), days=needed)
            raise InputError(cause, "as_of")
        if missing.any():
            self.warnings.append(message("refit.warning.gaps", missing=int(missing.sum())))
        return bridged(cases)

    def data(self) -> DataUsed:
        return data_used([self.counts, *self._used], self.last_day)

    def notes(self) -> list[Message]:
        borrowed = [
            source.name
            for records in self._used
            if records.origin == "public" and records.series != UNNAMED
            for source in records.sources
        ]
        notes = [*self.warnings, *self.selected.notes]
        notes += [note for r in self._used if r.origin == "upload" for note in r.notes]
        if borrowed and self.counts.origin == "upload":
            notes.append(message("refit.warning.borrowed", files=list(dict.fromkeys(borrowed))))
        return each_once(notes)
