"""A forecast of patients in beds, from last week's growth in cases and in patients.

With L = ln(Y + 2) for the census Y and v = √(1 + k/(Y + 2)), the change in L is
b₁x + b₂d + σvT. x and d are the weekly changes in the logarithms of cases and patients, and T is
Student's t with four degrees of freedom. The case forecast can add a third term.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from scipy import special

from ..arrays import Flags, Floats, Integers
from ..forecast.predictors import Predictors
from ..forecast.regression import REGRESSIONS, predicted_changes
from ..forecast.scores import QUANTILE_LEVELS, is_covered, weighted_interval_score
from ..forecast.weeks import Weeks as CaseWeeks
from ..renewal import lagged

HORIZON_DAYS = (7, 14, 21)
FEWEST_ROWS = 200
_DEGREES_OF_FREEDOM = 4
_OFFSET = 2
FEW_PATIENTS = 5
_FAST_RISE, _PATIENTS_RISE, _HANDFUL = 1.5, 1.3, 10
_FASTEST_RISE = 10.0  # More than this in a week is a cluster or a backlog, and no pace.


@dataclass(frozen=True)
class Ward:
    """`small_count` is k. `stored` holds b₁, b₂ and σ for each horizon."""

    small_count: float
    window_weeks: int | None
    stored: tuple[tuple[float, float, float], ...]


# The stored values were fitted to Japan's 47 prefectures, on every week to August 2022.
WARDS = {
    "hospitalised": Ward(
        100, None, ((0.359, 0.055, 0.132), (0.635, 0.040, 0.242), (0.865, -0.036, 0.355))
    ),
    "severe": Ward(20, 26, ((0.217, 0.108, 0.104), (0.437, 0.171, 0.154), (0.603, 0.189, 0.198))),
}


@dataclass(frozen=True)
class Weeks:
    """`patients` [region, week], and the `predictors` [region, week, predictor] known at each."""

    patients: Floats
    predictors: Floats

    @classmethod
    def from_counts(cls, patients: Floats, weekly_cases: Floats, *more: Floats) -> Self:
        """All are [region, week], NaN where unknown. The predictors are x, d and any `more`."""
        changes = [log - lagged(log, 1) for log in (_log(weekly_cases), _log(patients))]
        return cls(patients, np.stack([*changes, *more], axis=-1))

    def outcomes(self) -> Floats:
        """The patients [region, week, horizon] counted one, two and three weeks later."""
        return np.stack([lagged(self.patients, -days // 7) for days in HORIZON_DAYS], axis=-1)


@dataclass(frozen=True)
class Fit:
    """`slopes` [origin, horizon, predictor], and by [origin, horizon] σ and the rows fitted.

    `no_change_spread` is σ with no slopes. Where `stored`, the ward's stored values stand in.
    """

    slopes: Floats
    spread: Floats
    no_change_spread: Floats
    rows: Integers
    stored: Flags

    def at(self, origins: Integers) -> "Fit":
        """The fits at these positions among its origins."""
        return Fit(*(getattr(self, field.name)[origins] for field in fields(self)))


@dataclass(frozen=True)
class Outlook:
    """The distribution of patients [..., horizon]."""

    centre: Floats
    scale: Floats

    def quantiles(self, levels: Floats = QUANTILE_LEVELS) -> Floats:
        """[..., horizon, level]."""
        spread = self.scale[..., None] * special.stdtrit(_DEGREES_OF_FREEDOM, levels)
        return np.asarray(np.maximum(np.exp(self.centre[..., None] + spread) - _OFFSET, 0))

    def chance_above(self, line: Floats) -> Floats:
        """The chance [..., horizon] of being above `line` [...] on that day."""
        score = (self.centre - _log(line)[..., None]) / self.scale
        return np.asarray(special.stdtr(_DEGREES_OF_FREEDOM, score))


def expected_case_growth(cases: CaseWeeks) -> Floats:
    """The change in log cases [region, week] that was forecast at each week for the next.

    This one member of the case forecast serves as well as their mean, in a fraction of the time.
    """
    return predicted_changes(cases, Predictors(cases, None), REGRESSIONS["wave"], 1)


def is_surge(cases: Floats) -> bool:
    """Whether the second of two weeks' `cases` is half as many again, beyond a handful."""
    return bool(cases[1] + _HANDFUL > _FAST_RISE * (cases[0] + _HANDFUL))


def sustained_growth(cases: Floats, patients: Floats) -> float | None:
    """The weekly factor by which both of these two weeks' counts grew, if that is a surge.

    The regression expects growth to fade, as it mostly did in Japan's prefectures, and so falls
    far short of an outbreak that keeps its pace. Last week's `patients` may be NaN.
    """
    if not is_surge(cases):
        return None
    growth = float(np.fmin(*(weeks[1] / np.maximum(weeks[0], 1) for weeks in (cases, patients))))
    growth = min(growth, _FASTEST_RISE)
    return growth if growth >= _PATIENTS_RISE and patients[1] >= FEW_PATIENTS else None


