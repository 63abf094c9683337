"""Log-linear growth of daily counts, with an interval that holds for a young outbreak.

y_t ~ Poisson(k_t exp(a + r t + weekday + noise + drift)), where k_t is the share reported so far.
The drift is a random walk: a chance excess of cases has offspring, so it never averages out. Its
daily variance is (1 + R/k)/(T² cases) for offspring dispersion k and generation time T. Neither is
known, so the three variances are averaged over a grid, each by its Laplace evidence.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..arrays import Floats

Z95 = 1.959964
FEWEST_DAYS, FEWEST_CASES = 10, 10
_FEWEST_COUNTED_DAYS = 6
_LEAST_REPORTED = 0.2
_NOISE_SDS, _WEEKDAY_SDS = (0.0, 0.05, 0.12, 0.25, 0.5, 1.0), (0.03, 0.4)
_DRIFTS = (0.04, 0.12, 0.35, 1.0)  # From Ebola's long generations to SARS's superspreading.
_MOST_STEPS = 40


@dataclass(frozen=True)
class Growth:
    """`log_trend` [day] is of complete counts, less the weekday and a single day's noise.

    `correlation` is between the errors of `rate` and of the last day's `log_trend`.
    """

    rate: float
    rate_sd: float
    log_trend: Floats
    log_trend_sd: Floats
    correlation: float

    @property
    def lower(self) -> float:
        return self.rate - Z95 * self.rate_sd

    @property
    def upper(self) -> float:
        return self.rate + Z95 * self.rate_sd


def fit_growth(counts: Floats, reported: Floats) -> Growth | None:
    """`counts` [day] may hold NaN. `reported` [draw, day] is the share of each that is in yet.

    None if too few days or cases are left to tell.
    """
    log_reported = np.log(np.maximum(reported, 1e-6))
    offset = log_reported.mean(axis=0)
    used = (counts >= 0) & (offset > np.log(_LEAST_REPORTED))
    if used.sum() < _FEWEST_COUNTED_DAYS or counts[used].sum() < FEWEST_CASES:
        return None
    y, days = counts[used], np.arange(len(counts))
    centred, among = days - days[used].mean(), np.ix_(used, used)
    level = np.log(y.sum() / np.exp(offset[used]).sum())
    prior_mean = level + offset[used]
    line = 9 + np.outer(centred, centred)  # Wide priors on the level and the rate.
    errors = (log_reported - offset)[:, used]
    observing, alone = errors.T @ errors / len(errors), np.eye(len(y))

    # A first fit says how many cases each day had, and so how far chance could move the trend.
    weights, _, _ = _laplace(y, prior_mean, (line[among] + observing + 0.1 * alone)[None])
    steps = 1 / np.maximum(np.exp(level + line[:, used] @ weights[0]), 1)
    walk = np.cumsum(steps)[np.minimum.outer(days, days)]
    same_weekday = np.subtract.outer(days, days)[among] % 7 == 0
    # Centred, so that the trend is that of an average day and not of a median one.
    weekdays = same_weekday - 1 / 7
    noise, weekday, drift = np.array(list(product(_NOISE_SDS, _WEEKDAY_SDS, _DRIFTS))).T[
        ..., None, None
    ]
    trend = line + drift * walk
    prior = trend[:, used][:, :, used] + observing + noise**2 * alone + weekday**2 * weekdays
    weights, total, evidence = _laplace(y, prior_mean, prior)

    # The rate, then the trend on each day: their covariances with the days that were counted.
    with_rate = np.broadcast_to(centred[used], (len(trend), 1, len(y)))
    across = np.concatenate([with_rate, trend[:, :, used]], axis=1)
    means = (across @ weights[..., None])[..., 0]
    solved = np.linalg.solve(total, across.swapaxes(1, 2)).swapaxes(1, 2)
    before = np.hstack([np.ones((len(trend), 1)), trend.diagonal(axis1=1, axis2=2)])
    variances = before - (across * solved).sum(axis=-1)
    together = centred[-1] - (across[:, 0] * solved[:, -1]).sum(axis=-1)

    chance = np.exp(evidence - evidence.max())
    chance /= chance.sum()
    mean = chance @ means
    apart = means - mean
    sds = np.sqrt(np.maximum(chance @ (variances + apart**2), 1e-12))
    covariance = chance @ (together + apart[:, 0] * apart[:, -1])
    log_trend = level + mean[1:]
    # Weekdays and noise multiply, so the mean count lies above the trend of the logarithms.
    log_trend += np.log(y.sum() / np.exp(log_trend + offset)[used].sum())
    correlation = np.clip(covariance / (sds[0] * sds[-1]), -1, 1)
    return Growth(float(mean[0]), float(sds[0]), log_trend, sds[1:], float(correlation))


def _laplace(y: Floats, mean: Floats, prior: Floats) -> tuple[Floats, Floats, Floats]:
    """Newton's method for Poisson counts whose logarithms have each `prior` [model, day, day].

    Returns α, with the mode at mean + prior α; prior + diag(1/μ); and the log evidence.
    """
    log_mean = np.tile(np.log(y + 0.5), (len(prior), 1))
    for _ in range(_MOST_STEPS):
        expected = np.exp(np.maximum(log_mean, -20))
        working = log_mean + y / expected - 1
        total = prior + np.eye(len(y)) / expected[:, None]
        weights = np.linalg.solve(total, (working - mean)[..., None])[..., 0]
        step = working - weights / expected - log_mean
        log_mean += np.minimum(step, 2)
        if (abs(step) * np.sqrt(expected)).max() < 1e-3:
            break
    fit = (y * log_mean - np.exp(log_mean) - weights * (log_mean - mean) / 2).sum(axis=1)
    volume = np.linalg.slogdet(total)[1] + np.log(expected).sum(axis=1)
    return weights, total, fit - volume / 2
