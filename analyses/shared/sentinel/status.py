"""One disease's rate, alert level and chances in one region and week."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np

from mitooshi.analyses.inputs import Cases, Place
from mitooshi.analyses.inputs.days import on_dates
from mitooshi.analyses.shared.forecasting import model_options
from mitooshi.analyses.shared.sentinel.calendar import same_weeks
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.diseases import disease_of
from mitooshi.datasets.table import Dates
from mitooshi.errors import InputError
from mitooshi.models.arrays import Flags, Floats
from mitooshi.models.forecast.ensemble import LEARNED, Forecast, Forecaster
from mitooshi.models.forecast.peak import PEAK_TIMES
from mitooshi.models.sentinel.alerts import (
    Levels,
    count_boundary,
    in_influenza_season,
    reaches,
    under_warning,
)
from mitooshi.models.sentinel.chance import calibrated_chance, chance_of_reaching
from mitooshi.models.sentinel.direction import direction

LEAST_WEEKS = 12  # for a chance: with fewer, the forecast is mostly its prior
_DIRECTIONS = {1.0: "rising", 0.0: "steady", -1.0: "falling"}


@dataclass(frozen=True)
class DiseaseStatus:
    """`counts` and `sites` [row, week] hold every region and `row` is the place's.

    They end with the week on show, even if this disease has no report for it.
    """

    source: CaseCounts
    levels: Levels | None
    dates: Dates
    counts: Floats
    sites: Floats
    pooled: Flags
    row: int
    model: str | None = "regression"
    calendar: str = "auto"

    @classmethod
    def of(
        cls,
        source: CaseCounts,
        place: Place,
        day: date,
        levels: Levels | None,
        model: str | None = "regression",
        calendar: str = "auto",
    ) -> Self:
        weeks = (day - source.period[0]).days // 7 + 1
        dates = np.datetime64(source.period[0]) + 7 * np.arange(min(0, weeks - 2), weeks)
        try:
            cases = Cases.of(source, place, every=True)
        except InputError:  # A user's file may have some diseases for some regions only.
            nothing = np.full((1, len(dates)), np.nan)
            return cls(
                source, levels, dates, nothing, nothing, np.zeros(1, dtype=bool), 0, model, calendar
            )
        counts = np.where(cases.reported < 0, np.nan, cases.reported)
        sites = np.ones_like(counts) if cases.sites is None else cases.sites
        counts, sites = (on_dates(cases.dates, values, dates) for values in (counts, sites))
        return cls(source, levels, dates, counts, sites, cases.pooled, cases.row, model, calendar)

    def of_row(self, row: int) -> Self:
        """Another region's, which shares this one's forecast of them all."""
        other = replace(self, row=row)
        vars(other).update(_forecaster=self._forecaster, _forecast=self._forecast)
        return other

    @cached_property
    def rates(self) -> Floats:
        rates = np.asarray(self.counts[self.row] / self.sites[self.row])
        bare = self.source.bare_rates
        if bare is None or len(self.counts) < len(bare) or self.row >= len(bare):
            return rates
        return np.asarray(np.fmax(rates, on_dates(self.source.dates, bare[self.row], self.dates)))

    @property
    def rate(self) -> float:
        return float(self.rates[-1])

    @cached_property
    def level(self) -> str | None:
        """None if the disease has no levels, or the week no report."""
        if self.levels is None or np.isnan(self.rate):
            return None
        if under_warning(self.rates, self.levels)[-1]:
            return "warning"
        advisory = self.levels.advisory
        return "advisory" if advisory and reaches(self.rates, advisory)[-1] else "none"

    @property
    def may_be_under_warning(self) -> bool:
        """It would be, had one begun before the data or in a week that is missing."""
        if self.levels is None or self.level in (None, "warning"):
            return False
        highest = np.nan_to_num(self.rates, nan=self.levels.warning)
        return bool(under_warning(highest, self.levels, at_first=True)[-1])

    @property
    def in_season(self) -> bool | None:
        known = disease_of(self.source.series) == "influenza" and not np.isnan(self.rate)
        return in_influenza_season(self.rate) if known else None

    @property
    def direction(self) -> str | None:
        return _DIRECTIONS.get(
            float(direction(self.counts[self.row, -2:], self.sites[self.row, -2:]))
        )

    @property
    def is_short(self) -> bool:
        counted = ~np.isnan(self.counts[self.row] / self.sites[self.row])
        return int(counted.sum()) < LEAST_WEEKS or self.is_uncounted

    @property
    def is_uncounted(self) -> bool:
        """The week has a rate but no count, so chance cannot be told from change."""
        return not np.isnan(self.rate) and bool(np.isnan(self.counts[self.row, -1]))

    def earlier(self, years_back: int) -> float:
        return float(same_weeks(self.rates, self.dates, self.dates[-1:], years_back)[0])

    def chance(self, name: str) -> float:
        """Of the `advisory` or `warning` level within four weeks; 1 if it already stands."""
        level = getattr(self.levels, name, None)
        if level is None or self.level is None:
            return np.nan
        if self.level in (name, "warning"):
            return 1.0
        if self.is_short:
            return np.nan
        boundary = count_boundary(level, self.sites[self.row, -1])
        chance = chance_of_reaching(self._forecast.quantiles[self.row], boundary)
        if LEARNED in self._forecast.weights:
            is_influenza = disease_of(self.source.series) == "influenza"
            chance = calibrated_chance(chance, influenza=is_influenza)
        return float(chance)

    @cached_property
    def peak(self) -> dict[str, float]:
        """The chances that the peak has passed, comes within four weeks or later, as columns.

        NaN outside a wave, and wherever the learned member has no part.
        """
        chances = np.full(len(PEAK_TIMES), np.nan)
        if self.model == "blend" and not (np.isnan(self.rate) or self.is_uncounted):
            chances = self._forecaster.peak_at(len(self.dates) - 1)[self.row]
        return {f"peak_{time}": float(p) for time, p in zip(PEAK_TIMES, chances, strict=True)}

    @cached_property
    def _forecast(self) -> Forecast:
        """The same as `forecast` gives."""
        return self._forecaster.at(len(self.dates) - 1)

    @cached_property
    def _forecaster(self) -> Forecaster:
        options = model_options(self.source, self.model, self.calendar)
        return Forecaster(self.counts, 7, self.dates[0].item(), self.sites, self.pooled, **options)
