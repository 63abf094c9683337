"""What all four methods must do, and the faults that users report of other tools."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.models.pathogens import PATHOGENS
from mitooshi.models.renewal import growth_to_r
from mitooshi.models.rt.cori import cori_rt
from mitooshi.models.rt.estimate import Withheld
from mitooshi.models.rt.infectiousness import infectiousness_rt
from mitooshi.models.rt.nowcast import renewal_rt
from mitooshi.models.rt.ratio import ratio_rt
from mitooshi.models.simulate import simulate_epidemic

from tests.models.counts import awkward_counts, growing, waves, weekly

DELAYS = PATHOGENS["delta"]
METHODS = {
    "renewal": lambda cases, **more: renewal_rt(cases, DELAYS, **more),
    "infectiousness": lambda cases, **more: infectiousness_rt(
        cases, DELAYS, by_onset=False, **more
    ),
    "cori": lambda cases, **more: cori_rt(cases, 4.1, 2.8, **more),
    "ratio": lambda cases, **more: ratio_rt(cases, 4.1, **more),
}
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
by_infection_day = pytest.mark.parametrize("name", ["renewal", "infectiousness"])


def numbers(estimate):
    given_ = estimate.rt[~np.isnan(estimate.rt)]
    assert len(given_) > 0
    return given_


@every_method
@pytest.mark.parametrize("step_days", [1, 7])
def test_a_step_in_r_is_followed(method, step_days):
    rt = np.where(np.arange(154) < 70, 1.25, 0.8)
    reports = simulate_epidemic(rt, 300.0, np.random.default_rng(3), delays=DELAYS).reports
    found = method(weekly(reports) if step_days == 7 else reports, step_days=step_days).rt
    daily = np.repeat(found, 154 // len(found))
    assert np.nanmean(daily[35:60]) == pytest.approx(1.25, abs=0.06)
    assert np.nanmean(daily[100:135]) == pytest.approx(0.8, abs=0.06)


@every_method
def test_weekly_totals_give_the_rt_of_the_daily_counts(method):
    cases = growing(0.03)
    from_weeks = np.median(numbers(method(weekly(cases), step_days=7)))
    assert from_weeks == pytest.approx(np.median(numbers(method(cases))), abs=0.005)


@every_method
def test_a_weeks_total_entered_on_one_day_is_no_outbreak(method):
    cases = np.resize([0, 0, 0, 0, 0, 0, 700.0], 140)
    assert numbers(method(cases)) == pytest.approx(1, abs=0.1)


@every_method
@pytest.mark.parametrize("before", [[], [0.0] * 40, [100.0] * 50 + [0.0] * 30], ids=len)
def test_no_huge_rt_at_the_start_or_after_zeros(method, before):
    found = method(np.array(before + [100.0] * 70))
    assert np.nanmax(found.rt) < 1.25
    assert found.rt[-20] == pytest.approx(1, abs=0.02)


@every_method
def test_no_huge_rt_when_a_trickle_becomes_a_flood(method):
    assert np.nanmax(method(np.array([2.0] * 50 + [300.0] * 50)).rt) <= 4.5


@every_method
def test_no_number_without_cases(method):
    found = method(np.array([100.0] * 50 + [0.0] * 70))
    assert np.isnan(found.rt[62:]).all()
    assert (found.withheld[62:100] == Withheld.TOO_FEW).all()
    assert np.isnan(method(np.zeros(60)).rt).all()


@every_method
@pytest.mark.parametrize("days", range(84, 91))
def test_no_false_fall_over_the_last_days_on_any_weekday(method, days):
    found = numbers(method(growing(0.06, days, cycle=True)))
    expected = float(growth_to_r(0.06, DELAYS.serial_interval_pmf))
    assert found[-14:] == pytest.approx(expected, abs=0.06)


@by_infection_day
def test_closing_zeros_are_no_fall(name):
    cases = np.array([500.0] * 90 + [0.0] * 3)
    assert numbers(METHODS[name](cases)) == pytest.approx(1, abs=0.03)


@by_infection_day
@pytest.mark.parametrize(
    "fault",
    [[0, 0, 0, 800], [2000], [-400], [40, 360]],
    ids=["closed", "backlog", "cut", "holiday"],
)
@pytest.mark.parametrize("day", [90, 136])
def test_no_spike_from_a_fault_of_reporting(name, fault, day):
    cases = growing(0.0)
    cases[day : day + len(fault)] = fault
    found = METHODS[name](cases)
    assert np.nanmax(np.abs(found.rt - 1)[~found.provisional]) < 0.1
    assert not ((found.lower > 1) | (found.upper < 1))[found.provisional].any()


@every_method
def test_missing_days_are_not_zeros(method):
    cases = growing(0.0, cycle=True)
    cases[60:64] = cases[100] = np.nan
    assert numbers(method(cases)) == pytest.approx(1, abs=0.06)


@every_method
def test_a_long_gap_gives_no_number_and_says_why(method):
    cases = growing(0.0)
    cases[50:90] = np.nan
    assert (method(cases).withheld[56:70] == Withheld.MISSING_DAYS).all()


@every_method
@given(cases=awkward_counts, step_days=st.sampled_from([1, 7]))
def test_every_day_has_an_ordered_interval_or_a_reason(method, cases, step_days):
    original = cases.copy()
    found = method(cases, step_days=step_days)
    given_ = found.withheld == Withheld.NO
    for values in (found.rt, found.lower, found.upper):
        assert (np.isfinite(values) == given_).all()
    assert ((found.lower > 0) & (found.lower <= found.rt) & (found.rt <= found.upper))[given_].all()
    np.testing.assert_array_equal(cases, original)


@pytest.mark.parametrize("name", ["cori", "ratio"])
@pytest.mark.parametrize("step_days", [1, 7])
@given(future=awkward_counts)
def test_later_counts_change_nothing(name, step_days, future):
    past = waves(2, 60)[1]
    past[40] = -30
    alone = METHODS[name](past, step_days=step_days)
    longer = METHODS[name](np.concatenate([past, future]), step_days=step_days)
    for field, values in vars(alone).items():
        np.testing.assert_allclose(getattr(longer, field)[:60], values, rtol=1e-9)


@pytest.mark.parametrize("name", ["renewal", "cori", "ratio"])
def test_a_region_gets_the_same_numbers_among_others(name):
    cases = waves(6, 140)
    cases[4, 80] = -50
    together, alone = METHODS[name](cases.reshape(2, 3, -1)), METHODS[name](cases[4])
    np.testing.assert_allclose(together.upper[1, 1], alone.upper, rtol=1e-7)
