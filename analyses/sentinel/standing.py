"""Where one disease stands in one region and week."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np

from analyses.selection import is_part
from analyses.sentinel.calendar import same_weeks
from datasets.cases import CaseCounts
from datasets.diseases import disease_of
from datasets.regions import resolve_regions
from datasets.table import Dates
from errors import InputError
from models.arrays import Floats
from models.forecast.ensemble import forecast_cases
from models.sentinel.alerts import INFLUENZA_SEASON, Levels, count_boundary, reaches, under_warning
from models.sentinel.chance import chance_of_reaching
from models.sentinel.direction import direction

LEAST_WEEKS = 12  # for a chance: with fewer, the forecast is mostly its prior
_DIRECTIONS = {1.0: "rising", 0.0: "steady", -1.0: "falling"}


@dataclass(frozen=True)
class Standing:
    """`counts` and `sites` [row, week] hold every region and then the one asked for.

    They end with the week on show, even if this disease has no report for it.
    """

    source: CaseCounts
    levels: Levels | None
    dates: Dates
    counts: Floats
    sites: Floats

    @classmethod
    def of(
        cls, source: CaseCounts, regions: Sequence[str], day: date, levels: Levels | None
    ) -> Self:
        assert source.sites is not None
        weeks = (day - source.dates[0].item()).days // 7 + 1
        steps = np.arange(min(0, weeks - 2), weeks)
        try:
            parts = list(map(source.regions.index, resolve_regions(regions, source.regions)))
        except InputError:  # A user's file may have some diseases for some regions only.
            parts = []

        def cut(values: Floats) -> Floats:
            total = values[parts].sum(axis=0) if parts else np.full(values.shape[1], np.nan)
            held = (steps >= 0) & (steps < values.shape[1])
            return np.where(held, np.vstack([values, total])[:, np.where(held, steps, 0)], np.nan)

        sites = cut(np.where(source.sites > 0, source.sites, np.nan))
        counts = cut(np.where(source.counts < 0, np.nan, source.counts))
        return cls(source, levels, source.dates[0] + 7 * steps, counts, sites)

    @cached_property
    def rates(self) -> Floats:
        return np.asarray(self.counts[-1] / self.sites[-1])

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
        return round(self.rate, 2) > INFLUENZA_SEASON if known else None

    @property
    def direction(self) -> str | None:
        return _DIRECTIONS.get(float(direction(self.counts[-1, -2:], self.sites[-1, -2:])))

    @property
    def is_short(self) -> bool:
        return int((~np.isnan(self.rates)).sum()) < LEAST_WEEKS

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
        return float(chance_of_reaching(self._forecast, count_boundary(level, self.sites[-1, -1])))

    @cached_property
    def _forecast(self) -> Floats:
        """The same quantiles as `forecast` gives."""
        forecast = forecast_cases(
            self.counts,
            step_days=7,
            start_date=self.dates[0].item(),
            sites=self.sites,
            pooled=np.append(is_part(self.source.regions), False),
        )
        return np.asarray(forecast.quantiles[-1])
