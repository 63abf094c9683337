"""Choosing case counts by data set, disease, region and day, for every analysis that reads them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Annotated, TypeVar

import numpy as np
from numpy.typing import NDArray

from analyses.core import DataUsed, Day, Domain, Name, Parameters, Several
from datasets.cases import CaseCounts
from datasets.library import Library
from datasets.regions import GROUPS, NATION, WHOLE, canonical_region, region_label, resolve_regions
from datasets.table import Dates
from errors import InputError
from locales import Message, message
from models.arrays import Floats

EVERY_REGION = ("all",)

DatasetIds = Annotated[
    tuple[str, ...] | None, Several(Name(), 10, place="link", rebuilds=True, carried=True)
]
Regions = Annotated[tuple[str, ...] | None, Several(Name(), 50, carried=True, source="data")]


class CaseParameters(Parameters):
    dataset: DatasetIds = None
    series: Annotated[str | None, Name(rebuilds=True, carried=True, source="data")] = None
    region: Regions = None
    as_of: Annotated[date | None, Day(carried=True, source="data")] = None

    def counts(self, library: Library) -> CaseCounts:
        return library.cases(self.dataset or (), self.series)


C = TypeVar("C", bound=CaseParameters)


@dataclass(frozen=True)
class Selection:
    """One region's counts, parted at `as_of`. Only `dates` and `cases` may feed an estimate."""

    dates: Dates
    cases: Floats
    later_dates: Dates
    later_cases: Floats
    step_days: int
    place: list[Message | str]
    data: DataUsed
    notes: tuple[Message, ...]


def resolve_cases(p: C, library: Library) -> tuple[C, dict[str, Domain]]:
    counts = p.counts(library)
    first, last = counts.dates[0].item(), counts.dates[-1].item()
    region = held_regions(p.region, counts)
    check_as_of(p.as_of, first, last)
    domains = {
        "series": Domain(counts.series),
        "region": region_domain(counts.regions, counts.default_region),
        "as_of": Domain(last, days=(first, last)),
    }
    dataset = pinned_dataset(p.dataset, counts.origin)
    resolved = p.but(dataset=dataset, series=counts.series, region=region, as_of=p.as_of or last)
    return resolved, domains


def held_regions(asked: tuple[str, ...] | None, counts: CaseCounts) -> tuple[str, ...]:
    """Those asked for, or the default, as `region_names` spells them."""
    asked = asked or (counts.default_region,)
    if ",".join(asked) not in counts.regions:
        counts.total(asked)  # Refuses what the data lacks.
    return region_names(asked, counts.regions)


def check_as_of(as_of: date | None, first: date, last: date) -> None:
    if as_of and not first <= as_of <= last:
        raise InputError(message("error.as_of", day=as_of, first=first, last=last), "as_of")


def pinned_dataset(named: tuple[str, ...] | None, origin: str) -> tuple[str, ...] | None:
    """What a copied link must name to get the same data. It cannot name a `--file`."""
    return named or (None if origin == "upload" else (origin,))


def select(p: CaseParameters, library: Library) -> Selection:
    """The counts for parameters that `resolve_cases` has filled in."""
    assert p.region is not None
    counts = p.counts(library)
    total, seen = counts.total(p.region), counts.dates <= np.datetime64(p.as_of)
    return Selection(
        dates=counts.dates[seen],
        cases=total[seen],
        later_dates=counts.dates[~seen],
        later_cases=total[~seen],
        step_days=counts.step_days,
        place=[region_label(name) for name in p.region],
        data=DataUsed(counts.origin, counts.sources, counts.dates[seen][-1].item()),
        notes=counts.notes,
    )


def region_domain(regions: Sequence[str], default: str) -> Domain:
    return Domain((default,), region_choices(regions))


def region_choices(regions: Sequence[str]) -> dict[str, Message | str]:
    """These regions, and the groups that they make up."""
    groups = [name for name, members in GROUPS.items() if set(members) <= set(regions)]
    return {name: region_label(name) for name in (*regions, *groups)}


def region_names(asked: Sequence[str], regions: Sequence[str]) -> tuple[str, ...]:
    """In the data's own spelling, a group keeping its name. It refuses none that the data lacks."""
    if (whole := ",".join(asked)) in regions:  # A user's region may hold a comma.
        return (whole,)
    return tuple(dict.fromkeys(_region_name(text, regions) for text in asked))


def _region_name(text: str, regions: Sequence[str]) -> str:
    with suppress(InputError):
        if len(parts := resolve_regions([text], regions)) == 1:
            return parts[0]
    return canonical_region(text) or text


def is_part(regions: Sequence[str]) -> NDArray[np.bool_]:
    """Which of a file's regions are not sums of its others. A lone total is a part."""
    parts = ~np.isin(regions, (NATION, WHOLE, *GROUPS))
    return parts if parts.any() else ~parts
