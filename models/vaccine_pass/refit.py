"""Fitting the SEIR to the 196 days up to day 0.

The observed growth ratio is an input, so a close fit of cases says little about the projection.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..renewal import lagged, trailing_sum
from .calibration import (
    INFECTIOUS_DAYS,
    INFLOW,
    KNOT_DAYS,
    LATENT_DAYS,
    MEASURES_START,
    TOKYO,
    ByAge,
    Rollout,
)
from .projection import DAYS, response, run_seir, still_severe
from .protection import EFFICACY, susceptibility

_STAYS = range(5, 31)


@dataclass(frozen=True)
class CaseFit:
    transmission: ByAge
    growth_response: float
    exposed: ByAge
    infectious: ByAge
    """Like `exposed`, rescaled so that the projection starts from day 0's observed cases."""
    fitted: Floats
    """[age, day]"""
    log_error: float
    """The root mean square of ln((fitted + 1)/(observed + 1))."""


@dataclass(frozen=True)
class SevereFit:
    per_case: ByAge
    stay: float
    fitted: Floats
    by_age: bool = True
    """False where the ratios between ages are Tokyo's."""


def week_mean(daily: Floats) -> Floats:
    return trailing_sum(daily, 7) / 7


def daily_growth(mean_cases: Floats) -> Floats:
    """d_t = y_t/y_(t−1). Under one case a day counts as one, so a quiet spell has a ratio of 1."""
    floored = np.maximum(mean_cases, 1)
    return floored / lagged(floored, 1)


def fit_last_year(growth: Floats) -> tuple[float, ...]:
    """The least-squares linear spline through the ratios a year before days 19 to 201."""
    days = DAYS[MEASURES_START - 1 :]
    hats = np.array([np.interp(days, KNOT_DAYS, unit) for unit in np.eye(len(KNOT_DAYS))])
    return tuple(np.linalg.lstsq(hats.T, growth)[0].tolist())


def fit_rollout(coverage: Floats) -> Rollout:
    """A logistic curve through each age's first-dose coverage, [age, day] up to day 0."""
    from scipy.optimize import least_squares

    days = np.arange(1 - coverage.shape[-1], 1)

    def fit(observed: Floats) -> list[float]:
        if observed[-1] <= 0:
            return [0, 0, 100]
        halfway = days[np.argmax(observed >= observed[-1] / 2)]

        def error(curve: Floats) -> Floats:
            return np.asarray(curve[0] / (1 + np.exp((curve[1] - days) / curve[2])) - observed)

        found = least_squares(
            error,
            [np.clip(observed[-1], 0.05, 0.95), halfway, 25],
            bounds=([0, days[0] - 5, 5], [1, 200, 100]),
            x_scale=[1, 100, 20],
        )
        return list(map(float, found.x))

    ceiling, midpoint, width = zip(*map(fit, coverage), strict=True)
    return Rollout(ceiling, midpoint, width, len(days))


def fit_cases(
    cases: Floats,
    growth: Floats,
    inflow: Floats,
    rollout: Rollout,
    population: Floats,
    rng: np.random.Generator,
) -> CaseFit:
    """Fit b by age, and k, to `cases` [age, day]. `inflow` is x, which is 1 on day 0."""
    from scipy.optimize import Bounds, differential_evolution, minimize

    risk = susceptibility(rollout.coverage(), EFFICACY["medium"], "none")[:, -cases.shape[-1] :]
    # Growth already holds the mean effect of vaccines, which leaves their differences by age.
    relative = risk / np.average(risk, axis=0, weights=population)
    start = np.outer([LATENT_DAYS, INFECTIOUS_DAYS], cases[:, 0])
    visitors = INFLOW * np.outer(cases[:, -1], inflow)

    def run(candidates: Floats) -> tuple[Floats, Floats]:
        by_age, strength = candidates[:, :3, None], candidates[:, 3:, None]
        return run_seir(start, by_age * relative * response(growth, strength), visitors, None)

    def loss(columns: Floats) -> Any:
        errors = np.log1p(run(columns.T)[0]) - np.log1p(cases)
        return np.asarray(np.mean(errors**2, axis=(1, 2)))

    def loss_and_slope(point: Floats) -> tuple[float, Floats]:
        values = loss(point[:, None] + 1e-7 * np.eye(4, 5, 1))
        return values[0], (values[1:] - values[0]) / 1e-7

    bounds = Bounds(0, [1, 1, 1, 20])
    rough = differential_evolution(
        loss, bounds, maxiter=60, rng=rng, polish=False, vectorized=True, updating="deferred"
    )
    best = minimize(loss_and_slope, rough.x, jac=True, bounds=bounds, method="L-BFGS-B")
    fitted, stocks = (part.squeeze() for part in run(best.x[None]))
    exposed, infectious = _rescaled(stocks, fitted[:, -1], cases[:, -1]).tolist()
    return CaseFit(
        tuple((best.x[:3] * relative[:, -1]).tolist()),
        float(best.x[3]),
        tuple(exposed),
        tuple(infectious),
        fitted,
        float(np.sqrt(best.fun)),
    )


def fit_severe(cases: Floats, patients: Floats) -> SevereFit:
    """The stay, and severe patients per case by age, that best give `patients` from the first.

    Ages whose cases rise and fall together cannot be told apart, and the fit then picks one at
    random. So unless risk comes out rising with age, only the level of Tokyo's rates is fitted.
    """
    from scipy.optimize import nnls

    def fit(profiles: Floats, stay: int) -> tuple[float, SevereFit]:
        from_before = patients[0] * (1 - 1 / stay) ** np.arange(len(patients))
        design = np.pad(still_severe(cases[:, 1:], stay), ((0, 0), (1, 0))).T
        weights, error = nnls(design @ profiles.T, patients - from_before)
        per_case = weights @ profiles
        fitted = from_before + design @ per_case
        return error, SevereFit(tuple(per_case.tolist()), stay, fitted, len(profiles) > 1)

    def best(profiles: Floats) -> SevereFit:
        return min((fit(profiles, stay) for stay in _STAYS), key=lambda found: found[0])[1]

    if np.linalg.matrix_rank(cases, rtol=1e-6) == len(cases):
        free = best(np.eye(len(cases)))
        if (np.diff(free.per_case) >= 0).all():
            return free
    return best(np.array([TOKYO.severe_per_case]))


def explained(observed: Floats, fitted: Floats) -> float:
    """R², or NaN if what was observed never changed."""
    spread = observed.var()
    return float(1 - np.mean((observed - fitted) ** 2) / spread) if spread > 0 else np.nan


def _rescaled(stocks: Floats, fitted: Floats, observed: Floats) -> Floats:
    """An age that the fit has let die out starts from the steady state of its observed cases."""
    steady = np.outer([LATENT_DAYS, INFECTIOUS_DAYS], observed)
    scaled: Floats = np.divide(stocks * observed, fitted, out=steady, where=fitted > 1e-3)
    return scaled
