"""What the three hospital analyses share: the choice of data, and the form for typed figures."""

from dataclasses import replace
from datetime import date
from typing import Annotated, TypeVar

from mitooshi.analyses.beds.wording import refuse_more_severe
from mitooshi.analyses.core import Choice, Domain, Number, Resolved
from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.shared.selection import CaseParameters, resolve_cases
from mitooshi.datasets.regions import WHOLE
from mitooshi.errors import InputError
from mitooshi.locales import message

_PEOPLE = Number(0, 10_000_000, place="form", source="data", belongs_to=("series", "region"))
_BEDS = Number(1, 10_000_000, place="form", source="data", belongs_to=("series", "region"))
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


def resolve_census(p: C, data: Snapshot) -> Resolved[C]:
    """As `resolve_cases`, but `as_of` defaults to the last day with patients and beds too."""
    resolved, domains = resolve_cases(p, data)
    counts = data.counts
    if counts.sites is not None:
        raise InputError(message("hospitals.error.sentinel"), "series")
    census = resolved.select(data).census
    nameless = any(
        records.regions == (WHOLE,)
        for measure in ("hospitalised", "severe", "admissions")
        for records in census.sources(measure)
    )
    if nameless and p.region is None and len(counts.regions) > 1:
        raise InputError(message("hospitals.error.whose"), "region")
    first, last = counts.period
    counted = census.last_day()
    default = counted if counted and first < counted < last else last
    domains["as_of"] = replace(domains["as_of"], default=default)
    return resolved.replace(as_of=p.as_of or default), domains


def resolve_typed(p: F) -> Resolved[F]:
    """Typed figures are today's, unless `as_of` says otherwise."""
    day = p.as_of or date.today()
    if p.hospitalised is not None and p.severe is not None:
        refuse_more_severe(p.hospitalised, p.severe, day)
    nothing = Domain(None)
    return p.replace(as_of=day), {
        "series": nothing,
        "region": nothing,
        "as_of": Domain(date.today()),
    }
