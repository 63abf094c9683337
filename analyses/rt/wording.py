"""What the analyses of Rt say of their counts."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from mitooshi.analyses.core import Table
from mitooshi.analyses.inputs import Cases
from mitooshi.analyses.shared.sentinel.calendar import (
    holiday_provisos,
    holiday_warnings,
    sites_changed,
)
from mitooshi.analyses.shared.wording import disease_and_place, led_by_disease
from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import region_label
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count, fixed

_AFTER_CHANGE_DAYS = 56


def site_facts(cases: Cases) -> dict[str, Any]:
    """For a summary."""
    changed = sites_changed(cases.source, cases.last_day)
    return {"per_site": cases.sites is not None, "sites_changed": changed}


def subject(cases: Cases) -> Message | str:
    """The disease and the place."""
    return disease_and_place(cases.source.series, cases.place)


def with_disease(cases: Cases, answer: Message) -> Message:
    """An answer that names no place, led by the disease."""
    return led_by_disease(cases.source.series, answer)


def place(regions: Sequence[str] | None) -> list[Message | str]:
    return [region_label(name) for name in regions or ()]


def amount(value: float | None, summary: Mapping[str, Any]) -> str:
    """Cases, or cases per site with the two decimals that the weekly reports give."""
    return fixed(value) if summary["per_site"] else count(value)


def file_warnings(counts: Cases, *others: Records) -> Iterator[Message]:
    yield from counts.notes(*others)
    if counts.sites is not None:
        yield message("sentinel.warning.per_site")
        changed = sites_changed(counts.source, counts.last_day)
        if changed and (counts.last_day - changed).days < _AFTER_CHANGE_DAYS:
            yield message("sentinel.warning.sites_changed")
        if counts.step_days == 7 and counts.source.origin != "sample":
            yield from holiday_warnings(counts.last_day)
    if counts.by_onset and counts.known[-1] < 0.99:
        yield message("rt.warning.onset_truncated", edition=counts.edition)
    elif counts.by_onset:
        yield message("rt.warning.onset_revised", edition=counts.edition)


def closure_provisos(counts: Cases) -> Iterator[Message]:
    """A holiday that may be behind the change between two weeks of sentinel reports."""
    if counts.sites is not None and counts.step_days == 7 and counts.source.origin != "sample":
        yield from holiday_provisos(counts.last_day)


def later_table(whole: Cases, day: date, days: int) -> Table:
    """What was reported in the days after a result's own. It may have no rows."""
    later = whole.after(day, days)
    return {"date": later.dates, "cases": later.per_site(later.cases)[0]}
