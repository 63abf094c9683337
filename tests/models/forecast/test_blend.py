"""The learned member, and its blend with the regressions."""

import datetime
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from mitooshi.models.forecast.backtest import backtest_forecasts
from mitooshi.models.forecast.ensemble import forecast_cases
from mitooshi.models.forecast.holidays import closure_shares
from mitooshi.models.forecast.learned import member, network
from mitooshi.models.forecast.learned.examples import Examples, Panel
from mitooshi.models.forecast.learned.simulation import simulated_reports
from mitooshi.models.forecast.learned.training import (
    Recipe,
    loss_slope,
    train_network,
    train_networks,
)
from mitooshi.models.forecast.peak import PEAK_TIMES, peak_outcomes
from mitooshi.models.forecast.predictors import _upper_quartile
from mitooshi.models.forecast.record import track_record
from mitooshi.models.forecast.scores import QUANTILE_LEVELS
from mitooshi.models.forecast.weeks import to_weeks

SUNDAY = datetime.date(2023, 1, 8)


def waves(regions=5, weeks=110, seed=0):
    """Bell-shaped waves every 40 weeks, which no training simulation makes."""
    rng = np.random.default_rng(seed)
    since_peak = (np.arange(weeks) + rng.integers(0, 3, (regions, 1))) % 40 - 20
    return 1.0 * rng.poisson(15 + 900 * np.exp(-0.5 * (since_peak / 4.5) ** 2))


def weekly(cases, **options):
    return forecast_cases(cases, step_days=7, **{"model": "blend"} | options)


def test_a_forecast_is_the_backtests_whatever_came_later():
    cases, options = waves(), {"step_days": 7, "start_date": SUNDAY, "model": "blend"}
    cases[1, 57:59] = np.nan
    options |= {"calendar": "japan", "japanese_sentinel": True}
    origins = [3, 51, 52, 58, 100]
    test = backtest_forecasts(cases, origins, **options)
    for at, origin in enumerate(origins):
        alone = forecast_cases(cases[:, : origin + 1], **options)
        np.testing.assert_array_equal(test.quantiles[at], alone.quantiles)
        np.testing.assert_array_equal(test.peak[at], alone.peak)


def test_the_learned_member_is_left_out_of_the_reports_that_it_learned():
    cases = waves()[:, :53]
    options = {"start_date": SUNDAY, "sites": np.full(cases.shape, 20.0)}
    in_2023 = options | {"sites": options["sites"][:, :-1]}
    plain = weekly(cases[:, :-1], model="regression", **in_2023)
    np.testing.assert_array_equal(weekly(cases[:, :-1], **in_2023).quantiles, plain.quantiles)
    assert "learned" in weekly(cases[:, :-1], japanese_sentinel=False, **in_2023).weights
    weights = weekly(cases, **options).weights
    assert weights["learned"] == pytest.approx(0.8)  # It has no record yet.
    assert sum(weights.values()) == pytest.approx(1)


def test_holidays_apply_only_where_asked():
    cases, christmas = waves()[:, :60], datetime.date(2025, 12, 21) - datetime.timedelta(weeks=59)
    undated = weekly(cases).quantiles
    np.testing.assert_array_equal(weekly(cases, start_date=christmas).quantiles, undated)
    closed = weekly(cases, start_date=christmas, calendar="japan").quantiles
    assert (closed[:, 1, 11] < 0.85 * undated[:, 1, 11]).all()


def test_closures_fall_on_their_dates():
    shares = closure_shares(datetime.date(2024, 12, 29), 35)
    found = {(int(a), int(b)): shares[a, b] for a, b in zip(*np.nonzero(shares), strict=True)}
    assert found == pytest.approx(
        {(0, 0): 1 / 6, (0, 1): 5 / 6, (1, 18): 2 / 3, (1, 19): 1 / 3, (2, 33): 1}
    )


def test_it_beats_the_regressions_on_a_first_wave_and_times_its_peak():
    cases = waves(12, 45)
    blend, plain = (
        backtest_forecasts(cases, range(11, 31), step_days=7, model=model)
        for model in ("blend", "regression")
    )
    assert track_record(blend).relative_wis[-1] < track_record(plain).relative_wis[-1]
    assert track_record(blend).coverage_95[-1] > 0.85
    passed = blend.peak[..., 0]
    assert np.nanmax(passed[:3]) < 0.2
    assert np.nanmin(passed[13:15]) > 0.8
    assert np.isnan(plain.peak).all()


