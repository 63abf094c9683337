"""The one way to data: a `Snapshot` of a data set, a place and a day."""

from mitooshi.analyses.inputs.cases import Cases, Place, place_names
from mitooshi.analyses.inputs.census import BEDS_OF, FRESH_DAYS, Census, Count
from mitooshi.analyses.inputs.population import Population
from mitooshi.analyses.inputs.provenance import DataUsed, data_used
from mitooshi.analyses.inputs.snapshot import EVERY_REGION, Selection, Snapshot

__all__ = [
    "BEDS_OF",
    "EVERY_REGION",
    "FRESH_DAYS",
    "Cases",
    "Census",
    "Count",
    "DataUsed",
    "Place",
    "Population",
    "Selection",
    "Snapshot",
    "data_used",
    "place_names",
]
