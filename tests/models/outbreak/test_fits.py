import numpy as np
import pytest
from scipy import stats

from mitooshi.models.delays import censored_cdf
from mitooshi.models.outbreak.delay_fit import LONGEST_DELAY, DelayCounts, fit_delay
from mitooshi.models.outbreak.growth import fit_growth
from mitooshi.models.outbreak.severity import adjusted_share


@pytest.mark.parametrize(
    ("family", "peer"),
    [("gamma", stats.gamma(2.25, scale=8 / 3)), ("lognormal", stats.lognorm(0.6, scale=5))],
)
def test_whole_days_are_the_mean_over_the_time_of_day(family, peer):
    hours = (np.arange(2000) + 0.5) / 2000
    expected = peer.cdf(np.arange(30)[:, None] + hours).mean(axis=1)
    assert censored_cdf(peer.mean(), peer.std(), 29, family) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("share", [None, 0.3, 1.0])
def test_a_delay_is_recovered_where_its_plain_mean_runs_short(share):
    rng = np.random.default_rng(5)
    starts = np.log1p(rng.random(30_000) * np.expm1(0.15 * 25)) / 0.15
    ends = starts + rng.gamma(4, 2, len(starts))
    ended = (ends < 25) & (rng.random(len(starts)) < (share or 1))

    def by_days(days):
        return np.bincount(days, minlength=LONGEST_DELAY + 1).astype(float)

    delays, since = ends.astype(int) - starts.astype(int), 24 - starts.astype(int)
    waiting = share and by_days(since[~ended])
    counts = DelayCounts(by_days(delays[ended]), by_days(since[ended]), waiting)
    fit = fit_delay(counts, 14, all_end=share == 1)
    assert fit.plain_mean < 6.5
    assert fit.mean == pytest.approx(8, rel=0.04)
    assert fit.sd == pytest.approx(4, rel=0.08)
    assert fit.is_settled


@pytest.mark.parametrize("rate", [0.12, -0.08])
@pytest.mark.parametrize("days", [10, 21])
def test_growth_is_read_through_weekdays_gaps_and_late_reports(rate, days):
    reported = 1 - 0.6 ** np.arange(days, 0, -1)
    weekdays = np.resize([0.5, 1, 1.2, 1.2, 1.1, 1.2, 0.8], days)
    counts = np.round(5000 * np.exp(rate * np.arange(days)) * weekdays * reported)
    counts[4] = np.nan
    growth = fit_growth(counts, reported[None])
    assert growth.rate == pytest.approx(rate, abs=0.004)
    assert growth.lower < rate < growth.upper
    assert np.exp(growth.log_trend[-1]) == pytest.approx(5000 * np.exp(rate * (days - 1)), rel=0.1)


def test_a_share_has_the_profile_likelihoods_interval():
    share = adjusted_share(12, 500, np.array([80.0]))
    best = stats.binom.logpmf(12, 80, 0.15)
    drops = best - stats.binom.logpmf(12, 80, [share.lower, share.upper])
    assert drops == pytest.approx(stats.chi2.ppf(0.95, 1) / 2, abs=1e-3)
    assert (share.naive, share.estimate) == (0.024, 0.15)


def test_with_no_event_the_bound_is_clopper_and_pearsons():
    share = adjusted_share(0, 500, np.array([80.0]))
    assert np.isnan(share.estimate)
    assert (share.lower, share.upper) == (0, pytest.approx(1 - 0.025 ** (1 / 80), rel=1e-4))
