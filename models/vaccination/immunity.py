"""From first doses to immunity, and from immunity to transmission (Nishiura, 2021)."""

from functools import lru_cache
from itertools import combinations

import numpy as np

from ..arrays import Floats
from ..beds.matrix import spectral_radius
from ..delays import Gamma, Weibull, discretise
from ..renewal import convolve

EFFECTIVENESS = 0.8
"""Against infection with Delta, as the slides assume."""
BUILD_UP = Weibull(2.06, 21.4)
"""The slides fit a Weibull curve to Dagan et al. 2021 without printing it. This one is assumed."""
ENTRY_DELAY = Gamma.from_moments(10.3, 26.7)
"""From a dose to its record. The slides give the mean and the sd; the family is assumed."""
_MOST_NEWTON_STEPS = 60


def immune_share(
    coverage: Floats, effectiveness: float = EFFECTIVENESS, build_up: Weibull = BUILD_UP
) -> Floats:
    """I(t)/Q = VE Σ_τ n(t − τ) G(τ)/Q, from the share [..., day] that has had a first dose.

    Coverage is zero before its first day.
    """
    # Summing by parts puts G's short-lived increments in the place of G, which never ends.
    return np.clip(effectiveness * convolve(coverage, discretise(build_up)), 0, 1)


def relative_eigenvalue(susceptible: Floats, next_generation: Floats) -> Floats:
    """ρ(diag(s) K)/ρ(K) for susceptible shares [..., age]. A row of K is those infected."""
    reduced = spectral_radius(susceptible[..., None] * next_generation)
    return np.asarray(reduced / spectral_radius(next_generation))


def relative_perron_root(susceptible: Floats, next_generation: Floats) -> Floats:
    """`relative_eigenvalue` for a small K with no zero in it, many times faster on large arrays.

    The characteristic polynomial of diag(s) K has the coefficients Σ det(K_II) Π_(i∈I) s_i over
    the sets I of each size. Newton's method falls to its largest root from any bound above.
    """
    shares = np.moveaxis(susceptible, -1, 0)
    minors, unreduced = _principal_minors(tuple(map(tuple, next_generation.tolist())))
    # Each product is that of a smaller set, times one more share.
    products: dict[tuple[int, ...], Floats] = {(): np.ones(())}
    coefficients: list[Floats] = [np.zeros(())] * len(next_generation)
    for chosen, minor in minors.items():
        products[chosen] = products[chosen[:-1]] * shares[chosen[-1]]
        coefficients[len(chosen) - 1] = coefficients[len(chosen) - 1] + minor * products[chosen]
    root = unreduced * shares.max(axis=0)
    for _ in range(_MOST_NEWTON_STEPS):
        value, slope = np.ones_like(root), np.zeros_like(root)
        for coefficient in coefficients:
            value, slope = value * root + coefficient, slope * root + value
        root = root - (step := value / np.where(slope > 0, slope, np.inf))
        if (step <= 1e-7 * root).all():
            break
    return np.asarray(root / unreduced)


@lru_cache(maxsize=4)
def _principal_minors(
    rows: tuple[tuple[float, ...], ...],
) -> tuple[dict[tuple[int, ...], float], float]:
    """(−1)^|I| det(K_II) for each set I, smallest first, and ρ(K)."""
    matrix, ages = np.array(rows), range(len(rows))
    minors = {
        chosen: (-1) ** size * float(np.linalg.det(matrix[np.ix_(chosen, chosen)]))
        for size in range(1, len(ages) + 1)
        for chosen in combinations(ages, size)
    }
    return minors, float(spectral_radius(matrix))


def herd_threshold(reproduction: float) -> float:
    """The immune share p past which (1 − p) R₀ < 1, if everyone mixes alike."""
    return 1 - 1 / reproduction if reproduction > 1 else 0.0


def oldest_first(immune: Floats, population: Floats) -> Floats:
    """Each age's immune share [..., age], when this share of everyone is taken from the top."""
    older = population[::-1].cumsum()[::-1] - population
    reached = immune[..., None] * population.sum() - older
    return np.asarray(np.clip(reached / np.where(population > 0, population, np.inf), 0, 1))
