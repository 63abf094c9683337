"""The learned member and the regressions in one forecast, following their record in the file."""

import datetime
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Floats
from .learned.member import Prediction, predict
from .peak import PEAK_TIMES, is_in_wave
from .scores import QUANTILE_LEVELS
from .spread import QUIET_CASES
from .weeks import HORIZONS, PSEUDO_CASES, Weeks

_USUAL_SHARE = 0.8
_SHARPNESS = 4
_SCORED_WEEKS = 52
_PRIOR_WEEKS = 8
# Mean |Z| of a normal variable, over the mean |z| of its quantiles from 5% to 95%.
_ERROR_PER_WIDTH = 1.1
_MEDIAN = len(QUANTILE_LEVELS) // 2
_NORMAL_SCORES = special.ndtri(QUANTILE_LEVELS)


@dataclass(frozen=True)
class Blended:
    """`quantiles` and the `learned` member's own are [region, horizon, level], and `share` is that
    member's weight."""

    quantiles: Floats
    learned: Floats
    share: float


class Blender:
    """`regression_errors` gives those [region, horizon] of a week's forecast, in units of noise.

    The learned member has no part in weeks before `first_week`, nor in their record.
    """

    def __init__(
        self,
        weeks: Weeks,
        regression_errors: Callable[[int], Floats],
        first_week_end: datetime.date | None,
        first_week: int,
    ) -> None:
        self._weeks, self._regression_errors = weeks, regression_errors
        self._first_week_end, self._first_week = first_week_end, max(first_week, 0)
        self._noise = np.stack([weeks.noise(horizon) for horizon in HORIZONS], axis=-1)
        self._changes = np.stack([weeks.change(h) for h in HORIZONS], axis=-1) / self._noise
        self._in_wave = is_in_wave(weeks)
        self._predictions: dict[int, Prediction] = {}
        self._records: dict[int, Floats] = {}

    def prepare(self, origins: Iterable[int]) -> None:
        """Predict at once from all the weeks that these forecasts need."""
        needed = {week for origin in origins for week in self._scored(origin)}
        wanted = sorted(needed - set(self._predictions))
        made = predict(self._weeks, wanted, self._first_week_end)
        self._predictions |= made
        self._records |= {week: self._record(week) for week in made}

    def at(self, week: int, regression: Floats) -> Blended | None:
        """None before `first_week`. A region whose last week is missing keeps the regression's."""
        if week < self._first_week:
            return None
        self.prepare([week])
        share, widening = self._calibration(week)
        now, prediction = np.s_[:, week, None, None], self._predictions[week]
        level, sites = self._weeks.level[now], self._weeks.sites[now]
        learned = level + prediction.changes * self._noise[:, week, :, None]
        mixed = _mix(learned, np.log(regression + PSEUDO_CASES / sites), share, widening)
        fresh = self._weeks.stale[now] == 0
        return Blended(
            quantiles=np.where(fresh, _as_cases(mixed, sites), regression),
            learned=np.where(fresh, _as_cases(learned, sites), np.nan),
            share=share,
        )

    def peak(self, week: int) -> Floats:
        """The chances [region, time] of `PEAK_TIMES`; NaN outside a wave."""
        stated = self._in_wave[:, week, None] & (week >= self._first_week)
        if not stated.any():
            return np.full((len(stated), len(PEAK_TIMES)), np.nan)
        made = (
            self._predictions.get(week) or predict(self._weeks, [week], self._first_week_end)[week]
        )
        return np.where(stated, made.peak, np.nan)

    def _scored(self, origin: int) -> range:
        return range(max(origin - _SCORED_WEEKS - len(HORIZONS) + 1, self._first_week), origin + 1)

    def _record(self, week: int) -> Floats:
        """By horizon, for the average region: whether it was scored, each member's error, and
        the learned one's against its own width. Quiet weeks say nothing of a wave."""
        pooled = self._weeks.pooled
        quantiles = self._predictions[week].changes[pooled]
        median = quantiles[..., _MEDIAN]
        error = np.abs(self._changes[pooled, week] - median)
        width = np.abs(quantiles - median[..., None])[..., 2:-2].mean(axis=-1)
        scored = ~np.isnan(error) & (self._weeks.cases[pooled, week, None] >= QUIET_CASES)
        other = np.abs(self._regression_errors(week)[pooled])
        parts = (scored, error, other, error / (_ERROR_PER_WIDTH * width))
        return np.asarray(np.where(scored, parts, 0.0).sum(axis=1) / self._weeks.reporting[week])

    def _calibration(self, week: int) -> tuple[float, float]:
        """The learned member's share, and the factor on its spread, from outcomes known by now."""
        scored = self._scored(week)
        age = week - np.array(scored)[:, None, None] - np.array(HORIZONS)
        records = np.array([self._records[past] for past in scored])
        known = np.where((age >= 0) & (age < _SCORED_WEEKS), records, 0.0)
        weeks, learned, regression, widths = known.sum(axis=0).mean(axis=-1) + _PRIOR_WEEKS
        odds = _USUAL_SHARE / (1 - _USUAL_SHARE) * (regression / learned) ** _SHARPNESS
        # A year holds few waves, so the spread goes half of the way, on the log scale.
        return float(odds / (1 + odds)), float(np.sqrt(widths / weeks))


def _mix(learned: Floats, regression: Floats, share: float, widening: float) -> Floats:
    """The weighted mean of quantiles, widened as a mixture is by the gap between its centres."""
    own, other = (levels[..., _MEDIAN, None] for levels in (learned, regression))
    spread = share * widening * (learned - own) + (1 - share) * (regression - other)
    between = share * (1 - share) * ((own - other) * _NORMAL_SCORES) ** 2
    centre = share * own + (1 - share) * other
    return np.asarray(centre + np.sign(_NORMAL_SCORES) * np.sqrt(spread**2 + between))


def _as_cases(level: Floats, sites: Floats) -> Floats:
    """Under half a case is none, or a range could never hold a week of 0."""
    cases = np.exp(level) * sites - PSEUDO_CASES
    return np.where(cases < 0.5, 0.0, cases) / sites
