"""Choosing one sentinel disease, a region and a week."""

from datetime import date
from typing import TypeVar

from mitooshi.analyses.core import Domain, Resolved
from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.shared.selection import (
    CaseParameters,
    check_as_of,
    held_regions,
    pinned_dataset,
    region_domain,
)
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.diseases import SIMULATED, disease_of, series_label
from mitooshi.errors import MissingDataError
from mitooshi.locales import message

C = TypeVar("C", bound=CaseParameters)


def chosen_disease(data: Snapshot) -> CaseCounts:
    """The snapshot's series among the sentinel diseases, under any of its names."""
    diseases, asked = data.districts, data.series
    if asked is None or asked in diseases:
        return diseases[asked or next(iter(diseases))]
    for name, counts in diseases.items():
        # Only a link that pins the sample may call its diseases by the real ones' names.
        as_real = (
            name.startswith(SIMULATED) == asked.startswith(SIMULATED) or "sample" in data.dataset
        )
        if as_real and disease_of(name) and disease_of(name) == disease_of(asked):
            return counts
    cause = message("data.missing.series", series=asked[:60], held=list(diseases)[:25])
    raise MissingDataError(cause, "series")


def resolve_disease(p: C, data: Snapshot, usual_region: str | None = None) -> Resolved[C]:
    counts = chosen_disease(data)
    (first, last), usual = counts.period, usual_region or counts.default_region
    latest: date = counts.awaited or last
    check_as_of(p.as_of, first, latest)
    domains = {
        "series": Domain(
            next(iter(data.districts)), {name: series_label(name) for name in data.districts}
        ),
        "region": region_domain((*counts.regions, *counts.tree.groups), usual),
        "as_of": Domain(last, days=(first, latest)),
    }
    return p.replace(
        dataset=pinned_dataset(p.dataset, counts.origin),
        series=counts.series,
        region=held_regions(p.region or (usual,), counts),
        as_of=p.as_of or last,
    ), domains
