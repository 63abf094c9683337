"""A list of cases as counts by day and delay, which is all that is ever kept of it.

A count is dated by the day on which it became known: its event's day, or its case's report if
that came later. So cutting the table at a day leaves what was known on that day. The stratum is
the delay in days, followed by `+n` if the report came n days after the event.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mitooshi.datasets.table import Key
from mitooshi.models.arrays import Flags, Floats, Integers
from mitooshi.models.outbreak.delay_fit import LONGEST_DELAY
from mitooshi.models.outbreak.simulate import CaseDays

REPORTS, ADMISSIONS, DEATHS, STAYS = (
    f"listed_{name}" for name in ("cases", "admissions", "deaths", "stays")
)
NO_DELAY = "unknown"
"""The event has a date, but its start has none or an impossible one."""
UNDATED = "undated"
"""The event has no date. It is counted on the list's last day, by which it had happened."""
UNREPORTED = "onset"
"""The list has no report dates, so a case counts from its onset."""

_CODES = {-1: NO_DELAY, -2: UNDATED, -3: UNREPORTED}
_SPAN = LONGEST_DELAY + 2


@dataclass(frozen=True)
class CaseList:
    """The cases while a file is read. Each has a report day, or all lack one and have an onset.

    `groups` [case] index `keys`, which name the region and the series. `held` are the measures
    that the list has columns for. `admitted` and `died` may be set where there is no date.
    """

    days: CaseDays
    admitted: Flags
    died: Flags
    groups: Integers
    keys: Sequence[Key]
    held: Sequence[str]


@dataclass(frozen=True)
class EventCounts:
    """Where each event falls in a table that starts on `first_day`."""

    keys: list[Key]
    first_day: int
    length: int
    cells: Integers

    def values(self) -> Floats:
        counts = np.bincount(self.cells, minlength=len(self.keys) * self.length)
        return counts.reshape(-1, self.length).astype(np.float64)


def count_events(cases: CaseList) -> EventCounts:
    events = list(_events(cases))
    dated = np.concatenate([known for _, _, known, _ in events])
    first, last = int(np.nanmin(dated)), int(np.nanmax(dated))
    keys: list[Key] = []
    cells = []
    for measure, happened, known, codes in events:
        # Every group gets a curve, so that "no deaths yet" differs from "no column of deaths".
        empty = np.setdiff1d(np.arange(len(cases.keys)), cases.groups[happened])
        pairs = np.append(cases.groups[happened] * _SPAN**2 + codes + 3, empty * _SPAN**2 + 2)
        curves, rows = np.unique(pairs, return_inverse=True)
        days = np.nan_to_num(known, nan=last).astype(np.int64) - first
        cells.append((len(keys) + rows[: len(days)]) * (last - first + 1) + days)
        keys += [
            cases.keys[at // _SPAN**2]._replace(measure=measure, stratum=_name(at % _SPAN**2 - 3))
            for at in curves.tolist()
        ]
    return EventCounts(keys, first, last - first + 1, np.concatenate(cells))


def delay_and_lag(stratum: str) -> tuple[int | None, int]:
    """Days from the start to the event, if known, and from the event to the report."""
    delay, _, lag = stratum.partition("+")
    return int(delay) if delay.isdigit() else None, int(lag or 0)


def _events(cases: CaseList) -> Iterator[tuple[str, Flags, Floats, Integers]]:
    """Each measure, who had its event, and for those the day it was known and a stratum's code."""
    days = cases.days
    has_reports = not np.isnan(days.report).all()
    listed = days.report if has_reports else days.onset
    # A case found before its onset had no onset to tell of on that day.
    onset = np.where(days.onset <= listed, days.onset, np.nan)
    onset[listed - onset > LONGEST_DELAY] = np.nan
    admission, death = days.admission, days.death
    origin = onset
    if np.isnan(days.onset).all():  # Delays then run from the report, until the event is known.
        origin, admission, death = listed, np.maximum(admission, listed), np.maximum(death, listed)
    stayed = (days.discharge >= admission) & (admission >= origin)
    for measure, happened, start, end in (
        (REPORTS, np.ones(len(listed), dtype=bool), onset, listed),
        (ADMISSIONS, cases.admitted, origin, admission),
        (DEATHS, cases.died, origin, death),
        (STAYS, stayed, admission, days.discharge),
    ):
        if measure == REPORTS or measure in cases.held:
            known, delay = np.maximum(end, listed), end - start
            usable = (delay >= 0) & (delay <= LONGEST_DELAY) & (known - end <= LONGEST_DELAY)
            codes = np.where(usable, delay + _SPAN * (known - end), np.where(np.isnan(end), -2, -1))
            if measure == REPORTS and not has_reports:
                codes[:] = -3
            yield measure, happened, known[happened], codes[happened].astype(np.int64)


def _name(code: int) -> str:
    lag, delay = divmod(code, _SPAN)
    return _CODES.get(code) or (f"{delay}+{lag}" if lag else str(delay))
