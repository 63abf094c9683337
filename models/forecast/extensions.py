"""The advisory board slides' forecast: extend Rt by a simple rule, then run the renewal equation.

The slides name the rules (constant, linear, autoregressive and their ensemble) without formulas,
so those here are our reading.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from ..arrays import Floats
from ..pathogens import Delays
from ..renewal import convolve, lagged
from ..rt.estimate import Z_95
from ..rt.projection import Band, Launch, launch_from
from .scores import QUANTILE_LEVELS
from .weeks import HORIZONS, PSEUDO_CASES

_TREND_DAYS = 14
_RT_RANGE = (0.1, 5.0)
# Until there is a record, log Rt is taken to wander by this much in a day, as a random walk.
_PRIOR_DAILY_SD = 0.04
_PRIOR_DAYS = 14


@dataclass(frozen=True)
class Extension:
    """One rule's forecast.

    `rt` [..., day] runs from the first provisional day to the 28th after the last count, and is
    NaN where there are too few cases for an Rt. `cases` [..., day] are the reports of those 28
    days, and `quantiles` [..., horizon, level] their weekly totals. Bands are 95%.
    """

    rt: Band
    cases: Band
    quantiles: Floats


def extend_rt(
    cases: Floats, delays: Delays, *, step_days: int = 1, sites: Floats | None = None
) -> dict[str, Extension]:
    """Forecast from `cases` [..., step] by each rule, and by their mean on the log scale.

    The keys are `rt_constant`, `rt_linear`, `rt_autoregressive` and `rt_ensemble`. A rule's band
    is as wide as its own errors from each earlier day of the last months. With `sites`
    [..., step], counts are first brought to the latest number of sites, and results are per site.
    """
    latest_sites = np.ones((*cases.shape[:-1], 1))
    if sites is not None:
        sites = np.where(sites > 0, sites, np.nan)
        from_end = np.argmax(~np.isnan(sites[..., ::-1]), axis=-1, keepdims=True)
        latest_sites = np.take_along_axis(sites, -1 - from_end, axis=-1)
        cases = cases / sites * latest_sites
    launch = launch_from(cases, delays, step_days=step_days, days=7 * len(HORIZONS))
    history = np.log(np.clip(launch.rt, *_RT_RANGE))
    leads = np.arange(1.0, launch.bridge_days + 7 * len(HORIZONS) + 1)
    paths = {}
    for name, rule in _RULES.items():
        predicted = np.log(np.clip(rule(history, leads), *_RT_RANGE))
        variance = _error_variance(history, predicted) + launch.log_rt_variance[..., None]
        paths[name] = (predicted[..., -1, :], np.sqrt(variance))
    centre, sd = np.mean(list(paths.values()), axis=0)
    paths["rt_ensemble"] = (centre, sd)
    return {name: _run(launch, *path, latest_sites[..., None]) for name, path in paths.items()}


# Each rule takes log Rt [..., day], and gives Rt [..., day, lead] as extended from every day.
def _constant(history: Floats, leads: Floats) -> Floats:
    return np.exp(history)[..., None] * np.ones(len(leads))


def _linear(history: Floats, leads: Floats) -> Floats:
    """The last Rt, continued at the least-squares slope of the last two weeks."""
    rt = np.exp(history)
    days = np.arange(_TREND_DAYS)[::-1] - (_TREND_DAYS - 1) / 2
    slope = convolve(rt, days / (days @ days))
    slope[..., : _TREND_DAYS - 1] = 0.0
    return np.asarray(rt[..., None] + slope[..., None] * leads)


def _autoregressive(history: Floats, leads: Floats) -> Floats:
    """log R_(t+d) = m + φ^(d/7) (log R_t − m), with the mean m and weekly correlation φ so far.

    The lag is a week because smoothing leaves neighbouring days almost equal.
    """
    mean = np.cumsum(history, axis=-1) / np.arange(1, history.shape[-1] + 1)
    excess = history - mean
    before = lagged(excess, 7, fill=0.0)
    products, squares = (np.cumsum(x * before, axis=-1) for x in (excess, before))
    persistence = np.clip((products + 0.01) / (squares + 0.02), 0.0, 1.0)
    left = persistence[..., None] ** (leads / 7)
    return np.asarray(np.exp(mean[..., None] + excess[..., None] * left))


_RULES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "rt_constant": _constant,
    "rt_linear": _linear,
    "rt_autoregressive": _autoregressive,
}


def _error_variance(history: Floats, predicted: Floats) -> Floats:
    """The mean squared error [..., lead] of the predictions whose outcome is in `history`."""
    leads = predicted.shape[-1]
    padded = np.concatenate([history, np.full((*history.shape[:-1], leads), np.nan)], axis=-1)
    squares = (sliding_window_view(padded[..., 1:], leads, axis=-1) - predicted) ** 2
    prior = _PRIOR_DAYS * _PRIOR_DAILY_SD**2 * np.arange(1, leads + 1)
    count = (~np.isnan(squares)).sum(axis=-2)
    return np.asarray((np.nansum(squares, axis=-2) + prior) / (count + _PRIOR_DAYS))


def _run(launch: Launch, log_rt: Floats, sd: Floats, sites: Floats) -> Extension:
    """Carry Rt one sd either way through to reports, and add the noise of counting."""
    sides = np.array([-1.0, 0.0, 1.0]).reshape(3, *[1] * log_rt.ndim)
    daily = launch.reports(np.exp(log_rt + sides * sd))
    weekly = daily.reshape(*daily.shape[:-1], len(HORIZONS), 7).sum(axis=-1)
    band = np.array([0.0, -Z_95, Z_95])
    rt = np.where(
        launch.has_rt[..., None, None], np.exp(log_rt[..., None] + sd[..., None] * band), np.nan
    )
    return Extension(
        rt=Band(*np.moveaxis(rt, -1, 0)),
        cases=Band(*np.moveaxis(_at_scores(daily, launch.overdispersion(1), band) / sites, -1, 0)),
        quantiles=_at_scores(weekly, launch.overdispersion(7), special.ndtri(QUANTILE_LEVELS))
        / sites,
    )


def _at_scores(expected: Floats, overdispersion: Floats, scores: Floats) -> Floats:
    """Counts at these normal scores, from low, central and high paths on the first axis."""
    low, centre, high = np.log(expected + PSEUDO_CASES)
    mean = expected[1]
    counting = (mean + overdispersion[..., None] * mean**2) / (mean + PSEUDO_CASES) ** 2
    reach = np.where(scores < 0, (centre - low)[..., None], (high - centre)[..., None])
    level = centre[..., None] + scores * np.sqrt(reach**2 + np.log1p(counting)[..., None])
    return np.asarray(np.maximum(np.exp(level) - PSEUDO_CASES, 0.0))
