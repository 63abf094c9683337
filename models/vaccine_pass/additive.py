"""An additive model, y = b₀ + Σ f_j(x_j) + error, with P-splines (Eilers and Marx 1996).

Each f has ten cubic B-splines, sums to zero over the data, and is penalised by λ times the squared
second differences of its coefficients. The λ minimise GCV = n RSS/(n − edf)².
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..arrays import Floats

_SPLINES, _GRID_POINTS, _Z_95 = 10, 60, 1.959964
_PENALTIES = 10 ** np.arange(-4, 4.01, 0.25)


@dataclass(frozen=True)
class Term:
    edf: float
    penalty: float
    at_data: Floats
    grid: Floats
    effect: Floats
    lower: Floats
    upper: Floats
    """On `grid`: a pointwise 95% Bayesian band, which takes the errors to be independent."""


@dataclass(frozen=True)
class AdditiveFit:
    intercept: float
    terms: tuple[Term, ...]
    fitted: Floats
    adjusted_r2: float
    gcv: float


def fit_additive(predictors: Floats, response: Floats) -> AdditiveFit:
    """`predictors` is [term, observation], for one or two terms that each vary."""
    smooths, size = [_Smooth(values) for values in predictors], len(response)
    design = np.hstack([smooth.basis(smooth.values) for smooth in smooths])
    columns = np.arange(design.shape[1]).reshape(len(smooths), -1)
    # Every term sums to zero, so the intercept is the mean whatever the penalties.
    centred, gram = response - response.mean(), design.T @ design

    choices = np.array(list(product(_PENALTIES, repeat=len(smooths))))
    penalised = np.tile(gram, (len(choices), 1, 1))
    for smooth, own, weight in zip(smooths, columns, choices.T, strict=True):
        penalised[:, own[:, None], own] += weight[:, None, None] * smooth.roughness
    # The tiny ridge lets two predictors that move as one share their effect.
    inverse = np.linalg.inv(penalised + 1e-9 * np.eye(len(gram)))
    coefficients = inverse @ (design.T @ centred)
    squares = ((centred - coefficients @ design.T) ** 2).sum(axis=1)
    edf = (inverse * gram).sum(axis=2)
    freedom = size - 1 - edf.sum(axis=1)
    gcv = size * squares / freedom**2

    best = int(gcv.argmin())
    variance = squares[best] / freedom[best]
    terms = tuple(
        smooth.term(
            coefficients[best, own],
            variance * inverse[best][np.ix_(own, own)],
            float(edf[best, own].sum()),
            float(weight),
        )
        for smooth, own, weight in zip(smooths, columns, choices[best], strict=True)
    )
    fitted = response.mean() + design @ coefficients[best]
    adjusted_r2 = float(1 - variance / response.var(ddof=1))
    return AdditiveFit(float(response.mean()), terms, fitted, adjusted_r2, float(gcv[best]))


def variance_inflation(first: Floats, second: Floats) -> float:
    """Infinite if one is a straight-line function of the other."""
    unshared = 1 - np.corrcoef(first, second)[0, 1] ** 2
    return float(1 / unshared) if unshared > 1e-12 else np.inf


def autocorrelation(residuals: Floats, lags: int) -> Floats:
    """At 1 to `lags` days. NaN marks a day that was left out."""
    known = np.nan_to_num(residuals)
    return np.array([known[lag:] @ known[:-lag] for lag in range(1, lags + 1)]) / (known @ known)


class _Smooth:
    def __init__(self, values: Floats) -> None:
        self.values = values
        self.knots = values.min() + np.ptp(values) * np.arange(-3, _SPLINES + 1) / (_SPLINES - 3)
        totals = self._splines(values).sum(axis=0)
        self.sums_to_zero = np.linalg.qr(totals[:, None], mode="complete")[0][:, 1:]
        differences = np.diff(self.sums_to_zero, 2, axis=0)
        self.roughness = differences.T @ differences

    def basis(self, at: Floats) -> Floats:
        return np.asarray(self._splines(at) @ self.sums_to_zero)

    def term(self, coefficients: Floats, covariance: Floats, edf: float, penalty: float) -> Term:
        grid = np.linspace(self.values.min(), self.values.max(), _GRID_POINTS)
        basis = self.basis(grid)
        effect = basis @ coefficients
        margin = _Z_95 * np.sqrt(((basis @ covariance) * basis).sum(axis=1))
        at_data = self.basis(self.values) @ coefficients
        return Term(edf, penalty, at_data, grid, effect, effect - margin, effect + margin)

    def _splines(self, at: Floats) -> Floats:
        from scipy.interpolate import BSpline

        return np.asarray(BSpline(self.knots, np.eye(_SPLINES), 3)(at))
