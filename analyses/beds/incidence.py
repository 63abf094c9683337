"""From case counts and their mix of ages to onsets by age, as they could be known on a day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np

from mitooshi.analyses.inputs import Cases, Place, Snapshot
from mitooshi.analyses.inputs.days import bridged
from mitooshi.analyses.shared.age_labels import band_name
from mitooshi.datasets.records import HIDDEN_COUNT, Records
from mitooshi.datasets.regions import NATION
from mitooshi.datasets.table import Dates
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Floats
from mitooshi.models.beds.onsets import (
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
class Incidence:
    """The unbroken daily curve from which the bed models work out onsets."""

    dates: Dates
    cases: Floats
    by_onset: bool
    notes: tuple[Message, ...]

    @classmethod
    def of(cls, counts: Cases) -> Self:
        dates, needed = counts.days, 14 + counts.by_onset * INCOMPLETE_ONSET_DAYS
        known = np.flatnonzero(np.isfinite(cases := counts.daily(dates)))
        recent = (known >= len(cases) - needed).sum()
        if recent < needed - _MOST_MISSING_DAYS or len(cases) < needed:
            cause = message("hospitals.error.short", day=counts.last_day, days=needed)
            raise InputError(cause, "as_of")
        notes = list(counts.fault_notes())
        if gaps := int(np.isnan(cases[known[0] :][-100:]).sum()):
            notes.append(message("inputs.gaps", missing=gaps))
        return cls(dates[known[0] :], bridged(cases)[known[0] :], counts.by_onset, tuple(notes))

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
        middles = self.records.dates[usable].astype(np.int64) - (self.records.step_days - 1) / 2
        nearest = usable[np.searchsorted((middles[1:] + middles[:-1]) / 2, dates.astype(np.int64))]
        return np.asarray(regroup(cases[:, nearest], self.spans, bands) / cases[:, nearest].sum(0))


def find_age_mix(data: Snapshot) -> AgeMix | None:
    if (records := data.cases_by_age()) is None or not records.dates.size:
        return None
    spans, cases = banded(records, "cases", data.place, HIDDEN_COUNT)
    national = None
    if np.isnan(cases).any() and records.covers((NATION,), "cases"):
        everywhere, totals = banded(records, "cases", (NATION,), HIDDEN_COUNT)
        national = totals if everywhere == spans else None
    return AgeMix(records, spans, cases, national) if spans else None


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
