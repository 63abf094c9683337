"""A place's cases with what became of them: a list's events, or daily deaths and admissions."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np

from mitooshi.analyses.inputs.cases import Cases
from mitooshi.analyses.inputs.days import on_dates
from mitooshi.analyses.inputs.snapshot import Snapshot
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.events import REPORTS, UNDATED, UNREPORTED, delay_and_lag
from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import WHOLE
from mitooshi.datasets.sample.outbreak import sample_outbreak
from mitooshi.models.arrays import Floats, Integers


@dataclass(frozen=True)
class Events:
    """One kind of event of a list. Each entry is `counts` events that are alike.

    `known` is the days since they became known. `delays` and `started`, the days since their
    delay began, are −1 where the list does not give them.
    """

    counts: Floats
    known: Integers
    delays: Integers
    started: Integers
    has_unplaced: bool
    """The list has events with no date, which may or may not have happened by this day."""

    @classmethod
    def of(cls, records: Records, measure: str, regions: tuple[str, ...], day: date) -> Self:
        keys = records.table.keys
        rows = [row for row in records.table.rows(measure) if keys[row].region in regions]
        strata = np.array([keys[row].stratum for row in rows])
        spelt = [delay_and_lag(stratum) for stratum in strata.tolist()]
        spelt = [(0, 0) if at == UNREPORTED else its for at, its in zip(strata, spelt, strict=True)]
        delays, lags = (
            np.array([(-1 if delay is None else delay, lag) for delay, lag in spelt], int)
            .reshape(-1, 2)
            .T
        )
        values = np.nan_to_num(records.table.values[rows])
        curve, time = np.nonzero(values)
        known = (np.datetime64(day) - records.dates[time]).astype(np.int64)
        started = np.where(delays[curve] < 0, -1, known + (delays + lags)[curve])
        undated = strata == UNDATED
        has_unplaced = bool(undated.any() and not values[undated].any())
        return cls(values[curve, time], known, delays[curve], started, has_unplaced)


@dataclass(frozen=True)
class Outcomes:
    """All as known on `day`. `daily` are by measure on the cases' dates, and NaN where unknown."""

    cases: Cases
    day: date
    listed: Mapping[str, Events]
    daily: Mapping[str, Floats]
    records: tuple[Records, ...]
    last_event: date | None = None
    """The last day of the whole list, which may come after its last case."""

    @classmethod
    def of(cls, data: Snapshot) -> Self:
        """Only files of the cases' own origin: COVID-19's deaths are no new pathogen's."""
        if data.counts.regions == (WHOLE,):
            data = data.select(place=(WHOLE,))
        counts = data.counts
        lists = [at for at in data.find(REPORTS) if set(at.sources) <= set(counts.sources)]
        for events in sorted(lists, key=lambda at: at.hindsight.table.day(-1), reverse=True):
            whole = cls._of_list(data.cases, events, data.day)
            # Of several files, only one that lists every case can say what share of them died.
            is_whole = whole.listed[REPORTS].counts.sum() == np.nansum(data.cases.reported)
            if is_whole and events.series == counts.series:
                return whole
        found = {}
        for measure in ("deaths", "admissions"):
            for records in data.find(measure)[::-1]:
                if (records.origin, records.step_days) == (counts.origin, 1):
                    found[measure] = records
        daily = {
            measure: on_dates(records.dates, records.curve(measure, data.place), counts.dates)
            for measure, records in found.items()
        }
        daily = {measure: at for measure, at in daily.items() if np.isfinite(at).any()}
        return cls(data.cases, data.day, {}, daily, tuple(found[measure] for measure in daily))

    @classmethod
    def of_sample(cls, day: date) -> Self:
        """The simulated young outbreak, which is not the sample of the other pages."""
        totals, events = sample_outbreak()
        cases = Cases.of(CaseCounts.from_records(totals).until(day), (WHOLE,))
        return cls._of_list(cases, events.until(day), day)

    @classmethod
    def _of_list(cls, cases: Cases, events: Records, day: date) -> Self:
        held, tree = events.table.labels("region"), cases.source.tree
        regions = tuple(
            part
            for name in tree.resolve(cases.place)
            for part in ((name,) if name in held else tree.members(name))
        )
        listed = {name: Events.of(events, name, regions, day) for name in events.measures}
        return cls(cases, day, listed, {}, (events,), events.hindsight.table.day(-1))
