"""Counts as the analyses of Rt take them: cut at `as_of`, and knowing how complete they are."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, Self

import numpy as np

from analyses.combining import data_used
from analyses.core import DataUsed
from analyses.days import days_covered
from analyses.rt.parameters import EditionParameters
from analyses.sentinel.calendar import holiday_warnings, sites_changed
from datasets.cases import CaseCounts
from datasets.diseases import disease_of, series_label
from datasets.library import Library
from datasets.records import Records
from datasets.regions import region_label, resolve_regions
from datasets.table import Dates
from locales import Message, message
from locales.numbers import count, fixed
from models.arrays import Floats
from models.delays import Distribution
from models.renewal import lagged, trailing_sum
from models.rt.backprojection import LEAST_REPORTED_SHARE
from models.rt.counts import find_backlogs, find_unreported
from models.rt.reporting import known_share

LATER_DAYS = 28
_RECENT_DAYS = 28
_AFTER_CHANGE_DAYS = 56


@dataclass(frozen=True)
class Counts:
    """`reported` and `sites` are [row, step]. `scale` is each row's number of sites at `as_of`."""

    dates: Dates
    reported: Floats
    sites: Floats | None
    scale: Floats
    step_days: int
    by_onset: bool
    edition: date
    onset_to_report: Distribution
    source: CaseCounts

    def until(self, day: date | None) -> Self:
        return self._part(slice(np.searchsorted(self.dates, np.datetime64(day), side="right")))

    def last(self, days: int) -> Self:
        return self._part(slice(-(days // self.step_days), None))

    def _part(self, steps: slice) -> Self:
        sites = None if self.sites is None else self.sites[:, steps]
        return replace(self, dates=self.dates[steps], reported=self.reported[:, steps], sites=sites)

    @property
    def last_day(self) -> date:
        day: date = self.dates[-1].item()
        return day

    @property
    def steps_per_week(self) -> int:
        return 7 // self.step_days

    @property
    def days(self) -> Dates:
        return days_covered(self.dates, self.step_days)

    @property
    def edition_lag(self) -> int:
        return max((self.edition - self.last_day).days, 0)

    @cached_property
    def cases(self) -> Floats:
        """Brought to one number of sites, so that a change in sites is no change in cases."""
        return self.reported if self.sites is None else self.reported / self.sites * self.scale

    @cached_property
    def known(self) -> Floats:
        """The share of each step's count that the file holds yet."""
        if not self.by_onset:
            return np.ones(len(self.dates))
        return known_share(len(self.dates), self.onset_to_report, self.edition_lag, self.step_days)

    def completed(self, values: Floats) -> Floats:
        """What these will grow to once late reports are in; NaN where that is mostly a guess."""
        return values / np.where(self.known < LEAST_REPORTED_SHARE, np.nan, self.known)

    @cached_property
    def complete(self) -> Floats:
        return self.completed(self.cases)

    @cached_property
    def week(self) -> Floats:
        """The complete cases of the seven days to each step."""
        return trailing_sum(self.complete, self.steps_per_week)

    @property
    def latest(self) -> int:
        """The last step that is complete enough to quote. Only onsets have any after it."""
        return max(int((self.known >= LEAST_REPORTED_SHARE).sum()) - 1, 0)

    @property
    def last_two_weeks(self) -> dict[str, Floats]:
        """By row, to the `latest` step."""
        weeks = {"cases_this_week": self.week}
        weeks["cases_last_week"] = lagged(self.week, self.steps_per_week)
        return {name: values[:, self.latest] for name, values in weeks.items()}

    def per_site(self, values: Floats) -> Floats:
        """From `cases` [row, …], or from anything on their scale, to what is shown."""
        return np.asarray(values.T / self.scale.ravel()).T

    @property
    def site_facts(self) -> dict[str, Any]:
        """For a summary."""
        changed = sites_changed(self.source, self.last_day)
        return {"per_site": self.sites is not None, "sites_changed": changed}

    def subject(self, regions: Sequence[str] | None) -> Message | list[Message | str]:
        """The place, and for one of the weekly diseases its name too."""
        if not disease_of(series := self.source.series):
            return place(regions)
        return message("sentinel.subject", disease=series_label(series), place=place(regions))

    def about(self, answer: Message) -> Message:
        """An answer that names no place, led by any weekly disease's name."""
        if not disease_of(series := self.source.series):
            return answer
        return message("sentinel.about", disease=series_label(series), answer=answer)

    def used(self, *others: Records) -> DataUsed:
        return data_used([self.source, *others], self.last_day)


def load(
    p: EditionParameters, library: Library, *, every: bool = False, total: bool = True
) -> tuple[Counts, Counts]:
    """The counts up to `as_of`, then the whole file's, which may feed no estimate.

    The rows are `every` region of the file, if asked for, and then the `total` of `p.region`.
    """
    counts = p.counts(library)

    def rows(values: Floats) -> Floats:
        parts = [values] if every else []
        if total:
            held = resolve_regions(p.region or (), counts.regions)
            parts.append(values[list(map(counts.regions.index, held))].sum(axis=0, keepdims=True))
        return np.vstack(parts)

    reported, sites, scale = rows(counts.counts), None, np.ones(1)
    if counts.sites is not None:
        sites = rows(np.where(counts.sites > 0, counts.sites, np.nan))
        seen = (sites > 0) & (counts.dates <= np.datetime64(p.as_of))
        latest = np.argmax(seen * np.arange(1, seen.shape[1] + 1), axis=1, keepdims=True)
        scale = np.take_along_axis(sites, latest, axis=1)
    whole = Counts(
        dates=counts.dates,
        reported=reported,
        sites=sites,
        scale=scale,
        step_days=counts.step_days,
        by_onset=counts.dated_by == "onset",
        edition=p.edition or counts.edition,
        onset_to_report=p.onset_to_report,
        source=counts,
    )
    return whole.until(p.as_of), whole


def later_steps(seen: Counts, whole: Counts, days: int = LATER_DAYS) -> slice:
    return slice(len(seen.dates), len(seen.dates) + days // whole.step_days)


def place(regions: Sequence[str] | None) -> list[Message | str]:
    return [region_label(name) for name in regions or ()]


def amount(value: float | None, summary: Mapping[str, Any]) -> str:
    """Cases, or cases per site with the two decimals that the weekly reports give."""
    return fixed(value) if summary["per_site"] else count(value)


def file_warnings(counts: Counts) -> Iterator[Message]:
    yield from counts.source.notes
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


def fault_warnings(counts: Counts, *, repaired: bool, row: int = 0) -> Iterator[Message]:
    """Recent faults of reporting in one row. `repaired`: the method makes up for them."""
    cases, recent = counts.cases[row], counts.dates > counts.dates[-1] - _RECENT_DAYS
    faults = {"missing": np.isnan(cases), "negative": cases < 0}
    if counts.step_days == 1:
        faults["backlog"] = find_backlogs(cases)
        faults["unreported"] = find_unreported(cases) & (counts.known > 0.9)
    treatment = "repaired" if repaired else "as_it_stands"
    for name, days in faults.items():
        if (found := counts.dates[days & recent]).size:
            key = f"rt.fault.{treatment}.{name}"
            yield message(key, days=found[-3:].tolist(), number=found.size)
