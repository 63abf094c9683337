"""What `forecast` and `backtest` share, so that they cannot come to differ."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analyses.core import Domain, Table, long_table
from analyses.rt.counts import Counts, load
from analyses.rt.parameters import D, DelayParameters, Domains, resolve_counts_and_delays
from analyses.selection import EVERY_REGION, is_part
from datasets.library import Library
from datasets.table import Dates
from locales import message
from models.arrays import Flags, Floats, Integers
from models.forecast.scores import QUANTILE_LEVELS
from models.forecast.weeks import HORIZONS


@dataclass(frozen=True)
class RegionPanel:
    """Every region, since they learn from each other. `rows` are those asked for."""

    seen: Counts
    whole: Counts
    names: NDArray[np.str_]
    pooled: Flags
    rows: Integers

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
            "pooled": self.pooled,
        }

    def weekly(self, counts: Counts) -> Floats:
        """Seven-day totals [row, step] in the forecast's own unit."""
        return counts.week if self.sites is None else counts.week / counts.scale


def resolve_panel(p: D, library: Library, *, usually_all: bool = False) -> tuple[D, Domains]:
    every = tuple(map(str.lower, p.region)) == EVERY_REGION if p.region else usually_all
    p, domains = resolve_counts_and_delays(p.but(region=None) if every else p, library)
    choices = {EVERY_REGION[0]: message("forecast.every_region"), **domains["region"].choices}
    domains["region"] = Domain(EVERY_REGION if usually_all else domains["region"].default, choices)
    return p.but(region=EVERY_REGION) if every else p, domains


def load_panel(p: DelayParameters, library: Library) -> RegionPanel:
    held, name = p.counts(library).regions, "+".join(p.region or ())
    summed = p.region != EVERY_REGION and name not in held
    seen, whole = load(p, library, every=True, total=summed)
    names = [*held, name] if summed else held
    pooled = np.append(is_part(held), np.zeros(int(summed), dtype=bool))
    rows = np.arange(len(names)) if p.region == EVERY_REGION else np.array([names.index(name)])
    return RegionPanel(seen, whole, np.array(names), pooled, rows)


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
