"""What `forecast` and `backtest` share, so that they cannot come to differ."""

from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from mitooshi.analyses.core import Domain, Resolved, Table, long_table
from mitooshi.analyses.inputs import EVERY_REGION, Cases, Snapshot
from mitooshi.analyses.rt.parameters import DelayParameters, resolve_counts_and_delays
from mitooshi.analyses.shared.forecasting import (
    MODEL_DOMAIN,
    CalendarChoice,
    ModelChoice,
    chosen_model,
    model_options,
)
from mitooshi.datasets.table import UNNAMED, Dates
from mitooshi.locales import message
from mitooshi.models.arrays import Floats, Integers
from mitooshi.models.forecast.learned.member import weeks_trained_on
from mitooshi.models.forecast.scores import QUANTILE_LEVELS
from mitooshi.models.forecast.weeks import HORIZONS


class PanelParameters(DelayParameters):
    model: ModelChoice = None
    calendar: CalendarChoice = "auto"


P = TypeVar("P", bound=PanelParameters)


@dataclass(frozen=True)
class RegionPanel:
    """Every region's counts, since they learn from each other."""

    seen: Cases
    parameters: PanelParameters

    @property
    def names(self) -> NDArray[np.str_]:
        return np.array(self.seen.names)

    @property
    def rows(self) -> Integers:
        """Those asked for."""
        return np.array([self.seen.row]) if self.seen.place else np.arange(len(self.seen.names))

    @property
    def sites(self) -> Floats | None:
        """Weekly sentinel counts are forecast per site."""
        return self.seen.sites if self.seen.step_days == 7 else None

    @property
    def cases(self) -> Floats:
        return self.seen.complete if self.sites is None else self.seen.completed(self.seen.reported)

    @property
    def options(self) -> dict[str, Any]:
        return {
            "step_days": self.seen.step_days,
            "start_date": self.seen.dates[0].item(),
            "sites": self.sites,
            "pooled": self.seen.pooled,
            **model_options(self.seen.source, self.parameters.model, self.parameters.calendar),
        }

    @property
    def first_learned(self) -> date | None:
        """The first week in which `blend` has its learned member, unless it has in all."""
        options = self.options
        weeks = weeks_trained_on(options["start_date"])
        if not (options["japanese_sentinel"] and weeks):
            return None
        day: date = (self.seen.dates[0] + np.timedelta64(7 * weeks, "D")).item()
        return day

    @property
    def can_learn(self) -> bool:
        """Whether `blend` has its learned member in the last week."""
        return self.seen.last_day >= (self.first_learned or date.min)

    @property
    def series_column(self) -> dict[str, str]:
        """So that the rows of different diseases can be stacked."""
        series = self.seen.source.series
        return {} if series == UNNAMED else {"series": series}

    @property
    def last_reported(self) -> Floats:
        """By row, the last seven days as the file has them; NaN if it lacks any."""
        steps = self.seen.steps_per_week
        counts = np.pad(self.seen.reported, ((0, 0), (steps, 0)), constant_values=np.nan)
        return np.asarray(
            counts[:, -steps:].sum(axis=1) / (1 if self.sites is None else self.sites[:, -1])
        )

    def weekly(self, counts: Cases) -> Floats:
        """Seven-day totals [row, step] in the forecast's own unit."""
        return counts.week if self.sites is None else counts.week / counts.scale


def resolve_panel(
    p: P, data: Snapshot, end: date | None = None, *, usually_all: bool = False
) -> Resolved[P]:
    p = p.replace(model=chosen_model(p.model, p.as_of, end))
    every = tuple(map(str.lower, p.region)) == EVERY_REGION if p.region else usually_all
    p, domains = resolve_counts_and_delays(p.replace(region=None) if every else p, data)
    choices = {EVERY_REGION[0]: message("forecast.every_region"), **domains["region"].choices}
    domains["region"] = Domain(EVERY_REGION if usually_all else domains["region"].default, choices)
    return p.replace(region=EVERY_REGION) if every else p, domains | MODEL_DOMAIN


def quantile_table(panel: RegionPanel, origins: Dates, quantiles: Floats) -> Table:
    """From `quantiles` [origin, region, horizon, level] of every region."""
    origin, horizon = origins[:, None, None, None], np.array(HORIZONS)[:, None]
    return long_table(
        region=panel.names[panel.rows, None, None],
        origin=origin,
        horizon=horizon,
        target_end=origin + 7 * horizon,
        quantile=QUANTILE_LEVELS,
        value=quantiles[:, panel.rows],
        **panel.series_column,
    )


def ranges(quantiles: Floats) -> dict[str, Floats]:
    """The median and the ends of the 50% and 95% ranges, from `quantiles` [..., level]."""
    levels = {"median": 0.5, "lower_50": 0.25, "upper_50": 0.75, "lower": 0.025, "upper": 0.975}
    return {
        name: quantiles[..., np.abs(QUANTILE_LEVELS - level).argmin()]
        for name, level in levels.items()
    }
