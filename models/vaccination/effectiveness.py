"""Vaccine effectiveness from cases by vaccination status, while coverage changes.

In each cell (a day in one stratum) there are i₀ unvaccinated cases and i vaccinated ones, and w
vaccinated people for each unvaccinated one. Then E i = i₀ (1 − ε) w. Cells run along the last
axis and share one ε; any axes before it are strata, doses, windows or trials.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Flags, Floats, Integers

# How far the log-likelihood falls at a 95% limit: half of χ²₁'s 95th percentile.
_PROFILE_DROP = 1.920729410347062
# With no cases in one group χ² does not hold. The limit is where none has a chance of 2.5%.
_EXACT_DROP = float(-np.log(0.025))
_FAR = 50.0  # This far from the first guess, a log rate ratio stands for infinity.
_LARGEST_GUESS = 500.0  # So that nothing overflows, `_FAR` further and times any count.

_Likelihood = Callable[[Floats, Integers], tuple[Floats, Floats, Floats]]
"""At these log rate ratios, for these rows: the log-likelihood, its slope and its curvature."""


class Shortfall(IntEnum):
    """Why an estimate or one of its limits is lacking."""

    NONE = 0
    NO_COMPARISON = 1
    """No cell has both counts, and people in both groups."""
    NO_CASES = 2
    NO_VACCINATED_CASES = 3
    """The estimate is 1, with a lower limit alone."""
    NO_UNVACCINATED_CASES = 4
    """There is no estimate. The conditional method has an upper limit."""


@dataclass(frozen=True)
class Effectiveness:
    """ε and its 95% limits, NaN where there is none."""

    ve: Floats
    lower: Floats
    upper: Floats
    shortfall: Integers


def comparable(unvaccinated: Floats, vaccinated: Floats, ratio: Floats) -> Flags:
    """The cells that count: nothing is missing, and there are people in both groups."""
    return np.asarray(np.isfinite(unvaccinated + vaccinated) & np.isfinite(ratio) & (ratio > 0))


def conditional_effectiveness(
    unvaccinated: Floats, vaccinated: Floats, ratio: Floats
) -> Effectiveness:
    """Given each cell's i₀ + i, i is binomial with odds (1 − ε) w. Profile-likelihood limits."""
    cells = _Cells.of(unvaccinated, vaccinated, ratio)
    cases, total = cells.unvaccinated + cells.vaccinated, cells.vaccinated.sum(axis=-1)

    def likelihood(log_ratio: Floats, rows: Integers) -> tuple[Floats, Floats, Floats]:
        odds = np.exp(log_ratio)[:, None] * cells.ratio[rows]
        unprotected = 1 / (1 + odds)
        expected = cases[rows] * odds * unprotected
        value = total[rows] * log_ratio - np.einsum("ij,ij->i", cases[rows], np.log1p(odds))
        curvature = np.einsum("ij,ij->i", expected, unprotected)
        return value, total[rows] - expected.sum(axis=-1), curvature

    # Mantel and Haenszel's ratio is within a step or two of the maximum.
    above = (cells.vaccinated / (1 + cells.ratio)).sum(axis=-1)
    below = (cells.unvaccinated * cells.ratio / (1 + cells.ratio)).sum(axis=-1)
    return _fit(likelihood, above, below, cells, cases.sum(axis=-1) > 0)


def poisson_effectiveness(unvaccinated: Floats, vaccinated: Floats, ratio: Floats) -> Effectiveness:
    """ε = 1 − Σ i/Σ i₀w, with profile-likelihood limits (Nishiura, September 2021).

    It takes i₀ as exact, so its limits are too close, the more so the larger w is.
    """
    cells = _Cells.of(unvaccinated, vaccinated, ratio)
    total = cells.vaccinated.sum(axis=-1)
    unprotected = (cells.unvaccinated * cells.ratio).sum(axis=-1)

    def likelihood(log_ratio: Floats, rows: Integers) -> tuple[Floats, Floats, Floats]:
        expected = np.exp(log_ratio) * unprotected[rows]
        return total[rows] * log_ratio - expected, total[rows] - expected, expected

    return _fit(likelihood, total, unprotected, cells, unprotected > 0)


