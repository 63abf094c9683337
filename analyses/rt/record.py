"""A track record in plain words, from the backtest's table of past forecasts."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np

from mitooshi.analyses.core import Table, known
from mitooshi.locales import Message, message

FEW_FORECASTS = 40


@dataclass(frozen=True)
class TrackRecord:
    forecasts: int
    coverage_95: float
    relative_wis: float | None
    """None if assuming no change was never wrong."""
    first: date
    last: date

    @property
    def has_skill(self) -> bool:
        return self.relative_wis is not None and self.relative_wis < 0.995

    def errors(self, style: Literal["clause", "cell"] = "clause") -> Message:
        if self.relative_wis is None:
            return message(f"forecast.record.{style}.incomparable")
        gap = f"{abs(1 - self.relative_wis):.0%}"
        side = "equal" if gap == "0%" else "smaller" if self.has_skill else "larger"
        return message(f"forecast.record.{style}.{side}", gap=gap)

    def sentence(self) -> Message:
        return message(
            "forecast.record.sentence",
            forecasts=f"{self.forecasts:,}",
            first=self.first,
            last=self.last,
            held=f"{self.coverage_95:.0%}",
            errors=self.errors(),
        )


def record_of(
    past: Table, as_of: date | None, since: date | None = None, **equal: object
) -> TrackRecord | None:
    """Over forecasts made `since`, whose outcome was in by `as_of` and whose columns match."""
    kept = (past["target_end"] <= np.datetime64(as_of)) & ~np.isnan(
        past["wis"] + past["no_change_wis"]
    )
    kept &= past["origin"] >= np.datetime64(since or date.min)
    for name, value in equal.items():
        kept &= past[name] == value
    if not kept.any():
        return None
    observed, baseline = past["observed"][kept], past["no_change_wis"][kept].sum()
    held = (past["lower"][kept] <= observed) & (observed <= past["upper"][kept])
    relative = known(past["wis"][kept].sum() / baseline) if baseline else None
    origins = past["origin"][kept]
    return TrackRecord(
        len(origins), float(held.mean()), relative, origins.min().item(), origins.max().item()
    )
