"""The parameters of `beds`, and which of its three starting points they ask for."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Annotated

from mitooshi.analyses.beds.selection import (
    UNLESS_TYPED,
    FormParameters,
    People,
    definition_choice,
    resolve_census,
    resolve_typed,
)
from mitooshi.analyses.core import (
    Choice,
    Day,
    Domain,
    Integer,
    Name,
    Number,
    Resolved,
    Several,
    Switch,
)
from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.shared.selection import CaseParameters, resolve_cases
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.models.beds.matrix import AGE_STARTS
from mitooshi.models.beds.tokyo import PRESETS

_R = Number(0.1, 3, step=0.01, symbol="R", marks=(0.7, 0.9, 1.2, 1.4, 1.6), source="nishiura")
_FROM_DATA = {"region": ("*",), **UNLESS_TYPED}
_PRESET = Choice(
    tuple(PRESETS), source="nishiura", rebuilds=True, specialist=True, only_when=UNLESS_TYPED
)
_ESTIMATED = {"matrix": ("estimated",)}


def _interval(least: float, most: float) -> Number:
    return Number(least, most, unit="days", place="advanced", carried=True, source="nishiura")


class BedsParameters(FormParameters):
    preset: Annotated[str | None, _PRESET] = None
    region: Annotated[
        tuple[str, ...] | None,
        Several(Name(), 50, carried=True, rebuilds=True, source="data", only_when=UNLESS_TYPED),
    ] = None
    as_of: Annotated[date | None, Day(carried=True, source="data", cleared_with=("region",))] = None
    r: Annotated[float, _R] = 1.2
    immune_share: Annotated[float, Number(0, 0.9, step=0.01)] = 0.0
    immune_ages: Annotated[str, Choice(("all", "20_up", "40_up", "60_up"), place="advanced")] = (
        "all"
    )
    severity: Annotated[float, Number(0.1, 3, step=0.05, unit="times")] = 1.0
    stay: Annotated[float, Number(0.25, 2, step=0.05, unit="times")] = 1.0
    bed_scale: Annotated[float, Number(0.25, 3, step=0.05, unit="times")] = 1.0
    home: People = None
    population: Annotated[
        float | None, Number(100, 2e9, place="form", source="data", belongs_to=("region",))
    ] = None
    age_shares: Annotated[
        tuple[float, ...] | None,
        Several(Number(0, 100), len(AGE_STARTS), place="form", belongs_to=("series", "region")),
    ] = None
    severe_definition: Annotated[str, definition_choice(_FROM_DATA)] = "auto"
    si_mean: Annotated[float | None, _interval(1.5, 30)] = None
    si_sd: Annotated[float | None, _interval(0.5, 15)] = None
    days: Annotated[
        int, Integer(7, 120, step=1, unit="days", marks=(60,), place="advanced", source="nishiura")
    ] = 60
    other_r: Annotated[tuple[float, ...] | None, Several(_R, 5, place="advanced")] = None
    immunity: Annotated[
        str, Choice(("auto", "age_mix", "elderly", "vaccination"), place="advanced")
    ] = "auto"
    matrix: Annotated[
        str, Choice(("osaka", "estimated"), place="advanced", only_when=_FROM_DATA)
    ] = "osaka"
    matrix_weeks: Annotated[
        int, Integer(2, 12, step=1, unit="weeks", place="advanced", only_when=_ESTIMATED)
    ] = 5
    depletion: Annotated[bool, Switch(place="advanced")] = False
    log: Annotated[bool, Switch(place="charts")] = False

    def check(self) -> None:
        shares = self.age_shares
        if shares is not None and (len(shares) != len(AGE_STARTS) or not sum(shares)):
            raise InputError(message("beds.error.age_shares"), "age_shares")

    @property
    def has_typed_cases(self) -> bool:
        return self.cases_this_week is not None or self.cases_last_week is not None


def resolve(p: BedsParameters, data: Snapshot) -> Resolved[BedsParameters]:
    """Typed cases come first, then a region or other sign of data, then the preset."""
    named = p.dataset or p.series or p.as_of or data.has_own_files
    from_data = bool(p.region or (named and not p.preset))
    typed_patients = any(value is not None for value in (p.hospitalised, p.severe, p.home))
    if p.has_typed_cases or (typed_patients and not from_data):
        p.require("cases_this_week", "cases_last_week", "hospitalised")
        return resolve_typed(p.replace(preset=None))
    if from_data:
        resolved, domains = resolve_census(p.replace(preset=None), data)
        return resolved, domains | {"region": replace(domains["region"], default=None)}
    preset = p.preset or "june"
    if p.as_of not in (None, PRESETS[preset].day):
        raise InputError(message("beds.error.preset_day", day=PRESETS[preset].day), "as_of")
    return p.replace(preset=preset), _offered(p, data)


def _offered(p: BedsParameters, data: Snapshot) -> dict[str, Domain]:
    """A preset needs no data, but its page offers the regions and days of whatever there is."""
    domains = dict.fromkeys(("series", "region", "as_of"), Domain(None))
    with suppress(InputError):
        _, held = resolve_cases(CaseParameters(), data.select(series=None))
        domains = {name: replace(domain, default=None) for name, domain in held.items()}
    return domains | {"preset": Domain("june")}
