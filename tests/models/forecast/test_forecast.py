import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.models.forecast.ensemble import forecast_cases
from mitooshi.models.forecast.extensions import extend_rt
from mitooshi.models.forecast.predictors import Predictors
from mitooshi.models.forecast.weeks import to_weeks
from mitooshi.models.renewal import growth_to_r

from tests.models.counts import ANCESTRAL, awkward_counts, growing, waves, weekly

MEDIAN = 11


@given(awkward_counts, st.sampled_from([1, 7]))
def test_any_counts_give_ordered_quantiles_unless_the_last_weeks_are_unknown(cases, step_days):
    found = forecast_cases(cases[None], step_days=step_days, start_date=datetime.date(2024, 12, 1))
    if np.isnan(found.last_week[0]):
        assert np.isnan(found.quantiles).all()
        return
    for quantiles in (found.quantiles, *found.members.values()):
        assert np.isfinite(quantiles).all()
        assert (np.diff(quantiles, prepend=0) >= -1e-9).all()
    assert sum(found.weights.values()) == pytest.approx(1)


def test_no_cases_forecast_none_but_allow_a_few():
    quantiles = forecast_cases(np.zeros((3, 200))).quantiles
    assert quantiles[..., MEDIAN] == pytest.approx(0, abs=1e-9)
    assert ((quantiles[..., -1] > 0) & (quantiles[..., -1] < 10)).all()


@pytest.mark.parametrize("days", [4, 7, 10, 21])
def test_a_short_series_gets_a_wide_forecast_around_its_level(days):
    quantiles = forecast_cases(np.full((1, days), 100.0)).quantiles[0]
    assert quantiles[:, MEDIAN] == pytest.approx(700, rel=0.01)
    assert quantiles[3, -2] > 1400


@pytest.mark.parametrize("rate", [-0.02, 0.02])
def test_steady_growth_is_continued(rate):
    cases = growing(rate, 238, first=2e4, cycle=True)
    median = forecast_cases(cases[None, :-28]).quantiles[0, :, MEDIAN]
    assert median == pytest.approx(weekly(cases[-28:]), rel=0.1)


@pytest.mark.parametrize("fault", [np.nan, 0, -500, 9000])
def test_a_faulty_last_day_hardly_moves_the_forecast(fault):
    cases = waves()
    faulty = cases.copy()
    faulty[-1, -1] = fault * (cases[-1, -1] / 500)
    sound, found = (forecast_cases(x).quantiles[-1, :, MEDIAN] for x in (cases, faulty))
    assert found == pytest.approx(sound, rel=0.1)


def test_a_stale_region_gets_a_wider_forecast_and_then_none():
    cases = np.tile(weekly(waves())[-1], (3, 1))
    cases[1, -2:] = cases[2, -5:] = np.nan
    found = forecast_cases(cases, step_days=7)
    width = found.quantiles[:, 0, -2] / found.quantiles[:, 0, 1]
    assert width[1] > width[0]
    np.testing.assert_array_equal(found.stale_weeks, [0, 2, np.nan])
    assert np.isnan(found.quantiles[2]).all()


def test_a_cut_in_sites_is_no_fall():
    sites = np.array([[400.0] * 39 + [200.0]])
    found = forecast_cases(10 * sites, step_days=7, sites=sites)
    assert found.quantiles[0, :, MEDIAN] == pytest.approx(10, rel=0.01)
    extended = extend_rt(10 * sites, ANCESTRAL, step_days=7, sites=sites)
    assert extended["rt_ensemble"].quantiles[0, :, MEDIAN] == pytest.approx(10, rel=0.02)


def test_sums_and_regions_with_no_data_yet_teach_nothing():
    cases = waves()
    more = np.vstack([cases, np.full(cases.shape[1], np.nan), cases.sum(axis=0)])
    found = forecast_cases(more, pooled=np.arange(10) < 9)
    np.testing.assert_allclose(found.quantiles[:8], forecast_cases(cases).quantiles, rtol=1e-9)


def test_new_year_falls_in_the_right_weeks():
    predictors = Predictors(to_weeks(np.ones((1, 4)), 7), datetime.date(2024, 12, 22))
    columns = predictors.matrix(("new_year_before", "new_year", "new_year_ahead"), 1)[:, 0].T
    assert 6 * columns == pytest.approx(np.array([[0, 0, 1, 5], [0, 1, 5, 0], [1, 5, 0, 0]]))


def test_a_yearly_pattern_moves_weight_to_the_seasonal_member():
    year = np.exp(np.random.default_rng(0).normal(6, 0.3, 52))
    found = forecast_cases(np.tile(year, (5, 4)), step_days=7)
    assert (found.weights["season"] > 0.9).all()


def test_every_rule_continues_steady_growth_with_its_weekly_cycle():
    cases = growing(0.03, 168, cycle=True)
    for extension in extend_rt(cases[:140], ANCESTRAL).values():
        r = growth_to_r(0.03, ANCESTRAL.serial_interval_pmf)
        assert extension.rt.centre == pytest.approx(np.full(42, r), abs=0.03)
        assert extension.cases.centre == pytest.approx(cases[140:], rel=0.15)
        assert ((extension.cases.lower < cases[140:]) & (cases[140:] < extension.cases.upper)).all()


def test_the_rules_differ_as_named_when_rt_is_rising():
    found = extend_rt(1000 * np.exp(0.0003 * (np.arange(140) - 60) ** 2), ANCESTRAL)
    change = {name: np.diff(extension.rt.centre) for name, extension in found.items()}
    assert change["rt_constant"] == pytest.approx(0)
    assert (change["rt_linear"] > 0).all()
    assert (change["rt_autoregressive"] <= 0).all()


@given(awkward_counts, st.sampled_from([1, 7]))
def test_extensions_survive_any_counts(cases, step_days):
    for extension in extend_rt(cases, ANCESTRAL, step_days=step_days).values():
        assert not (np.diff(extension.quantiles, prepend=0) < 0).any()
        assert np.isfinite(extension.quantiles).all() or not (cases[-4:] >= 0).any()
