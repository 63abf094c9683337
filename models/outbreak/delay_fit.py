"""A delay's distribution from pairs of dates, while the long delays have not ended yet.

The likelihood allows for whole days and for right truncation (Park et al. 2024). It is weighed on
a grid of gamma and log-normal distributions, under a wide prior that matters only for few pairs.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Floats, Integers
from ..delays import censored_cdf
from ..renewal import convolve

LONGEST_DELAY = 180
FEWEST_PAIRS = 5
_WIDEST_RATIO = 4.0
_DRAWS = 200
_CELLS = (24, 12)
_WHOLE_GRID = np.log([[0.05, 150.0], [0.1, 3.0]])  # The mean, and the sd over the mean.
_PRIOR_SDS = np.array([0.9, 0.5])
_USUAL_VARIATION = 0.6
_MOST_ZOOMS = 6
_NEGLIGIBLE_LOG = 9.0

Family = Literal["gamma", "lognormal"]
_FAMILIES: tuple[Family, ...] = ("gamma", "lognormal")


@dataclass(frozen=True)
class DelayCounts:
    """Pairs of dates. Each array is by days, 0 to `LONGEST_DELAY`, and the last holds any more.

    `ended` is by delay. `followed` has the same pairs by the days since they started, and `open`
    the starts that have had no end so far; it is None where those cannot be seen, as for reports.
    Those are seen only if they ended within the `listed_days` on which the list has taken cases.
    """

    ended: Floats
    followed: Floats
    open: Floats | None = None
    listed_days: int = LONGEST_DELAY + 1


@dataclass(frozen=True)
class DelayFit:
    """The mean with its 95% interval. `cdfs` [draw, lag] are equally likely distributions."""

    mean: float
    lower: float
    upper: float
    sd: float
    pairs: int
    plain_mean: float
    cdfs: Floats

    @property
    def is_settled(self) -> bool:
        """Otherwise the data bounds the mean only from below."""
        return self.pairs >= FEWEST_PAIRS and self.upper < _WIDEST_RATIO * max(self.lower, 0.5)


@dataclass(frozen=True)
class _Grid:
    edges: Floats  # of the log mean
    means: Floats
    sds: Floats
    cdfs: Floats
    log_weights: Floats  # [mean, variation]


def fit_delay(counts: DelayCounts, usual_mean: float, *, all_end: bool = False) -> DelayFit:
    """`usual_mean` centres the prior. `all_end` says that every start will have an end, as stays
    do, though the fit still allows for ends that were never written down."""
    grids = [_zoomed(counts, family, usual_mean, all_end) for family in _FAMILIES]
    best = max(grid.log_weights.max() for grid in grids)
    weights = [np.exp(grid.log_weights - best) for grid in grids]
    edges = np.unique([grid.edges for grid in grids])
    below = sum(
        np.interp(edges, grid.edges, np.append(0, weight.sum(axis=1).cumsum()))
        for grid, weight in zip(grids, weights, strict=True)
    )
    total = sum(weight.sum() for weight in weights)
    lower, mean, upper = np.exp(np.interp(np.array([0.025, 0.5, 0.975]) * total, below, edges))

    means = np.concatenate([grid.means for grid in grids])
    order = np.argsort(means, kind="stable")
    running = np.ravel(weights)[order].cumsum()
    drawn = order[np.searchsorted(running, (np.arange(_DRAWS) + 0.5) / _DRAWS * running[-1])]
    variation = np.median((np.concatenate([grid.sds for grid in grids]) / means)[drawn])
    cdfs = np.vstack([grid.cdfs for grid in grids])[drawn]
    pairs = counts.ended.sum()
    plain = counts.ended @ np.arange(len(counts.ended)) / pairs if pairs else np.nan
    return DelayFit(mean, lower, upper, mean * variation, int(pairs), float(plain), cdfs)


def passed_by(cdfs: Floats, days: Floats | Integers) -> Floats:
    """`cdfs` [..., lag] at whole `days`, holding the last lag's value beyond it."""
    return cdfs[..., np.minimum(days, cdfs.shape[-1] - 1).astype(int)]


def _zoomed(counts: DelayCounts, family: Family, usual_mean: float, all_end: bool) -> _Grid:
    """The grid closes in until the likely cells fill most of it."""
    box, centre = _WHOLE_GRID, np.log([usual_mean, _USUAL_VARIATION])
    seen = counts.followed if counts.open is None else counts.followed + counts.open
    # Two weeks more serve cases that have no onset date, and are taken to be older.
    last_lag = min(int(np.flatnonzero(seen).max(initial=0)) + 14, LONGEST_DELAY)
    for _ in range(_MOST_ZOOMS):
        edges = [
            np.linspace(low, high, cells + 1)
            for (low, high), cells in zip(box, _CELLS, strict=True)
        ]
        middles = np.meshgrid(*((at[1:] + at[:-1]) / 2 for at in edges), indexing="ij")
        points = np.stack(middles, axis=-1).reshape(-1, 2)
        means, sds = np.exp(points[:, 0]), np.exp(points.sum(axis=1))
        cdfs = censored_cdf(means, sds, last_lag, family)
        prior = np.log(np.diff(box).prod()) - (((points - centre) / _PRIOR_SDS) ** 2).sum(1) / 2
        log_weights = (prior + _log_likelihood(counts, cdfs, all_end)).reshape(_CELLS)
        likely = np.nonzero(log_weights > log_weights.max() - _NEGLIGIBLE_LOG)
        closer = np.array(
            [
                [at[max(cells.min() - 1, 0)], at[min(cells.max() + 2, len(at) - 1)]]
                for at, cells in zip(edges, likely, strict=True)
            ]
        )
        if (np.diff(closer) > 0.55 * np.diff(box)).all():
            break
        box = closer
    return _Grid(edges[0], means, sds, cdfs, log_weights)


def _log_likelihood(counts: DelayCounts, cdfs: Floats, all_end: bool) -> Floats:
    lags, pairs = cdfs.shape[1], counts.ended.sum()
    # The floor keeps one mistyped date from deciding the fit.
    pmfs = np.diff(cdfs, prepend=0.0) + 1e-7 * cdfs + 1e-300
    seen = np.log(pmfs) @ counts.ended[:lags]
    if counts.open is None:
        in_sight = convolve(pmfs, np.ones(min(counts.listed_days, lags)))
        return np.asarray(seen - np.log(in_sight + 1e-200) @ counts.followed[:lags])
    waiting = counts.open[:lags]

    def if_a_share_ends(share: Floats) -> Floats:
        still = np.log(np.maximum(1 - share[:, None] * cdfs, 1e-7)) @ waiting
        return np.asarray(seen + pairs * np.log(np.maximum(share, 1e-300)) + still)

    due = cdfs @ (waiting + counts.followed[:lags])
    some = if_a_share_ends(pairs / np.maximum(due, max(pairs, 1)))
    if not all_end:
        return some
    # A free share always fits better, and pays for that as a parameter does in the BIC.
    penalty = np.log(4 * np.sqrt(pairs + 1))
    return np.asarray(np.logaddexp(if_a_share_ends(np.ones(len(cdfs))), some - penalty))
