"""A backtest summed up: skill relative to no change, and coverage."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Floats, Integers
from .backtest import Backtest
from .ensemble import BASELINE, DEFAULT

Phase = Literal["all", "rising", "falling"]


@dataclass(frozen=True)
class TrackRecord:
    """Arrays of five: weeks 1 to 4, then the four together. NaN where nothing was scored.

    A relative WIS is a ratio of sums, and below 1 beats no change.
    """

    relative_wis: Floats
    relative_log_wis: Floats
    coverage_50: Floats
    coverage_95: Floats
    forecasts: Integers


def track_record(
    backtest: Backtest,
    member: str = DEFAULT,
    *,
    phase: Phase = "all",
    regions: Sequence[int] | None = None,
    last_step: int | None = None,
) -> TrackRecord:
    """Sum a member's scores over `regions` (rows; by default the pooled ones) and origins.

    `phase` keeps the origins whose own week rose, or fell. `last_step` keeps the forecasts whose
    outcome was known by that count, for a record that sees nothing after a replay's date.
    """
    own, baseline = backtest.scores[member], backtest.scores[BASELINE]
    rows = backtest.pooled if regions is None else np.isin(np.arange(len(backtest.pooled)), regions)
    kept = ~np.isnan(own.wis + baseline.wis) & rows[:, None]
    if phase != "all":
        kept &= (backtest.trend == (1 if phase == "rising" else -1))[..., None]
    if last_step is not None:
        kept &= (backtest.target_steps <= last_step)[:, None]

    def total(values: Floats) -> Floats:
        by_horizon = np.where(kept, values, 0.0).sum(axis=(0, 1))
        return np.append(by_horizon, by_horizon.sum())

    def ratio(values: Floats, divisor: Floats) -> Floats:
        return total(values) / np.where(total(divisor) > 0, total(divisor), np.nan)

    one = np.ones(kept.shape)
    return TrackRecord(
        relative_wis=ratio(own.wis, baseline.wis),
        relative_log_wis=ratio(own.log_wis, baseline.log_wis),
        coverage_50=ratio(own.in_50, one),
        coverage_95=ratio(own.in_95, one),
        forecasts=total(one).astype(np.int64),
    )
