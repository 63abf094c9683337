"""The share of cases who need a bed, by period of onset, from the patients counted in beds.

Census(t) = Σ_d p_d ((i·1_d) ∗ f ∗ G)(t), where 1_d marks period d (Nishiura 2021).
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Integers
from ..renewal import convolve

# From this many entries a day, their effect on the fit is as good as normal.
_BUSY_DAY = 10
_PATIENTS_AT_ONCE = 500_000
# A period is estimated only if its cases could have filled one bed on a day that was counted.
_LEAST_EXPOSURE = 1.0


@dataclass(frozen=True)
class RateFit:
    """`rates` [period] are NaN where the census says nothing of a period. `fitted` is by day."""

    rates: Floats
    fitted: Floats
    _entries: Floats
    _staying: Floats
    _counted: Flags
    _design: Floats

    def bootstrap(self, draws: int, rng: np.random.Generator) -> Floats:
        """The rates [draw, period] refitted to censuses simulated from this fit.

        Entries are Poisson and each patient draws a stay. Patients of busy days are not drawn one
        by one: their sum is normal, with its exact mean and covariance.
        """
        rates = np.full((draws, len(self.rates)), np.nan)
        if not self._design.size:
            return rates
        basis, triangle = np.linalg.qr(self._design)
        # The fit sees a census only through its products with `basis`.
        weights = np.zeros((len(self._entries), basis.shape[1]))
        weights[self._counted] = basis
        busy = self._entries >= _BUSY_DAY
        seen = _busy_days(self._entries * busy, self._staying, weights, draws, rng)
        seen += _quiet_days(self._entries * ~busy, self._staying, weights, draws, rng)
        rates[:, np.isfinite(self.rates)] = _not_negative_solutions(triangle, seen)
        return rates


def fit_rates(
    onsets: Floats, census: Floats, breaks: Integers, delay_pmf: Floats, staying: Floats
) -> RateFit:
    """Non-negative least squares on the days on which `census` is not NaN.

    `breaks` are the first days of the second and later periods. `staying` is the stay's survival
    function; n ones in its place fit entries counted over n days.
    """
    period = np.searchsorted(breaks, np.arange(len(onsets)), side="right")
    entries = convolve(onsets * (period == np.arange(len(breaks) + 1)[:, None]), delay_pmf)
    in_bed, counted = convolve(entries, staying), np.isfinite(census)
    told = in_bed[:, counted].max(axis=1, initial=0) >= _LEAST_EXPOSURE
    design = in_bed[told][:, counted].T
    if not design.size or np.linalg.matrix_rank(design) < told.sum():
        told, design = np.zeros_like(told), design[:, :0]
    rates = np.full(len(told), np.nan)
    if told.any():
        basis, triangle = np.linalg.qr(design)
        rates[told] = _not_negative_solutions(triangle, census[None, counted] @ basis)[0]
    known = np.nan_to_num(rates)
    fitted = known @ in_bed if told.any() else np.full(len(onsets), np.nan)
    return RateFit(rates, fitted, known @ entries, staying, counted, design)


def _not_negative_solutions(triangle: Floats, targets: Floats) -> Floats:
    solutions: Floats = np.linalg.solve(triangle, targets.T).T.astype(np.float64)
    for row in np.flatnonzero((solutions < 0).any(axis=1)):
        from scipy.optimize import nnls  # Slow to import, and often not needed.

        solutions[row] = nnls(triangle, targets[row], maxiter=100 * len(triangle))[0]
    return np.where(solutions > 1e-12, solutions, 0.0)


def _busy_days(
    entries: Floats, staying: Floats, weights: Floats, draws: int, rng: np.random.Generator
) -> Floats:
    """A compound Poisson sum has mean Σ λ c and covariance Σ λ c cᵀ, over entry days and stays."""
    days, stays = np.flatnonzero(entries), np.arange(1, len(staying) + 1)
    before = np.cumsum(np.pad(weights, ((1, len(staying)), (0, 0))), axis=0)
    effect = (before[days[:, None] + stays] - before[days, None]).reshape(-1, weights.shape[1])
    patients = np.outer(entries[days], -np.diff(staying, append=0)).ravel()
    covariance = (effect.T * patients) @ effect
    return rng.multivariate_normal(
        patients @ effect, covariance, draws, check_valid="ignore", method="eigh"
    )


def _quiet_days(
    entries: Floats, staying: Floats, weights: Floats, draws: int, rng: np.random.Generator
) -> Floats:
    # Nobody who entered this long before the first count is still there to be counted.
    first = max(int(np.flatnonzero(weights.any(axis=1))[0]) - len(staying), 0)
    entries, weights = entries[first:], weights[first:]
    batches = np.array_split(np.arange(draws), 1 + int(draws * entries.sum() / _PATIENTS_AT_ONCE))
    return np.concatenate(
        [simulate_census(entries, staying, len(batch), rng) @ weights for batch in batches]
    )


def simulate_census(
    entries: Floats, staying: Floats, draws: int, rng: np.random.Generator
) -> Floats:
    """Patients in bed [draw, day], from Poisson `entries` [day] with P(stay > u) = `staying`[u]."""
    width = len(entries) + len(staying)
    arrived = rng.poisson(np.pad(entries, (0, len(staying))), (draws, width)).ravel()
    entered = np.repeat(np.arange(arrived.size), arrived)
    stays = np.searchsorted(-staying, -rng.random(entered.size))
    change = arrived - np.bincount(entered + stays, minlength=arrived.size)
    return change.reshape(draws, width).cumsum(axis=1)[:, : len(entries)].astype(np.float64)