def moving_windows(series: Floats, length: int, stride: int) -> Floats:
    """[..., time] to [..., window, time]. Every window is full, and the last ends on the end."""
    first = (series.shape[-1] - length) % stride
    return sliding_window_view(series[..., first:], length, axis=-1)[..., ::stride, :]


@dataclass(frozen=True)
class _Cells:
    """[row, cell], with no cases in the cells that do not count."""

    unvaccinated: Floats
    vaccinated: Floats
    ratio: Floats
    shortfall: Integers
    """In the shape of the caller's leading axes."""

    @classmethod
    def of(cls, unvaccinated: Floats, vaccinated: Floats, ratio: Floats) -> "_Cells":
        usable = comparable(unvaccinated, vaccinated, ratio)
        none, some = (np.where(usable, cases, 0.0) for cases in (unvaccinated, vaccinated))
        lacks_none, lacks_some = ~none.any(axis=-1), ~some.any(axis=-1)
        faults = [~usable.any(axis=-1), lacks_none & lacks_some, lacks_some, lacks_none]
        shortfall = np.select(faults, list(Shortfall)[1:], Shortfall.NONE)
        none, some, ratio = (
            values.reshape(shortfall.size, usable.shape[-1])
            for values in (none, some, np.where(usable, ratio, 1.0))
        )
        return cls(none, some, ratio, shortfall)


def _fit(
    likelihood: _Likelihood, above: Floats, below: Floats, cells: _Cells, informative: Flags
) -> Effectiveness:
    """`above`/`below` is a first guess at the rate ratio."""
    regular = (above > 0) & (below > 0)
    guess = np.log(np.where(above > 0, above, 2.0)) - np.log(np.where(below > 0, below, 2.0))
    guess = np.clip(guess, -_LARGEST_GUESS, _LARGEST_GUESS)

    def falling_slope(log_ratio: Floats, rows: Integers) -> tuple[Floats, Floats]:
        _, slope, curvature = likelihood(log_ratio, rows)
        return -slope, curvature

    best = _solve(falling_slope, guess, guess - _FAR, guess + _FAR, regular)
    best = np.where(regular, best, guess + np.where(above > 0, _FAR, -_FAR))
    peak, _, curvature = likelihood(best, np.arange(len(best)))
    floor = peak - np.where(regular, _PROFILE_DROP, _EXACT_DROP)
    reach = np.sqrt(2 * _PROFILE_DROP / np.where(regular, curvature, 1.0))

    def limit(side: int, exists: Flags) -> Floats:
        """Solved in side × log ratio, so that the gap rises on either side."""

        def gap(outward: Floats, rows: Integers) -> tuple[Floats, Floats]:
            value, slope, _ = likelihood(side * outward, rows)
            return floor[rows] - value, -side * slope

        start = np.where(regular, side * best + np.minimum(reach, 5), side * guess)
        found = _solve(gap, start, side * best, side * guess + _FAR, informative & exists)
        return 1 - np.exp(side * found)

    perfect = informative & (above == 0)
    ve = np.where(perfect, 1.0, np.where(regular, 1 - np.exp(best), np.nan))
    parts = (ve, limit(1, below > 0), np.where(perfect, 1.0, limit(-1, above > 0)))
    ve, lower, upper = (part.reshape(cells.shortfall.shape) for part in parts)
    return Effectiveness(ve, lower, upper, cells.shortfall)


def _solve(
    rising: Callable[[Floats, Integers], tuple[Floats, Floats]],
    start: Floats,
    low: Floats,
    high: Floats,
    wanted: Flags,
) -> Floats:
    """Each wanted row's root by Newton's method, halving its bracket when a step would leave it.

    SciPy's vectorised root finders take several times as many evaluations.
    """
    root, low, high = np.where(wanted, np.clip(start, low, high), np.nan), low.copy(), high.copy()
    rows = np.flatnonzero(wanted)
    for _ in range(200):
        if not rows.size:
            break
        at = root[rows]
        value, slope = rising(at, rows)
        low[rows], high[rows] = np.where(value < 0, (at, high[rows]), (low[rows], at))
        ahead = at - value / np.maximum(slope, 1e-200)
        inside = (ahead >= low[rows]) & (ahead <= high[rows])
        root[rows] = np.where(inside, ahead, (low[rows] + high[rows]) / 2)
        rows = rows[np.abs(root[rows] - at) > 1e-7]
    return root