@pytest.mark.parametrize("weeks", [12, 30, 120])
def test_level_counts_stay_level_and_have_no_peak(weeks):
    made = weekly(1.0 * np.random.default_rng(0).poisson(700, (1, weeks)))
    assert made.quantiles[0, :, 11] == pytest.approx(700, rel=0.1)
    assert np.isnan(made.peak).all()


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.lists(st.sampled_from([np.nan, -5, 0, 0, 1, 40, 1e7]), min_size=2, max_size=60),
    st.sampled_from([1, 7]),
)
def test_any_counts_give_ordered_quantiles_wherever_the_regressions_give_some(values, step_days):
    cases = np.reshape(values[: len(values) // 2 * 2], (2, -1))
    blend, plain = (
        forecast_cases(cases, step_days=step_days, model=model).quantiles
        for model in ("blend", "regression")
    )
    np.testing.assert_array_equal(np.isfinite(blend), np.isfinite(plain))
    assert not (np.diff(blend) < -1e-9 * blend[..., 1:]).any()
    assert not (blend < 0).any()


def test_an_unknown_model_is_refused():
    with pytest.raises(ValueError, match="model is one of"):
        weekly(waves(), model="newest")


def test_the_peak_is_the_highest_week_within_thirteen_of_the_origin():
    cases = 1.0 * np.random.default_rng(1).integers(0, 30, (3, 60))
    found = peak_outcomes(to_weeks(cases, 7))
    for region, week in np.ndindex(3, 47):
        first = max(week - 12, 0)
        ahead = first + cases[region, first : week + 14].argmax() - week
        assert found[region, week] == (ahead > 0) * 1 + (ahead > 4)
    assert np.isnan(found[:, 47:]).all()


def test_the_upper_quartile_is_that_of_the_last_three_years():
    level = np.random.default_rng(2).integers(0, 40, (2, 200)) / 7
    level[0, :5] = level[1, 90:99] = np.nan
    expected = pd.DataFrame(level.T).rolling(156, min_periods=1).quantile(0.75)
    np.testing.assert_allclose(_upper_quartile(level), expected.T)


def test_backpropagation_gives_the_slope_of_the_loss():
    rng = np.random.default_rng(3)
    batch = Examples(rng.normal(size=(8, 5)), rng.normal(size=(8, 4)), rng.integers(3, size=8))
    layers = [layer.astype(float) for layer in network.initial_layers([5, 7, 95], rng)]

    def loss():
        outputs = network.activations(layers, batch.inputs)[-1]
        missed = batch.changes[..., None] - outputs[:, :92].reshape(8, 4, 23)
        pinball = np.maximum(QUANTILE_LEVELS * missed, (QUANTILE_LEVELS - 1) * missed).mean()
        return (
            pinball - 0.05 * special.log_softmax(outputs[:, 92:], 1)[range(8), batch.peaks].mean()
        )

    values = network.activations(layers, batch.inputs)
    slopes = network.gradients(layers, values, loss_slope(values[-1], batch))
    for depth, at in ((0, (1, 2)), (0, (-1, 4)), (1, (3, 40)), (1, (-1, 93))):
        before = loss()
        layers[depth][at] += 1e-7
        assert (loss() - before) / 1e-7 == pytest.approx(slopes[depth][at], rel=1e-3)


def test_training_recovers_known_quantiles():
    rng = np.random.default_rng(4)
    inputs = rng.choice([-1, 1], (5000, 1)).astype(np.float32)
    changes = (inputs + 0.5 * rng.normal(size=(5000, 4))).astype(np.float32)
    layers = train_network(Examples(inputs, changes, np.full(5000, np.nan, np.float32)), 300, rng)
    found = network.activations(layers, np.ones((1, 1)))[-1][0, :23]
    assert found[2:-2] == pytest.approx(1 + 0.5 * special.ndtri(QUANTILE_LEVELS[2:-2]), abs=0.12)


def test_the_same_seed_trains_the_same_weights_in_the_shipped_shape():
    panels = [Panel(waves(), np.ones((5, 110)), SUNDAY)]

    def saved(seed):
        trained = train_networks(panels, np.random.default_rng(seed), [Recipe(3, 2, 0.5, 5)])
        member.save_networks(list(trained), file := io.BytesIO())
        return member.load_networks(io.BytesIO(file.getvalue()))[0]

    first, again, other = saved(0), saved(0), saved(1)
    assert all(map(np.array_equal, first, again))
    assert not np.array_equal(first[0], other[0])
    assert [layer.shape for layer in first] == [w.shape for w in member.shipped_networks()[0]]


def test_simulations_are_counts_that_come_in_waves():
    reports = simulated_reports(20, 4, 150, 0.5, np.random.default_rng(5))
    totals = reports.sum(axis=1)
    assert np.median(totals.max(axis=1) / (totals.min(axis=1) + 1)) > 10
    np.testing.assert_array_equal(reports, reports.round().clip(0))


def test_the_blend_keeps_its_released_numbers():
    made = weekly(waves()[:, :96], start_date=SUNDAY, calendar="japan")
    released = [604.214, 837.4269, 1143.665, 295.0162, 855.6911, 2220.299]
    assert made.quantiles[0, [0, 3]][:, [1, 11, 21]].ravel() == pytest.approx(released, rel=1e-5)
    assert dict(zip(PEAK_TIMES, made.peak[0], strict=True))["later"] == pytest.approx(
        0.387801, abs=1e-5
    )
