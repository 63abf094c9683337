"""Every region's patients and cases as weekly panels, and the forecasts of one ward from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import compress

import numpy as np

from mitooshi.analyses.inputs import Cases, Census, Count, Place
from mitooshi.analyses.inputs.days import on_dates
from mitooshi.datasets.records import Records
from mitooshi.datasets.table import Dates
from mitooshi.models.arrays import Floats
from mitooshi.models.beds.occupancy import (
    WARDS,
    Fit,
    Outlook,
    Record,
    Weeks,
    expected_case_growth,
    fit_occupancy,
    predict,
    score_forecasts,
    sustained_growth,
)
from mitooshi.models.forecast.weeks import to_weeks

_WEDNESDAY = 2
_SCORED_WEEKS = 52


@dataclass(frozen=True)
class WardForecast:
    """One place's forecast of one ward. `outlook` is by horizon, and `fit` has one origin."""

    place: Place
    target: str
    origin: date
    patients: float
    beds: float | None
    definition: str | None
    outlook: Outlook
    fit: Fit
    count: Count | None = None
    bed_count: Count | None = None
    growth: float | None = None
    """A week's factor, where cases and patients are surging together."""

    @property
    def applies(self) -> bool:
        """Stored coefficients, unlike a fit to this epidemic, say nothing of how its surges end."""
        return self.growth is None or not self.fit.stored.any()


class WeeklyPanel:
    """The cases of every separate region and of the chosen place, in weeks that end on any day."""

    def __init__(self, panel: Cases, as_of: date) -> None:
        self.panel, self.as_of, self.chosen = panel, as_of, panel.place or None
        self.regions: list[Place] = [(name,) for name in compress(panel.names, panel.pooled)]
        self.places = list(dict.fromkeys([*self.regions, *filter(None, [self.chosen])]))
        self._cases = panel.repaired[[panel.names.index("+".join(place)) for place in self.places]]
        self.ending_on = cache(self._ending_on)

    def _ending_on(self, weekday: int, with_forecast: bool) -> tuple[Dates, list[Floats]]:
        """The weeks' last days, and by [place, week] the cases and any forecast of their growth."""
        end = np.datetime64(self.as_of) - (self.as_of.weekday() - weekday) % 7
        # Before the first count there is one week, with nothing in it.
        seen = self._cases[:, self.panel.dates <= end]
        seen = seen if seen.size else np.full((len(seen), 1), np.nan)
        pooled = np.arange(len(self.places)) < len(self.regions)
        weeks = to_weeks(seen, self.panel.step_days, pooled=pooled)
        mended = np.where(weeks.stale == 0, weeks.cases, np.nan)
        cases = np.where(np.isnan(weeks.reported), mended, weeks.reported)
        more = [expected_case_growth(weeks)] if with_forecast else []
        return end + 7 * np.arange(1 - cases.shape[1], 1), [cases, *more]


class WardPanel:
    """One ward under one definition. The source with the most regions is the one learnt from."""

    def __init__(
        self,
        cases: WeeklyPanel,
        census: Census,
        target: str,
        sources: Sequence[Records],
        with_case_forecast: bool,
    ) -> None:
        self._cases, self._census, self._target, self._sources = cases, census, target, sources
        self._ward, self._with_case_forecast = WARDS[target], with_case_forecast
        begun = (records for records in sources if records.dates.size)
        self.pooled = max(begun, key=lambda records: len(records.regions_with(target)))
        weekly = self.pooled.step_days == 7
        self._weekday = self.pooled.dates[0].item().weekday() if weekly else _WEDNESDAY
        self._dates = cases.ending_on(self._weekday, with_case_forecast)[0]
        places = [self.pooled.stands_for] if self.pooled.stands_for else cases.regions
        self._pool = self._weeks(self.pooled, places, self._weekday)
        self._origins = np.arange(len(self._dates))[-_SCORED_WEEKS:]
        self._fit = fit_occupancy(self._pool, self._origins, self._ward)

    def forecast(self, place: Place) -> WardForecast | None:
        """None without a recent census, or without the two weeks of cases before it."""
        census = self._census.at(place)
        count = census.latest(self._target, self._sources)
        if count is None:
            return None
        day = np.datetime64(count.day)
        dates, inputs = self._cases.ending_on(count.day.weekday(), self._with_case_forecast)
        row, kept = self._cases.places.index(place), np.flatnonzero(dates <= day)[-2:]
        weeks = Weeks.from_counts(count.on(dates[kept]), *(part[row, kept] for part in inputs))
        if len(kept) < 2 or np.isnan(weeks.predictors[-1, 0]):
            return None
        at = np.searchsorted(self._dates[self._origins], [day], side="right") - 1
        fit = self._fit.at(np.maximum(at, 0))
        found = predict(weeks.patients[-1:], weeks.predictors[-1:], fit, self._ward)
        beds = census.until(count.day).beds(self._target, count.records)
        return WardForecast(
            place=place,
            target=self._target,
            origin=count.day,
            patients=count.value,
            beds=beds.value if beds else None,
            definition=count.records.severe_definition if self._target == "severe" else None,
            outlook=Outlook(found.centre[0], found.scale[0]),
            fit=fit,
            count=count,
            bed_count=beds,
            growth=sustained_growth(inputs[0][row, kept], weeks.patients),
        )

    def record(self, forecast: WardForecast | None) -> Record:
        """The last year's forecasts of one place, or of all, that were made as today's is."""
        weeks = self._pool
        if forecast and forecast.count:
            weeks = self._weeks(forecast.count.records, [forecast.place], self._weekday)
        # Stored values may have been fitted on the very weeks that they would be scored on.
        alike = np.flatnonzero(~self._fit.stored.any(axis=1) | self._fit.stored[-1].any())
        return score_forecasts(weeks, self._origins[alike], self._fit.at(alike), self._ward)

    def _weeks(self, records: Records, places: Sequence[Place], weekday: int) -> Weeks:
        dates, inputs = self._cases.ending_on(weekday, self._with_case_forecast)
        patients = np.full((len(places), len(dates)), np.nan)
        for row, place in enumerate(places):
            if records.covers(place, self._target):
                patients[row] = on_dates(records.dates, records.curve(self._target, place), dates)
        rows = [self._cases.places.index(place) for place in places]
        return Weeks.from_counts(patients, *(part[rows] for part in inputs))
