"""Growth, delays and severity as they could be known on one day. Both tabs read them from here."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from mitooshi.analyses.inputs import DataUsed, Snapshot
from mitooshi.analyses.inputs.days import days_until
from mitooshi.analyses.inputs.outcomes import Events, Outcomes
from mitooshi.analyses.outbreak.selection import outcomes, rounded
from mitooshi.datasets.events import ADMISSIONS, DEATHS, REPORTS, STAYS
from mitooshi.datasets.table import Dates
from mitooshi.locales import Message
from mitooshi.models.arrays import Floats, Integers
from mitooshi.models.delays import Gamma, censored_cdf, gamma_pmfs
from mitooshi.models.outbreak.delay_fit import (
    FEWEST_PAIRS,
    LONGEST_DELAY,
    DelayCounts,
    DelayFit,
    fit_delay,
    passed_by,
)
from mitooshi.models.outbreak.growth import FEWEST_DAYS, Growth, fit_growth
from mitooshi.models.outbreak.presets import UNKNOWN_PATHOGEN
from mitooshi.models.outbreak.severity import Share, adjusted_share
from mitooshi.models.renewal import growth_to_r

MEASURE_OF = {"report": REPORTS, "admission": ADMISSIONS, "death": DEATHS, "stay": STAYS}
_COUNTS_OF = {"admission": "admissions", "death": "deaths"}
_USUAL_DELAYS = {
    "report": (UNKNOWN_PATHOGEN.report_delay, 2.8),
    "admission": (UNKNOWN_PATHOGEN.admission_delay, 3.0),
    "death": (UNKNOWN_PATHOGEN.death_delay_mean, UNKNOWN_PATHOGEN.death_delay_sd),
    "stay": (UNKNOWN_PATHOGEN.stay_days, 6.0),
}
_LEAST_WITH_ONSET = 0.9
# A delay that is only assumed may well be half or twice as long.
_ASSUMED_SPREAD = np.exp(0.35 * special.ndtri((np.arange(21) + 0.5) / 21))
_LAGS = np.arange(LONGEST_DELAY + 1)


@dataclass(frozen=True)
class Curve:
    """The daily counts that growth is read from, and the share [draw, day] that is in yet."""

    dates: Dates
    counts: Floats
    screened: Floats
    reported: Floats
    by_onset: bool


@dataclass(frozen=True)
class Followed:
    """Events of one kind so far, and the cases that could have had one, by days since."""

    events: float
    cases: float
    by_days: Floats
    has_unplaced: bool = False

    def resolved(self, cdfs: Floats) -> Floats:
        return np.asarray(np.maximum(passed_by(cdfs, _LAGS) @ self.by_days, 0))


@dataclass(frozen=True)
class Estimates:
    """Nothing is fitted until it is asked for. `report_delay` serves counts by onset alone."""

    seen: Outcomes
    window: int
    report_delay: float

    @property
    def used(self) -> DataUsed:
        return replace(self.seen.cases.used(*self.seen.records), last_day=self.seen.day)

    def notes(self) -> Iterator[Message]:
        yield from self.seen.cases.notes(*self.seen.records)
        if not self._lists_onsets:
            yield from self.seen.cases.fault_notes()

    @property
    def total_cases(self) -> float:
        return float(np.nansum(self.seen.cases.reported[0]))

    @cached_property
    def from_onset(self) -> bool:
        """Whether delays run from onset, and not from the report."""
        reports = self.seen.listed.get(REPORTS)
        return self.seen.cases.by_onset or bool(reports and (reports.delays >= 0).any())

    @cached_property
    def curve(self) -> Curve:
        cases = self.seen.cases
        if self._lists_onsets and (fit := self.delay("report")):
            reports = self._reports
            dated = reports.started >= 0
            counts = np.bincount(reports.started[dated], reports.counts[dated])[::-1].astype(float)
            reported = passed_by(fit.cdfs, np.arange(len(counts))[::-1])
            return Curve(days_until(cases.last_day, len(counts)), counts, counts, reported, True)
        known = replace(cases, onset_to_report=Gamma(2.0, self.report_delay / 2)).known
        start = int(np.argmax(cases.reported[0] > 0))
        dates, counts, screened = cases.dates[start:], cases.reported[0], cases.screened[0]
        reported = known[start:] ** _ASSUMED_SPREAD[:, None]
        return Curve(dates, counts[start:], screened[start:], reported, cases.by_onset)

    @cached_property
    def growth(self) -> Growth | None:
        curve, days = self.curve, len(self.window_dates)
        if min(len(curve.dates), len(self.seen.cases.dates)) < FEWEST_DAYS:
            return None
        return fit_growth(curve.screened[-days:], curve.reported[:, -days:])

    @property
    def window_dates(self) -> Dates:
        """Not before the first report: of earlier onsets, a list has only those reported late."""
        return self.curve.dates[-min(self.window, len(self.seen.cases.dates)) :]

    def delay(self, name: str) -> DelayFit | None:
        """None unless a list has the columns for it."""
        if name not in self._fits:
            counts = self._delay_counts(name)
            usual = _USUAL_DELAYS[name][0]
            self._fits[name] = fit_delay(counts, usual, all_end=name == "stay") if counts else None
        return self._fits[name]

    def usual_delay(self, name: str) -> tuple[float, float]:
        """The mean and sd that serve unless others are typed, as a control shows them."""
        if not (fit := self.delay(name)):
            return _USUAL_DELAYS[name]
        return rounded(min(max(fit.mean, 0.5), 90)), rounded(min(max(fit.sd, 0.5), 60))

    def followed(self, name: str) -> Followed | None:
        """For `admission` or `death`. None if the data says nothing of it."""
        if events := self.seen.listed.get(MEASURE_OF[name]):
            reports = self.seen.listed[REPORTS]
            fit = self.delay("report")
            since = reports.known + min(round(fit.mean) if fit else 0, 14)
            by_days = _by_days(
                np.where(reports.started < 0, since, reports.started), reports.counts
            )
            return Followed(events.counts.sum(), by_days.sum(), by_days, events.has_unplaced)
        if (daily := self.seen.daily.get(_COUNTS_OF[name])) is None:
            return None
        # Only the days on which the events were counted, and the cases so many days before those.
        cases, counted = np.nan_to_num(self.seen.cases.reported[0]), np.isfinite(daily)
        earlier = np.correlate(np.pad(counted * 1.0, (0, LONGEST_DELAY)), cases, "valid")
        return Followed(max(np.nansum(daily), 0), max(earlier[0], 0), -np.diff(earlier, append=0))

    def delay_cdfs(self, name: str, mean: float, sd: float) -> Floats:
        """[draw, lag]. A typed delay is taken as exact, and a fitted or assumed one is not."""
        if (mean, sd) != self.usual_delay(name):
            return censored_cdf([mean], [sd], LONGEST_DELAY)
        fit = self.delay(name)
        return fit.cdfs if fit else _assumed_cdfs(mean, sd)

    def share(self, name: str, mean: float, sd: float) -> Share | None:
        """Of reported cases, those that end in `admission` or `death` after this delay."""
        if not (followed := self.followed(name)) or not followed.cases:
            return None
        resolved = followed.resolved(self.delay_cdfs(name, mean, sd))
        share = adjusted_share(followed.events, followed.cases, resolved)
        return replace(share, estimate=np.nan, upper=1.0) if followed.has_unplaced else share

    def admission_share(self, mean: float | None) -> Share | None:
        usual, sd = self.usual_delay("admission")
        return self.share("admission", mean or usual, sd * ((mean or usual) / usual))

    @cached_property
    def _fits(self) -> dict[str, DelayFit | None]:
        return {}

    @cached_property
    def _reports(self) -> Events:
        """As of the last report: a list may go on recording deaths after it stops taking cases."""
        reports, late = self.seen.listed[REPORTS], (self.seen.day - self.seen.cases.last_day).days
        started = np.where(reports.started < 0, -1, reports.started - late)
        return replace(reports, known=reports.known - late, started=started)

    @cached_property
    def _lists_onsets(self) -> bool:
        """Onsets that are missing, most often of the latest cases, would read as a fall."""
        if REPORTS not in self.seen.listed or self.seen.cases.by_onset:
            return False
        reports = self._reports
        with_onset = reports.counts * (reports.delays >= 0)
        return with_onset.sum() >= FEWEST_PAIRS and all(
            with_onset[recent].sum() >= _LEAST_WITH_ONSET * reports.counts[recent].sum()
            for recent in (reports.known < 7, reports.known < self.window)
        )

    def _delay_counts(self, name: str) -> DelayCounts | None:
        listed = self.seen.listed
        if MEASURE_OF[name] not in listed:
            return None
        if name == "report":
            has_both = self.from_onset and not self.seen.cases.by_onset
            listed_days = len(self.seen.cases.dates)
            return replace(_pairs(self._reports), listed_days=listed_days) if has_both else None
        pairs, starts = _pairs(listed[MEASURE_OF[name]]), listed[REPORTS]
        if name == "stay":
            starts = listed[ADMISSIONS]
            since = np.where(starts.delays < 0, -1, starts.started - starts.delays)
        else:
            since = starts.started if self.from_onset else starts.known
        return replace(pairs, open=np.maximum(_by_days(since, starts.counts) - pairs.followed, 0))


def estimates_of(data: Snapshot, window: int, report_delay: float | None) -> Estimates:
    # A copy, so that the cache does not hold on to whatever else this request reads.
    assumed = report_delay or UNKNOWN_PATHOGEN.report_delay
    return _estimates(data.select(), data.version, window, assumed)


# A slider asks again and again, and `resolve`, `compute` and the replay all ask for the same days.
@lru_cache(maxsize=32)
def _estimates(data: Snapshot, _version: str, window: int, report_delay: float) -> Estimates:
    return Estimates(outcomes(data), window, report_delay)


def reproduction_number(rate: Floats | float, mean: Floats | float, sd: Floats | float) -> Floats:
    """R [generation time, ...] for each growth `rate`, by the generation time that `plan` uses."""
    pmfs = gamma_pmfs(mean, sd, first_lag=1)
    numbers = np.array([growth_to_r(rate, pmf) for pmf in pmfs])
    return np.broadcast_to(numbers, (np.broadcast(mean, sd).size, *np.shape(rate)))


@lru_cache(maxsize=4)
def _assumed_cdfs(mean: float, sd: float) -> Floats:
    return censored_cdf(mean * _ASSUMED_SPREAD, sd * _ASSUMED_SPREAD, LONGEST_DELAY)


def _pairs(events: Events) -> DelayCounts:
    ended, followed = (_by_days(at, events.counts) for at in (events.delays, events.started))
    return DelayCounts(ended, followed)


def _by_days(days: Integers, counts: Floats) -> Floats:
    """Those whose days are not known are left out."""
    dated = np.minimum(days[days >= 0], LONGEST_DELAY)
    return np.bincount(dated, counts[days >= 0], LONGEST_DELAY + 1).astype(np.float64)
