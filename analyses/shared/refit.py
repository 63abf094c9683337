"""What the scenario models share when they are refitted to a region's data."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Literal, TypeVar

import numpy as np

from mitooshi.analyses.core import Domain, Name, Parameters, Resolved, Several, Table
from mitooshi.analyses.inputs import (
    BEDS_OF,
    Census,
    DataUsed,
    Population,
    Snapshot,
    place_names,
)
from mitooshi.analyses.inputs.days import bridged
from mitooshi.analyses.shared.selection import CaseParameters, resolve_cases
from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import GROUPS, NATION, PREFECTURES, region_label
from mitooshi.datasets.sources import PUBLIC
from mitooshi.datasets.table import Dates
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Floats

RefitRegion = Annotated[tuple[str, ...] | None, Several(Name(), 50, rebuilds=True, source="data")]
Basis = Literal["data", "fitted", "national", "tokyo", "assumed", "typed", "absent"]
C = TypeVar("C", bound=CaseParameters)

PUBLISHED_DOMAINS = {
    "series": Domain(None),
    "region": Domain(None, {name: region_label(name) for name in (*PREFECTURES, *GROUPS, NATION)}),
}
"""Offered without a look at the data, so that the published start costs nothing."""

_MOST_MISSING = 0.1


def names_data(p: CaseParameters, data: Snapshot) -> bool:
    return bool(p.dataset or p.series or p.region or data.has_own_files)


def resolve_region(p: C, data: Snapshot) -> Resolved[C]:
    """As `resolve_cases`, but a date alone means real data, and the region can be cleared."""
    own = bool(p.dataset or data.has_own_files)
    p = p.replace(as_of=None, dataset=p.dataset if own or p.region else (PUBLIC,))
    resolved, domains = resolve_cases(p, data := p.select(data))
    if data.counts.sites is not None:
        raise InputError(message("refit.error.sentinel"), "series")
    if data.counts.origin != "upload":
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
class Provenance:
    """Each input of a calibration, and whether it was measured here or is assumed."""

    files: list[Records] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    rows: list[tuple[str, Basis, float]] = field(default_factory=list)

    def add(self, name: str, basis: Basis, value: float = np.nan) -> None:
        self.rows.append((name, basis, value))

    def use(self, *files: Records) -> None:
        self.files += files

    def notes(self, data: Snapshot) -> list[Message]:
        return [*self.warnings, *data.cases.fault_notes(), *data.cases.notes(*self.files)]

    def data_used(self, data: Snapshot) -> DataUsed:
        return data.cases.used(*self.files)

    def table(self) -> Table:
        columns = zip(*self.rows, strict=True)
        return dict(zip(("input", "basis", "value"), map(np.array, columns), strict=True))


def last_covered(data: Snapshot, sources: Sequence[Sequence[Records]]) -> date:
    """The last day that the best of each has. Public files do not hold back a user's own cases."""
    ends = [
        found[0].dates[-1] + (found[0].step_days - 1)
        for found in sources
        if found and (found[0].origin == "upload" or data.counts.origin != "upload")
    ]
    last: date = min([data.counts.dates[-1], *ends]).item()
    return last


def daily_cases(data: Snapshot, used: Provenance, dates: Dates, needed: int) -> Floats:
    """Cases on `dates`, with a few gaps bridged. The last `needed` days must be nearly whole."""
    cases = data.cases.daily(dates)
    missing = np.isnan(cases[-needed:])
    if missing.mean() > _MOST_MISSING or missing[-7:].all():
        raise InputError(
            message("refit.error.gaps", missing=int(missing.sum()), days=needed), "as_of"
        )
    if missing.any():
        used.warnings.append(message("inputs.gaps", missing=int(missing.sum())))
    return bridged(cases)


def required_population(data: Snapshot, used: Provenance, typed: int | None) -> Population:
    if (people := data.population(typed)) is None:
        raise InputError(
            message("refit.error.population", place=place_names(data.place)), "population"
        )
    used.add("population", "typed" if typed else "data", people.total)
    return people


def recorded_beds(
    census: Census, used: Provenance, ward: str, patients: Records, typed: int | None = None
) -> int:
    """The beds that go with these patients, unless a number is typed. Zero if there are none."""
    found = None if typed else census.beds(ward, patients)
    # Tokyo's printed figures come from no file.
    basis: Basis = (
        "typed"
        if typed
        else "absent"
        if not found
        else "data"
        if found.records.sources
        else "tokyo"
    )
    beds = typed or (int(found.value) if found else 0)
    used.add(BEDS_OF[ward], basis, beds or np.nan)
    used.use(*([found.records] if found else []))
    used.warnings += census.stale_notes([found])
    return beds
