"""Which outbreak a page is about: the simulated one, or a data set's."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Annotated, Any, TypeVar

from mitooshi.analyses.core import Day, Domain, Name, Number, Resolved, Several
from mitooshi.analyses.inputs import Snapshot, place_names
from mitooshi.analyses.inputs.outcomes import Outcomes
from mitooshi.analyses.shared.selection import CaseParameters, check_as_of, resolve_cases
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.sample.outbreak import sample_outbreak
from mitooshi.datasets.sources import SAMPLE
from mitooshi.datasets.table import UNNAMED
from mitooshi.errors import InputError
from mitooshi.locales import Message, message


def duration(least: float, most: float, **more: Any) -> Number:
    """A delay, which follows the reader from tab to tab."""
    more.setdefault("place", "advanced")
    return Number(least, most, step=0.1, unit="days", carried=True, **more)


class OutbreakSelection(CaseParameters):
    region: Annotated[
        tuple[str, ...] | None, Several(Name(), 50, carried=True, rebuilds=True, source="data")
    ] = None
    as_of: Annotated[date | None, Day(carried=True, source="data", cleared_with=("region",))] = None


S = TypeVar("S", bound=OutbreakSelection)


def is_simulated(data: Snapshot) -> bool:
    """Unless something names other data, the page shows the simulated young outbreak."""
    named = data.has_own_files or data.place or data.series
    return not named and set(data.dataset) <= {SAMPLE}


def outcomes(data: Snapshot) -> Outcomes:
    return Outcomes.of_sample(data.day) if is_simulated(data) else Outcomes.of(data)


def resolve_outbreak(p: S, data: Snapshot, *, past_last_case: bool) -> Resolved[S]:
    """With `past_last_case`, the day may run on to a list's last death or discharge."""
    if is_simulated(data):
        first, last = sample_outbreak()[0].dates[[0, -1]].tolist()
        resolved, domains = p.replace(dataset=(SAMPLE,)), _offered(data)
    else:
        resolved, domains = resolve_cases(p.replace(as_of=None), data)
        if data.counts.step_days != 1:
            raise InputError(message("outbreak.error.weekly"), "series" if p.series else "dataset")
        first, last = data.counts.period
        if past_last_case:
            whole = Outcomes.of(resolved.select(data).select(day=last))
            last = max(last, whole.last_event or last)
        names = {name: series_label(name) for name in (*data.all_series, data.counts.series)}
        domains["series"] = Domain(data.counts.series, names)
    check_as_of(p.as_of, first, last)
    domains["as_of"] = Domain(last, days=(first, last))
    return resolved.replace(as_of=p.as_of or last), domains


def _offered(data: Snapshot) -> dict[str, Domain]:
    """The regions of whatever other data there is."""
    domains = dict.fromkeys(("series", "region"), Domain(None))
    with suppress(InputError):
        _, held = resolve_cases(CaseParameters(), data.select(dataset=()))
        domains["region"] = replace(held["region"], default=None)
    return domains


def subject(p: OutbreakSelection, day: date) -> Message:
    """The disease, the place and the day, to open a sentence."""
    if p.region is None:
        return message("outbreak.subject.simulated", day=day)
    place = place_names(p.region)
    if p.series in (None, UNNAMED):
        return message("outbreak.subject.place", place=place, day=day)
    return message("outbreak.subject.named", disease=series_label(p.series), place=place, day=day)


def rounded(value: float, digits: int = 3) -> float:
    """An estimate as a control shows it."""
    return float(f"{value:.{digits}g}")


def filled(p: S, usual: dict[str, Any]) -> Resolved[S]:
    """`usual` values, within their ranges, for the parameters that were left open."""
    values = dict(usual)
    for name, value in usual.items():
        if isinstance(spec := p.specs()[name], Number):
            values[name] = float(min(max(value, spec.minimum), spec.maximum))
    open_ones = {name: value for name, value in values.items() if getattr(p, name) is None}
    return p.replace(**open_ones), {name: Domain(value) for name, value in values.items()}
