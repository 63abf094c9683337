"""Choosing case counts by data set, disease, region and day, for every analysis that reads them."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from typing import Annotated, TypeVar

from mitooshi.analyses.core import Day, Domain, Name, Parameters, Resolved, Several
from mitooshi.analyses.inputs import Snapshot
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.regions import (
    GROUPS,
    SUM,
    canonical_region,
    region_label,
    regions_named,
)
from mitooshi.errors import InputError
from mitooshi.locales import Message, message

DatasetIds = Annotated[
    tuple[str, ...] | None, Several(Name(), 10, place="link", rebuilds=True, carried=True)
]
Regions = Annotated[tuple[str, ...] | None, Several(Name(), 50, carried=True, source="data")]


class CaseParameters(Parameters):
    dataset: DatasetIds = None
    series: Annotated[
        str | None, Name(rebuilds=True, carried=True, source="data", cleared_with=("region",))
    ] = None
    region: Regions = None
    as_of: Annotated[date | None, Day(carried=True, source="data")] = None


C = TypeVar("C", bound=CaseParameters)


def resolve_cases(p: C, data: Snapshot) -> Resolved[C]:
    counts = data.counts
    first, last = counts.period
    region = held_regions(p.region, counts)
    check_as_of(p.as_of, first, last)
    domains = {
        "series": Domain(counts.series),
        "region": region_domain((*counts.regions, *counts.tree.groups), counts.default_region),
        "as_of": Domain(last, days=(first, last)),
    }
    dataset = pinned_dataset(p.dataset, counts.origin)
    resolved = p.replace(
        dataset=dataset, series=counts.series, region=region, as_of=p.as_of or last
    )
    return resolved, domains


def held_regions(asked: tuple[str, ...] | None, counts: CaseCounts) -> tuple[str, ...]:
    """Those asked for, or the default, as `region_names` spells them."""
    asked = asked or (counts.default_region,)
    if len(asked) == 1 and counts.tree.means_whole(asked[0]):
        asked = (counts.tree.whole,)
    if ",".join(asked) not in counts.regions:
        counts.rows(asked)  # Refuses what the data lacks.
    return region_names(asked, counts.regions)


def check_as_of(as_of: date | None, first: date, last: date) -> None:
    if as_of and not first <= as_of <= last:
        raise InputError(message("error.as_of", day=as_of, first=first, last=last), "as_of")


def pinned_dataset(named: tuple[str, ...] | None, origin: str) -> tuple[str, ...] | None:
    """What a copied link must name to get the same data. It cannot name a `--file`."""
    return named or (None if origin == "upload" else (origin,))


def region_domain(regions: Sequence[str], default: str) -> Domain:
    return Domain(
        (default,), region_choices(regions if default in regions else (default, *regions))
    )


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
    if text == SUM:  # The usual default, which no region's spellings need be searched for.
        return text
    with suppress(InputError):
        if len(parts := regions_named(text, regions)) == 1:
            return parts[0]
    return canonical_region(text) or text
