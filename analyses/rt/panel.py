"""What `forecast` and `backtest` share, so that they cannot come to differ."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mitooshi.analyses.core import Domain, Resolved, Table, long_table
from mitooshi.analyses.inputs import EVERY_REGION, Cases, Snapshot
from mitooshi.analyses.rt.parameters import D, resolve_counts_and_delays
from mitooshi.datasets.table import Dates
from mitooshi.locales import message
from mitooshi.models.arrays import Floats, Integers
from mitooshi.models.forecast.scores import QUANTILE_LEVELS
from mitooshi.models.forecast.weeks import HORIZONS


@dataclass(frozen=True)
class RegionPanel:
    """Every region's counts, since they learn from each other."""

    seen: Cases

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
        }

    def weekly(self, counts: Cases) -> Floats:
        """Seven-day totals [row, step] in the forecast's own unit."""
        return counts.week if self.sites is None else counts.week / counts.scale


def resolve_panel(p: D, data: Snapshot, *, usually_all: bool = False) -> Resolved[D]:
    every = tuple(map(str.lower, p.region)) == EVERY_REGION if p.region else usually_all
    p, domains = resolve_counts_and_delays(p.replace(region=None) if every else p, data)
    choices = {EVERY_REGION[0]: message("forecast.every_region"), **domains["region"].choices}
    domains["region"] = Domain(EVERY_REGION if usually_all else domains["region"].default, choices)
    return p.replace(region=EVERY_REGION) if every else p, domains


def quantile_table(names: NDArray[np.str_], origins: Dates, quantiles: Floats) -> Table:
    """From `quantiles` [origin, region, horizon, level]."""
    origin, horizon = origins[:, None, None, None], np.array(HORIZONS)[:, None]
    return long_table(
        region=names[:, None, None],
        origin=origin,
        horizon=horizon,
        target_end=origin + 7 * horizon,
        quantile=QUANTILE_LEVELS,
        value=quantiles,
    )


def ranges(quantiles: Floats) -> dict[str, Floats]:
    """The median and the ends of the 50% and 95% ranges, from `quantiles` [..., level]."""
    levels = {"median": 0.5, "lower_50": 0.25, "upper_50": 0.75, "lower": 0.025, "upper": 0.975}
    return {
        name: quantiles[..., np.abs(QUANTILE_LEVELS - level).argmin()]
        for name, level in levels.items()
    }
