"""What the three hospital analyses share: the choice of data, and the form for typed figures."""

from dataclasses import replace
from datetime import date
from typing import Annotated, TypeVar

from analyses.beds.census import Census, refuse_more_severe
from analyses.core import Choice, Domain, Number
from analyses.selection import CaseParameters, resolve_cases
from datasets.library import Library
from datasets.regions import WHOLE
from errors import InputError
from locales import message

_PEOPLE = Number(0, 10_000_000, place="form", source="data")
_BEDS = Number(1, 10_000_000, place="form", source="data")
People = Annotated[float | None, _PEOPLE]
UNLESS_TYPED = {"cases_this_week": ("",)}


def definition_choice(only_when: dict[str, tuple[str, ...]]) -> Choice:
    return Choice(("auto", "local", "national"), only_when=only_when)


class FormParameters(CaseParameters):
    cases_this_week: People = None
    cases_last_week: People = None
    hospitalised: People = None
    severe: People = None
    beds: Annotated[float | None, _BEDS] = None
    severe_beds: Annotated[float | None, _BEDS] = None

    def require(self, *names: str) -> None:
        for name in names:
            if getattr(self, name) is None:
                label = message(f"hospitals.parameter.{name}.label")
                raise InputError(message("hospitals.error.form", label=label, name=name), name)


C = TypeVar("C", bound=CaseParameters)
F = TypeVar("F", bound=FormParameters)


def resolve_census(p: C, library: Library) -> tuple[C, dict[str, Domain]]:
    """As `resolve_cases`, but `as_of` defaults to the last day with patients and beds too."""
    resolved, domains = resolve_cases(p, library)
    assert resolved.region is not None
    counts = resolved.counts(library)
    if counts.sites is not None:
        raise InputError(message("hospitals.error.sentinel"), "series")
    census = Census(library, resolved.dataset or (), counts)
    nameless = any(
        records.regions == (WHOLE,)
        for measure in ("hospitalised", "severe", "admissions")
        for records in census.sources(measure)
    )
    if nameless and p.region is None and len(counts.regions) > 1:
        raise InputError(message("hospitals.error.whose"), "region")
    first, last = counts.dates[0].item(), counts.dates[-1].item()
    counted = census.last_day(resolved.region)
    default = counted if counted and first < counted < last else last
    domains["as_of"] = replace(domains["as_of"], default=default)
    return resolved.but(as_of=p.as_of or default), domains


def resolve_typed(p: F) -> tuple[F, dict[str, Domain]]:
    """Typed figures are today's, unless `as_of` says otherwise."""
    day = p.as_of or date.today()
    if p.hospitalised is not None and p.severe is not None:
        refuse_more_severe(p.hospitalised, p.severe, day, "severe")
    nothing = Domain(None)
    return p.but(as_of=day), {"series": nothing, "region": nothing, "as_of": Domain(date.today())}