def fit_occupancy(pool: Weeks, origins: Integers, ward: Ward) -> Fit:
    """At each of `origins`, regress on the weeks of `pool` whose outcome was known by then.

    An origin is a week of `pool`, and may lie beyond either of its ends.
    """
    noise = _noise(pool.patients, ward)[..., None]
    inputs = pool.predictors / noise
    changes = (_log(pool.outcomes()) - _log(pool.patients)[..., None]) / noise
    shape = (len(origins), len(HORIZON_DAYS))
    stored = np.array(ward.stored)
    slopes = np.zeros((*shape, inputs.shape[-1]))
    slopes[..., :2] = stored[:, :2]
    spread, no_change = np.tile(stored[:, 2], (len(origins), 1)), np.full(shape, np.nan)
    rows = np.zeros(shape, dtype=np.int64)
    for horizon, days in enumerate(HORIZON_DAYS):
        complete = np.isfinite(inputs).all(axis=-1) & np.isfinite(changes[..., horizon])
        week, region = np.nonzero(complete.T)
        x, z = inputs[region, week], changes[region, week, horizon]
        for origin, used in enumerate(_known_rows(week + days // 7, origins, ward)):
            at = origin, horizon
            rows[at] = len(z[used])
            if rows[at] >= FEWEST_ROWS and z[used].any():
                slopes[at] = np.linalg.lstsq(x[used], z[used])[0]
                spread[at] = max(np.abs(z[used] - x[used] @ slopes[at]).mean(), 1e-3)
                no_change[at] = np.abs(z[used]).mean()
    return Fit(slopes, spread, no_change, rows, np.isnan(no_change))


def predict(patients: Floats, predictors: Floats, fit: Fit, ward: Ward) -> Outlook:
    """From `patients` [region, origin] and their `predictors`. An unknown d is taken as 0."""
    filled = np.concatenate([predictors[..., :1], np.nan_to_num(predictors[..., 1:])], axis=-1)
    change = (filled[..., None, :] * fit.slopes).sum(axis=-1)
    return Outlook(
        _log(patients)[..., None] + change, fit.spread * _noise(patients, ward)[..., None]
    )


@dataclass(frozen=True)
class Record:
    """By horizon: the forecasts scored, their errors over those of no change, and coverage."""

    forecasts: Integers
    relative_error: Floats
    relative_wis: Floats
    coverage: Floats


def score_forecasts(weeks: Weeks, origins: Integers, fit: Fit, ward: Ward) -> Record:
    """Score the forecast from each of `origins` of `weeks`, given the `fit` made at each."""
    now, outcome = weeks.patients[:, origins], weeks.outcomes()[:, origins]
    outlook = predict(now, weeks.predictors[:, origins], fit, ward)
    level = _log(now)[..., None] + np.zeros(len(HORIZON_DAYS))
    no_change = Outlook(level, outlook.scale * fit.no_change_spread / fit.spread)
    quantiles = outlook.quantiles()
    scored = np.isfinite(outlook.centre) & np.isfinite(outcome)

    def ratio(above: Floats, below: Floats) -> Floats:
        both = scored & np.isfinite(below)
        ours, theirs = (np.where(both, part, 0).sum(axis=(0, 1)) for part in (above, below))
        return np.asarray(ours / np.where(theirs > 0, theirs, np.nan))

    median = quantiles[..., len(QUANTILE_LEVELS) // 2]
    wis = (weighted_interval_score(part, outcome) for part in (quantiles, no_change.quantiles()))
    return Record(
        forecasts=scored.sum(axis=(0, 1)),
        relative_error=ratio(np.abs(median - outcome), np.abs(now[..., None] - outcome)),
        relative_wis=ratio(*wis),
        coverage=ratio(is_covered(quantiles, outcome, 0.95).astype(float), np.ones(outcome.shape)),
    )


def _known_rows(outcome_weeks: Integers, origins: Integers, ward: Ward) -> list[slice]:
    ends = np.searchsorted(outcome_weeks, origins, side="right")
    if ward.window_weeks is None:
        return [slice(end) for end in ends]
    starts = np.searchsorted(outcome_weeks, origins - ward.window_weeks, side="right")
    return list(map(slice, starts, ends))


def _log(counts: Floats) -> Floats:
    return np.asarray(np.log(np.maximum(counts, 0) + _OFFSET))


def _noise(patients: Floats, ward: Ward) -> Floats:
    return np.asarray(np.sqrt(1 + ward.small_count / (np.maximum(patients, 0) + _OFFSET)))
