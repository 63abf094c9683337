"""A variant's share of all cases, from screening a sample of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Flags, Floats
from .projection import Band


@dataclass(frozen=True)
class VariantShare:
    """The variant's `share` and number of `cases` [period], NaN where nothing was tested."""

    share: Band
    cases: Band


def variant_share(tested: Floats, positive: Floats, cases: Floats) -> VariantShare:
    """positive/tested, with the exact 95% interval for a sample drawn from each period's `cases`.

    The interval holds every number of variant cases under which the positives would be in
    neither 2.5% tail of the hypergeometric distribution. Where `cases` is missing or fewer than
    were tested, it is the binomial one of Clopper and Pearson.
    """
    if np.any((positive < 0) | (positive > tested)):
        raise ValueError("positives must be between zero and the number tested")
    screened = (tested > 0) & ~np.isnan(positive)
    n, x = np.where(screened, np.round(tested), 1.0), np.where(screened, np.round(positive), 0.0)
    lower = np.where(x > 0, special.betaincinv(np.maximum(x, 1), n - x + 1, 0.025), 0.0)
    upper = np.where(x < n, special.betaincinv(x + 1, np.maximum(n - x, 1), 0.975), 1.0)
    finite = screened & (cases >= n)
    total = np.round(cases[finite])
    fewest, most = _hypergeometric_bounds(total, n[finite], x[finite])
    lower[finite], upper[finite] = fewest / total, most / total
    # Whole numbers of cases can leave the sample's own share just outside the bounds.
    ends = (x / n, np.minimum(lower, x / n), np.maximum(upper, x / n))
    shares = [np.where(screened, end, np.nan) for end in ends]
    known = np.where(cases >= 0, cases, np.nan)
    return VariantShare(Band(*shares), Band(*(share * known for share in shares)))


def _hypergeometric_bounds(total: Floats, n: Floats, x: Floats) -> tuple[Floats, Floats]:
    # Imported here because it takes longer than everything else in the package together.
    from scipy.stats import hypergeom

    def first(holds: Callable[[Floats], Flags]) -> Floats:
        """The least number of variant cases for which this holds, by bisection."""
        low, high = x.copy(), total - (n - x) + 1
        while (unsettled := low < high).any():
            middle = np.minimum((low + high) // 2, total)
            found = holds(middle)
            high = np.where(unsettled & found, middle, high)
            low = np.where(unsettled & ~found, middle + 1, low)
        return low

    fewest = first(lambda k: np.asarray(hypergeom.sf(x - 1, total, k, n) > 0.025))
    return fewest, first(lambda k: np.asarray(hypergeom.cdf(x, total, k, n) <= 0.025)) - 1
