"""Case counts up to a day, with their faulty days and how complete they are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np

from mitooshi.analyses.inputs.days import FRESH_DAYS, days_covered, spread_over
from mitooshi.analyses.inputs.provenance import DataUsed, data_used, file_notes
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import WHOLE, region_label
from mitooshi.datasets.table import Dates
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Flags, Floats
from mitooshi.models.delays import Distribution, Gamma
from mitooshi.models.renewal import lagged, trailing_sum
from mitooshi.models.rt.backprojection import LEAST_REPORTED_SHARE
from mitooshi.models.rt.counts import fill_days, find_backlogs, find_shortfalls, find_unreported
from mitooshi.models.rt.reporting import known_share

Place = tuple[str, ...]
"""Regions whose counts are added up."""
_RECENT_WEEKS = 4  # Faults are repaired, and named, this far back.
_COMPARED_DAYS = 56
_USUAL_DELAY = Gamma(2.0, 2.0)


@dataclass(frozen=True)
class Cases:
    """`reported` and `sites` are [row, step]. `scale` is each row's latest number of sites."""

    source: CaseCounts
    place: Place
    names: tuple[str, ...]
    dates: Dates
    reported: Floats
    sites: Floats | None
    scale: Floats
    edition: date
    onset_to_report: Distribution = _USUAL_DELAY

    @classmethod
    def of(cls, source: CaseCounts, place: Place, *, every: bool = False) -> Self:
        """A row for `every` region of the file if asked, and one for the place if it has none."""
        names = source.regions if every else ()
        summed = bool(place or not every) and "+".join(place) not in names

        def rows(values: Floats) -> Floats:
            total = [_sum(values, source, source.rows(place))] if summed else []
            return np.vstack([values[: len(names)], *total])

        sites, scale = None, np.ones(1)
        if source.sites is not None:
            sites = rows(np.where(source.sites > 0, source.sites, np.nan))
            padded = np.pad(sites, ((0, 0), (1, 0)), constant_values=np.nan)
            latest = np.argmax((padded > 0) * np.arange(padded.shape[1]), axis=1, keepdims=True)
            scale = np.take_along_axis(padded, latest, axis=1)
        named = (*names, "+".join(place)) if summed else names
        return cls(
            source, place, named, source.dates, rows(source.counts), sites, scale, source.edition
        )

    def last(self, days: int) -> Self:
        return self._part(slice(-(days // self.step_days), None))

    def after(self, day: date, days: int) -> Self:
        first = int(np.searchsorted(self.dates, np.datetime64(day), side="right"))
        return self._part(slice(first, first + days // self.step_days))

    def _part(self, steps: slice) -> Self:
        sites = None if self.sites is None else self.sites[:, steps]
        return replace(self, dates=self.dates[steps], reported=self.reported[:, steps], sites=sites)

    @property
    def row(self) -> int:
        """The place's own."""
        return self.names.index("+".join(self.place))

    @property
    def pooled(self) -> Flags:
        """By row, where `every` region has one: those that are not sums of others."""
        leaves = self.source.tree.is_leaf
        return np.pad(leaves, (0, len(self.names) - len(leaves)))

    @property
    def step_days(self) -> int:
        return self.source.step_days

    @property
    def by_onset(self) -> bool:
        return self.source.dated_by == "onset"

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

    @cached_property
    def faults(self) -> dict[str, Flags]:
        """The faulty steps [row, step] of the last four weeks, by kind."""
        cases = self.cases[:, -_COMPARED_DAYS:]
        found = {"missing": np.isnan(cases), "negative": cases < 0}
        if self.step_days == 1:
            found["backlog"] = find_backlogs(cases)
            # The last onsets are expected to be few, since their reports are still to come.
            if not self.by_onset or self.edition_lag >= FRESH_DAYS:
                found["unreported"] = find_unreported(cases)
        recent = min(_RECENT_WEEKS * self.steps_per_week, len(self.dates))
        before = ((0, 0), (len(self.dates) - recent, 0))
        return {name: np.pad(steps[:, -recent:], before) for name, steps in found.items()}

    @cached_property
    def screened(self) -> Floats:
        """`cases` with NaN on faulty steps, for a method that allows for gaps itself."""
        faulty = np.any(list(self.faults.values()), axis=0)
        if (backlogs := self.faults.get("backlog")) is not None and backlogs.any():
            faulty |= find_shortfalls(self.cases, backlogs)
        return np.where(faulty, np.nan, self.cases)

    @cached_property
    def repaired(self) -> Floats:
        """`cases` with each faulty day filled from its week if it can be. Gaps stay NaN."""
        faulty = np.isnan(self.screened) & ~np.isnan(self.cases)
        if self.step_days != 1 or not faulty.any():
            return self.screened
        lead = -len(self.dates) % 7
        weeks = np.pad(self.screened, ((0, 0), (lead, 0)), constant_values=np.nan)
        weeks = weeks.reshape(len(weeks), -1, 7)
        filled = fill_days(weeks, np.isnan(weeks)).reshape(len(weeks), -1)[:, lead:]
        return np.where(faulty, filled, self.cases)

    def daily(self, dates: Dates) -> Floats:
        """The place's `repaired` cases on these days, a week's being spread evenly."""
        return spread_over(self.dates, self.repaired[self.row], self.step_days, dates)

    def fault_notes(self, *, repaired: bool = True) -> Iterator[Message]:
        """A note for each kind of fault in the place's row, naming the days."""
        for name, steps in self.faults.items():
            if (found := self.dates[steps[self.row]]).size:
                key = f"inputs.fault.{'repaired' if repaired else 'as_it_stands'}.{name}"
                yield message(key, days=found[-3:].tolist(), number=found.size)

    def notes(self, *others: Records) -> list[Message]:
        """The notes on these counts and on the other files that a result used."""
        notes, tree = file_notes(self.source, others), self.source.tree
        for part in self.place if len(self.place) > 1 else ():
            if wholes := [name for name in tree.ancestors(part) if name in self.place]:
                names = {"part": region_label(part), "whole": region_label(wholes[-1])}
                notes.append(message("inputs.within", **names))
        return notes

    def used(self, *others: Records) -> DataUsed:
        return data_used([self.source, *others], self.last_day)


def _sum(values: Floats, source: CaseCounts, rows: list[int]) -> Floats:
    """A region in which no site reported adds nothing, where any other gap spoils the sum."""
    silent = np.zeros((1, 1), dtype=bool) if source.sites is None else source.sites[rows] == 0
    return np.where(silent.all(axis=0), np.nan, np.where(silent, 0, values[rows]).sum(axis=0))


def place_names(place: Sequence[str] | None) -> list[Message | str]:
    """Typed figures, and a file with no region column, are of the user's own area."""
    if not place or tuple(place) == (WHOLE,):
        return [message("inputs.own_place")]
    return list(map(region_label, place))
