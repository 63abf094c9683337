"""From case counts and their mix of ages to onsets by age, as they could be known on a day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np

from analyses.beds.census import Place, goes_with, is_taken_for_any
from analyses.days import days_covered
from analyses.vaccination.age_labels import band_name
from datasets.cases import CaseCounts
from datasets.library import Library
from datasets.records import HIDDEN_COUNT, Records
from datasets.regions import NATION
from datasets.table import Dates
from errors import InputError, MissingDataError
from locales import Message, message
from models.arrays import Floats
from models.beds.onsets import (
    INCOMPLETE_ONSET_DAYS,
    completed_onsets,
    onsets_from_reports,
    weekly_growth,
)

OLDEST = 100
_MOST_MISSING_DAYS = 3

Span = tuple[int, int]
"""The youngest age in a band, and the youngest past it."""


@dataclass(frozen=True)
class DailyCases:
    """A place's counts up to a day, with weeks spread evenly and gaps filled from either side."""

    dates: Dates
    cases: Floats
    by_onset: bool
    notes: tuple[Message, ...]

    @classmethod
    def up_to(cls, counts: CaseCounts, place: Place, as_of: date) -> Self:
        seen, step = counts.dates <= np.datetime64(as_of), counts.step_days
        cases = np.repeat(counts.total(place)[seen] / step, step)
        dates = days_covered(counts.dates[seen], step)
        by_onset, known = counts.dated_by == "onset", np.flatnonzero(np.isfinite(cases))
        needed = 14 + by_onset * INCOMPLETE_ONSET_DAYS
        if (known >= len(cases) - needed).sum() < needed - _MOST_MISSING_DAYS or len(
            cases
        ) < needed:
            cause = message("hospitals.error.short", day=as_of, days=needed)
            raise InputError(cause, "as_of")
        notes = []
        if gaps := int(np.isnan(cases[known[0] :][-100:]).sum()):
            notes.append(message("hospitals.note.gaps", number=gaps))
        filled = np.interp(np.arange(len(cases)), known, cases[known])
        return cls(dates[known[0] :], filled[known[0] :], by_onset, tuple(notes))

    def last_two_weeks(self) -> tuple[float, float]:
        """This week's cases and last week's."""
        settled = self.cases[:-INCOMPLETE_ONSET_DAYS] if self.by_onset else self.cases
        return max(float(settled[-7:].sum()), 0), max(float(settled[-14:-7].sum()), 0)

    def onsets(self, shares: Floats | float, last_day: date) -> Floats:
        """[..., day], from the first of `dates` to `last_day`."""
        ahead = (last_day - self.dates[-1].item()).days
        split, extra = self.cases * shares, max(ahead, 0)
        if self.by_onset:
            onsets = completed_onsets(split, extra)
        else:
            onsets = onsets_from_reports(split, weekly_growth(*self.last_two_weeks()), extra)
        return onsets[..., : max(len(self.dates) + ahead, 0)]


@dataclass(frozen=True)
class AgeMix:
    """Cases [band, time] of known age, up to a day. `national` stands in where they have blanks."""

    records: Records
    spans: list[Span]
    dates: Dates
    cases: Floats
    national: Floats | None

    def shares(self, bands: Sequence[Span], dates: Dates) -> Floats | None:
        """[band, day]: those of each day's own week, else of the nearest week that has any."""
        cases = self.cases
        if self.national is not None:
            cases = np.where(np.isnan(cases).any(axis=0), self.national, cases)
        cases = np.maximum(cases, 0)
        usable = np.flatnonzero(cases.sum(axis=0) > 0)
        if not usable.size:
            return None
        middles = self.dates[usable].astype(np.int64) - (self.records.step_days - 1) / 2
        nearest = usable[np.searchsorted((middles[1:] + middles[:-1]) / 2, dates.astype(np.int64))]
        return np.asarray(regroup(cases[:, nearest], self.spans, bands) / cases[:, nearest].sum(0))


def find_age_mix(
    library: Library, dataset: Sequence[str], counts: CaseCounts, place: Place, as_of: date
) -> AgeMix | None:
    try:
        records = library.cases_by_age(dataset)
        if not is_taken_for_any(records, counts):
            records = library.cases_by_age(dataset, place)
        regions = place if records.covers(place, "cases") else records.regions
        spans, cases = banded(records, "cases", regions, HIDDEN_COUNT)
    except MissingDataError:
        return None
    seen = records.dates <= np.datetime64(as_of)
    if not goes_with(records, counts) or not spans or not seen.any():
        return None
    national = None
    if np.isnan(cases[:, seen]).any() and records.covers((NATION,), "cases"):
        everywhere, totals = banded(records, "cases", (NATION,), HIDDEN_COUNT)
        national = totals[:, seen] if everywhere == spans else None
    return AgeMix(records, spans, records.dates[seen], cases[:, seen], national)


def banded(
    records: Records, measure: str, regions: Place, hidden: float = np.nan
) -> tuple[list[Span], Floats]:
    """The bands of known age and their curves [band, time]; none if the measure has no ages."""
    curves = records.by_band(measure, regions, suppressed=hidden)
    spans = [(low, max(OLDEST, low + 1) if high is None else high + 1) for low, high in curves]
    return spans, np.array(list(curves.values()))


def regroup(values: Floats, spans: Sequence[Span], bands: Sequence[Span]) -> Floats:
    """Add `values` [span, ...] up by band, dividing a span between bands by its years.

    A band that ends at `OLDEST` has no upper limit.
    """
    low, high = np.array(spans, dtype=np.float64).T
    first, past = np.array(bands, dtype=np.float64).T[..., None]
    years = np.minimum(high, np.where(past >= OLDEST, np.inf, past)) - np.maximum(low, first)
    weights = np.maximum(years, 0) / (high - low)
    return np.array([row[row > 0] @ values[row > 0] for row in weights])


def span_name(span: Span) -> str:
    low, past = span
    return band_name((low, None if past >= OLDEST else past - 1))
