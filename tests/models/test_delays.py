import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from benchmarks.r_programs import r_numbers
from mitooshi.models.delays import (
    Gamma,
    LogNormal,
    Weibull,
    discretise,
    epiestim_serial_interval_pmf,
    lag_quantile,
    mean_lag,
)
from mitooshi.models.pathogens import PATHOGENS

from tests.support import program


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (Weibull(2.305, 5.452), stats.weibull_min(2.305, scale=5.452)),
        (Gamma(2.0, 3.0), stats.gamma(2.0, scale=3.0)),
        (LogNormal(1.519, 0.615), stats.lognorm(0.615, scale=np.exp(1.519))),
    ],
)
def test_distributions_agree_with_scipy(ours, theirs):
    days = np.linspace(-2, 40, 85)
    assert ours.cdf(days) == pytest.approx(theirs.cdf(days))
    assert (ours.mean, ours.sd) == pytest.approx((theirs.mean(), theirs.std()))


@given(st.sampled_from([Weibull, Gamma, LogNormal]), st.floats(1.5, 30), st.floats(0.5, 15))
def test_moments_survive_the_round_trip(family, mean, sd):
    distribution = family.from_moments(mean, sd)
    assert (distribution.mean, distribution.sd) == pytest.approx((mean, sd), rel=1e-6)


@pytest.mark.parametrize(("offset", "added"), [(0, 0.5), (0.5, 0), (1, -0.5)])
def test_the_offset_moves_the_mean(offset, added):
    pmf = discretise(Gamma.from_moments(6, 2), offset=offset)
    assert pmf.sum() == pytest.approx(1)
    assert mean_lag(pmf) == pytest.approx(6 + added, abs=0.005)


def test_a_pmf_is_the_difference_of_the_cdf_between_its_limits():
    passed = stats.gamma(2, scale=2).cdf(np.arange(1, 6))
    expected = [0, 0, *(np.diff(passed) / (passed[-1] - passed[0]))]
    assert discretise(Gamma(2, 2), first_lag=2, last_lag=5) == pytest.approx(expected)


def test_lag_quantile():
    assert [lag_quantile(np.array([0, 0.4, 0.4, 0.2]), q) for q in (0.3, 0.5, 1)] == [1, 2, 3]


def test_epiestims_discretisation_is_reproduced():
    program("Rscript")
    theirs = r_numbers("", "EpiEstim::discr_si(0:40, 4.8, 2.3)")
    assert epiestim_serial_interval_pmf(4.8, 2.3, 40) == pytest.approx(theirs, abs=1e-12)


@pytest.mark.parametrize("name", PATHOGENS)
def test_only_the_ancestral_delays_gain_half_a_day(name):
    delays, added = PATHOGENS[name], 0.5 * (name == "ancestral")
    assert delays.serial_interval_pmf[0] == 0
    means = mean_lag(delays.serial_interval_pmf), mean_lag(delays.incubation_pmf)
    expected = delays.serial_interval.mean + added, delays.incubation.mean + added
    assert means == pytest.approx(expected, abs=0.01)
    total = delays.incubation.mean + delays.onset_to_report.mean + 2 * added
    assert mean_lag(delays.infection_to_report_pmf) == pytest.approx(total, abs=0.05)


@given(st.sampled_from(list(PATHOGENS)), st.floats(1.5, 30), st.floats(0.5, 15))
def test_any_serial_interval_in_range_gives_a_pmf(name, mean, sd):
    pmf = PATHOGENS[name].with_serial_interval(mean, sd).serial_interval_pmf
    assert pmf[0] == 0
    assert pmf.min() >= 0
    assert pmf.sum() == pytest.approx(1)
