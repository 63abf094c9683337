"""How fast a variant grows, in its own cases and as a share of all.

`days` [period] are the middles of the screening periods, counted from any one day.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..arrays import Flags, Floats
from ..renewal import growth_to_r
from .estimate import MINIMUM_CASES, Z_95
from .projection import Band


@dataclass(frozen=True)
class Interval:
    """An estimate with the ends of its 95% interval."""

    value: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Line:
    """intercept + slope × (day − centre), with the covariance of the two.

    That includes `dispersion`: how many times more the counts vary than sampling explains.
    """

    centre: float
    coefficients: Floats
    covariance: Floats
    dispersion: float

    @property
    def slope(self) -> Floats:
        """The estimate, then the lower and upper ends."""
        margin = Z_95 * np.sqrt(self.covariance[1, 1])
        return np.asarray(self.coefficients[1] + margin * np.array([0, -1, 1]))

    def at(self, days: Floats) -> Floats:
        """The line, then its lower and upper ends, on the first axis."""
        design = np.stack([np.ones(len(days)), days - self.centre], axis=1)
        sd = np.sqrt(((design @ self.covariance) * design).sum(axis=1))
        return np.asarray(design @ self.coefficients + Z_95 * np.outer([0, -1, 1], sd))


@dataclass(frozen=True)
class VariantGrowth:
    """The daily growth `rate` of the variant's cases, and its `r`, from the periods `used`.

    `poisson_r` has the narrower interval that ignores clusters, for comparing with publications.
    """

    rate: Interval
    r: Interval
    poisson_r: Interval
    used: Flags
    line: Line

    def cases_at(self, days: Floats) -> Band:
        """The fitted cases of a period with its middle on each of these days."""
        return Band(*np.exp(self.line.at(days)))


@dataclass(frozen=True)
class Takeover:
    """A logistic curve of the variant's share, from the periods `used`.

    `rate` is the daily growth of its odds. `advantage` is its R over that of the rest, when the
    rest are steady and share its serial interval. `day_50` and `day_90` are when it reaches those
    shares, None unless it is clearly rising.
    """

    rate: Interval
    advantage: Interval
    day_50: Interval | None
    day_90: Interval | None
    used: Flags
    line: Line

    def share_at(self, days: Floats) -> Band:
        return Band(*special.expit(self.line.at(days)))


def variant_growth(
    days: Floats, tested: Floats, positive: Floats, cases: Floats, serial_interval_pmf: Floats
) -> VariantGrowth | None:
    """Fit log E positive = a + r day + log(tested/cases), quasi-Poisson; R = 1/Σ g_τ e^(−rτ).

    Growth is taken as exponential throughout, so pass only the periods of one phase. None where
    there is too little to fit.
    """
    used = (tested > 0) & (cases > 0) & ~np.isnan(positive)
    line = _fit_line(days[used], positive[used], tested[used] / cases[used], binomial=False)
    if line is None:
        return None
    poisson = replace(line, covariance=line.covariance / line.dispersion, dispersion=1.0)
    r, poisson_r = (
        Interval(*growth_to_r(fit.slope, serial_interval_pmf).tolist()) for fit in (line, poisson)
    )
    return VariantGrowth(Interval(*line.slope.tolist()), r, poisson_r, used, line)


def variant_takeover(
    days: Floats, tested: Floats, positive: Floats, serial_interval_pmf: Floats
) -> Takeover | None:
    """Fit logit(share) = a + s day, quasi-binomial. None where there is too little to fit.

    Screening tests fail on some samples, so shares level off short of 100%. The periods after a
    rising variant first passes 90% are therefore left out.
    """
    used = (tested > 0) & ~np.isnan(positive)
    share = positive / np.where(tested >= MINIMUM_CASES, tested, np.nan)
    passed = (share >= 0.9) & (np.cumsum(share < 0.5) > 0)
    used &= np.cumsum(passed) - passed == 0
    line = _fit_line(days[used], positive[used], tested[used], binomial=True)
    if line is None:
        return None
    advantage = Interval(*growth_to_r(line.slope, serial_interval_pmf).tolist())
    day_50, day_90 = (_day_reaching(line, share) for share in (0.5, 0.9))
    return Takeover(Interval(*line.slope.tolist()), advantage, day_50, day_90, used, line)


def _day_reaching(line: Line, share: float) -> Interval | None:
    """Where the line and its band cross this share (Fieller's interval)."""
    if line.slope[1] <= 0:
        return None
    height, slope = line.coefficients - [special.logit(share), 0]
    c = np.outer([height, slope], [height, slope]) - Z_95**2 * line.covariance
    ends = np.sort(np.roots([c[1, 1], 2 * c[0, 1], c[0, 0]]).real) + line.centre
    return Interval(float(line.centre - height / slope), *ends.tolist())


def _fit_line(days: Floats, positive: Floats, exposure: Floats, *, binomial: bool) -> Line | None:
    """Newton's method. The covariance grows with the Pearson dispersion, and never shrinks."""
    informative = (positive > 0) & (positive < exposure if binomial else True)
    negatives = (exposure - positive).sum() if binomial else np.inf
    # With under two such periods the likelihood may have no maximum.
    if len(days) < 3 or len(set(days[informative])) < 2:
        return None
    if min(positive.sum(), negatives) < MINIMUM_CASES:
        return None
    centre = float(np.average(days, weights=positive))
    design = np.stack([np.ones(len(days)), days - centre], axis=1)
    overall = positive.sum() / exposure.sum()
    coefficients = np.array([special.logit(overall) if binomial else np.log(overall), 0.0])
    for _ in range(200):
        line = design @ coefficients
        mean = exposure * (special.expit(line) if binomial else np.exp(line))
        variance = np.maximum(mean * (special.expit(-line) if binomial else 1), 1e-12)
        information = design.T * variance @ design
        step = np.linalg.solve(information, design.T @ (positive - mean))
        largest = np.abs(design @ step).max()
        if largest < 1e-9:
            pearson = float(((positive - mean) ** 2 / variance).sum())
            dispersion = max(pearson / (len(days) - 2), 1.0)
            return Line(centre, coefficients, np.linalg.inv(information) * dispersion, dispersion)
        coefficients += step / max(largest / 2, 1.0)
    return None
