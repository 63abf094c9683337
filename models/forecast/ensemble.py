"""The forecast: regressions weighted by their past errors, alone or with a learned member."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from ..arrays import Flags, Floats
from ..renewal import lagged, recent_sum
from .baseline import no_change_quantiles
from .blend import Blender
from .learned.member import weeks_trained_on
from .peak import PEAK_TIMES
from .predictors import Predictors
from .regression import REGRESSIONS, predicted_changes
from .spread import quantiles_at
from .weeks import HORIZONS, Weeks, to_weeks

Model = Literal["blend", "regression"]
Calendar = Literal["auto", "japan", "none"]

DEFAULT = "ensemble"
LEARNED = "learned"
REGRESSION = "regression"
BASELINE = "no_change"
_SCORED_WEEKS = 52
# A member whose errors were 9% larger than another's gets half its weight.
_SHARPNESS = 8


@dataclass(frozen=True)
class Forecast:
    """Weekly cases, per site if sites were given, at `HORIZONS` and `QUANTILE_LEVELS`.

    `quantiles` [region, horizon, level] is the default forecast, NaN only for a region with no
    usable week among its last five. `members` holds each member's in the same shape, and that of
    no change; `weights` holds their shares [horizon] in the default. `last_week` [region] is
    the value forecast from, with faulty days made up for, and is `stale_weeks` old.
    `peak` [region, time] holds the chances of `PEAK_TIMES`: NaN outside a wave, and wherever the
    learned member has no part.
    """

    quantiles: Floats
    members: dict[str, Floats]
    weights: dict[str, Floats]
    last_week: Floats
    stale_weeks: Floats
    peak: Floats


def forecast_cases(
    cases: Floats,
    *,
    step_days: int = 1,
    start_date: datetime.date | None = None,
    sites: Floats | None = None,
    pooled: Flags | None = None,
    model: Model = "regression",
    calendar: Calendar = "auto",
    japanese_sentinel: bool | None = None,
) -> Forecast:
    """Forecast the four weeks after the last of `cases` [region, step]. NaN is missing.

    Pass every region even if one is wanted, since they learn from each other. Rows that are sums
    of others, such as the nation, should be False in `pooled` [region]. `start_date` is the date
    of the first count (of a weekly count, its last day), and lets the forecast allow for New
    Year. `sites` [region, step] go with weekly counts from sentinel clinics.

    `blend` adds the learned member. It was trained on Japan's sentinel reports, so it is left out
    of their forecasts before 2024. Counts with `sites` are taken for those, unless
    `japanese_sentinel` says otherwise. With `calendar="auto"`, `blend` allows for Japan's holidays
    in those reports alone, and `regression` allows for New Year in any dated counts.
    """
    forecaster = Forecaster(
        cases, step_days, start_date, sites, pooled, model, calendar, japanese_sentinel
    )
    return forecaster.at(forecaster.weeks.cases.shape[1] - 1)


class Forecaster:
    """Every member's prediction from every week, each made with what was known at that week."""

    def __init__(
        self,
        cases: Floats,
        step_days: int,
        start_date: datetime.date | None,
        sites: Floats | None,
        pooled: Flags | None,
        model: Model = "regression",
        calendar: Calendar = "auto",
        japanese_sentinel: bool | None = None,
    ) -> None:
        if model not in get_args(Model) or calendar not in get_args(Calendar):
            raise ValueError(f"model is one of {get_args(Model)}, calendar of {get_args(Calendar)}")
        self.weeks = weeks = to_weeks(cases, step_days, sites, pooled)
        if start_date is not None and step_days == 1:
            start_date += datetime.timedelta(days=(cases.shape[1] - 1) % 7)
        if japanese_sentinel is None:
            japanese_sentinel = sites is not None
        if calendar == "auto":
            calendar = "japan" if japanese_sentinel or model == "regression" else "none"
        self._dated = start_date if calendar == "japan" else None
        self._blender = None
        if model == "blend":
            first = weeks_trained_on(start_date) if japanese_sentinel else 0
            self._blender = Blender(weeks, self._regression_errors, self._dated, first)

    @cached_property
    def _horizons(self) -> list["_Horizon"]:
        predictors = Predictors(self.weeks, self._dated)
        return [_Horizon(self.weeks, predictors, horizon) for horizon in HORIZONS]

    def _regression_errors(self, week: int) -> Floats:
        return np.stack([horizon.errors[DEFAULT][:, week] for horizon in self._horizons], axis=-1)

    def peak_at(self, week: int) -> Floats:
        """`Forecast.peak` alone, which takes a fraction of the time."""
        if self._blender:
            return self._blender.peak(week)
        return np.full((len(self.weeks.cases), len(PEAK_TIMES)), np.nan)

    def prepare(self, origins: Iterable[int]) -> None:
        """Do at once the work that forecasts from these weeks share."""
        if self._blender:
            self._blender.prepare(origins)

    def at(self, week: int) -> Forecast:
        """The forecast made at the end of this week."""
        self.prepare([week])
        plain = self._regressions_at(week)
        if self._blender is None:
            return plain
        members = {REGRESSION: plain.quantiles, **plain.members}
        if (blended := self._blender.at(week, plain.quantiles)) is None:
            absent = np.full(plain.quantiles.shape, np.nan)
            return replace(plain, members={LEARNED: absent, **members})
        weights = {name: (1 - blended.share) * share for name, share in plain.weights.items()}
        return replace(
            plain,
            quantiles=blended.quantiles,
            members={LEARNED: blended.learned, **members},
            weights={LEARNED: np.full(len(HORIZONS), blended.share), **weights},
        )

    def _regressions_at(self, week: int) -> Forecast:
        members = {
            name: np.stack([horizon.quantiles(name, week) for horizon in self._horizons], axis=1)
            for name in (DEFAULT, *REGRESSIONS)
        }
        weights = np.array([horizon.weights[:, week] for horizon in self._horizons])
        return Forecast(
            quantiles=members.pop(DEFAULT),
            members=members | {BASELINE: no_change_quantiles(self.history(week))},
            weights=dict(zip(REGRESSIONS, weights.T, strict=True)),
            last_week=self.weeks.cases[:, week] / self.weeks.sites[:, week],
            stale_weeks=self.weeks.stale[:, week],
            peak=self.peak_at(week),
        )

    def history(self, week: int) -> Floats:
        """The baseline's history: reported weeks, of which only the last is made up if missing."""
        history = self.weeks.reported[:, : week + 1].copy()
        history[:, -1] = np.where(
            np.isnan(history[:, -1]), self.weeks.cases[:, week], history[:, -1]
        )
        return history / self.weeks.sites[:, : week + 1]


class _Horizon:
    """The members, their weights and their weighted mean, for one number of weeks ahead."""

    def __init__(self, weeks: Weeks, predictors: Predictors, horizon: int) -> None:
        self._weeks, self._horizon = weeks, horizon
        change, noise = weeks.change(horizon), weeks.noise(horizon)
        members = np.stack(
            [predicted_changes(weeks, predictors, names, horizon) for names in REGRESSIONS.values()]
        )
        missed = np.nansum((np.abs(change - members) / noise)[:, weeks.pooled], axis=1)
        # The 5 keeps the weights near equal until there is a record.
        record = lagged(recent_sum(missed, _SCORED_WEEKS), horizon, fill=0.0) + 5
        weights = (record.min(axis=0) / record) ** _SHARPNESS
        self.weights: Floats = weights / weights.sum(axis=0)
        self._predicted = dict(zip(REGRESSIONS, members, strict=True))
        self._predicted[DEFAULT] = (members * self.weights[:, None]).sum(axis=0)
        self.errors = {name: (change - p) / noise for name, p in self._predicted.items()}

    def quantiles(self, name: str, week: int) -> Floats:
        return quantiles_at(
            self._weeks, self._predicted[name], self.errors[name], self._horizon, week
        )
