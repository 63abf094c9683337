"""The parameters of `bed-forecast`."""

from dataclasses import replace
from typing import Annotated

from mitooshi.analyses.beds.selection import (
    UNLESS_TYPED,
    FormParameters,
    People,
    definition_choice,
    resolve_census,
    resolve_typed,
)
from mitooshi.analyses.core import Choice, Name, Resolved, Several
from mitooshi.analyses.inputs import BEDS_OF, EVERY_REGION, Snapshot
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.models.beds.occupancy import HORIZON_DAYS, WARDS


class BedForecastParameters(FormParameters):
    region: Annotated[
        tuple[str, ...] | None,
        Several(Name(), 50, carried=True, source="data", only_when=UNLESS_TYPED),
    ] = None
    hospitalised_last_week: People = None
    severe_last_week: People = None
    horizon: Annotated[str, Choice(tuple(map(str, HORIZON_DAYS)))] = "14"
    severe_definition: Annotated[str, definition_choice(UNLESS_TYPED)] = "auto"
    case_forecast: Annotated[
        str, Choice(("severe", "both", "neither"), place="advanced", only_when=UNLESS_TYPED)
    ] = "severe"

    @property
    def is_typed(self) -> bool:
        weeks = ("cases_this_week", "cases_last_week", "hospitalised_last_week", "severe_last_week")
        return any(getattr(self, name) is not None for name in (*weeks, *WARDS))

    @property
    def every_region(self) -> bool:
        return self.region == EVERY_REGION and not self.is_typed


def resolve(p: BedForecastParameters, data: Snapshot) -> Resolved[BedForecastParameters]:
    if p.is_typed:
        p.require("cases_this_week", "cases_last_week")
        p.require(*(name for name in WARDS if getattr(p, f"{name}_last_week") is not None))
        p.require("hospitalised" if p.severe is None else "severe")
        return resolve_typed(p)
    # Elsewhere "all" is the ministry's name for the nation.
    every = tuple(name.strip().lower() for name in p.region or ()) == EVERY_REGION
    resolved, domains = resolve_census(p.replace(region=None) if every else p, data)
    if data.counts.tree.is_leaf.sum() > 1:
        choices = {"all": message("bed-forecast.every_region"), **domains["region"].choices}
        domains["region"] = replace(domains["region"], choices=choices)
    for name in BEDS_OF.values():
        if every and getattr(p, name) is not None:
            raise InputError(message("bed-forecast.error.whose_beds"), name)
    return resolved.replace(region=EVERY_REGION) if every else resolved, domains
