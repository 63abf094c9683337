from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import signal, special

from mitooshi.models.rt.driver_scenario import (
    project_drivers,
    repeated_mobility_change,
    steady_mobility_change,
)
from mitooshi.models.rt.drivers import Drivers, fit_drivers
from mitooshi.models.rt.nowcast import renewal_rt
from mitooshi.models.simulate import simulate_epidemic

from tests.models.counts import ANCESTRAL, ministry_cases
from tests.support import reference_file

DAYS = np.arange(500)
DRIVERS = Drivers(
    mobility=-20 + 10 * np.sin(DAYS / 17),
    temperature=15 + 10 * np.sin(2 * np.pi * DAYS / 365),
    delta_share=special.expit((DAYS - 380) / 15),
    immunity=1 - 0.2 * special.expit((DAYS - 400) / 30),
)
SLOPES = [0.02, -0.005, 0.25]
LINEAR = SLOPES @ np.stack([DRIVERS.mobility + 20, DRIVERS.temperature - 15, DRIVERS.delta_share])
TRUE_RT = DRIVERS.immunity * np.exp(LINEAR)


def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize(
    ("form", "rt"), [("multiplicative", TRUE_RT), ("additive", DRIVERS.immunity * (1 + LINEAR))]
)
def test_each_form_recovers_its_coefficients(form, rt):
    fit = fit_drivers(rt, DRIVERS, form, rng())
    assert fit.terms == ("intercept", "mobility", "temperature", "delta_share")
    assert fit.coefficients.centre[1:] == pytest.approx(SLOPES, rel=0.02)
    assert fit.r_squared > 0.999


def test_intervals_hold_under_autocorrelated_noise():
    noise = signal.lfilter([0.04], [1, -0.92], rng().normal(size=(100, 500)))
    bands = [
        fit_drivers(TRUE_RT * np.exp(row), DRIVERS, "multiplicative", rng(), draws=200).coefficients
        for row in noise
    ]
    assert np.mean([(b.lower[1:] < SLOPES) & (b.upper[1:] > SLOPES) for b in bands]) > 0.85


def test_a_constant_driver_is_dropped_and_too_little_gives_no_fit():
    absent = replace(DRIVERS, delta_share=np.zeros(500))
    assert "delta_share" not in fit_drivers(TRUE_RT, absent, "additive", rng()).terms
    assert fit_drivers(TRUE_RT[:40], DRIVERS, "additive", rng()) is None
    twins = replace(DRIVERS, temperature=2 * DRIVERS.mobility)
    assert fit_drivers(TRUE_RT, twins, "additive", rng()) is None


def test_mobility_paths():
    assert steady_mobility_change(7, 3).tolist() == [1, 2, 3]
    assert repeated_mobility_change(2.0 * DAYS, 100, 3) == pytest.approx([2, 4, 6])


def scenario(change, drivers=DRIVERS):
    reports = simulate_epidemic(TRUE_RT, 2000.0, rng()).reports
    rt = renewal_rt(reports[:470], ANCESTRAL)
    fit = fit_drivers(np.where(rt.provisional, np.nan, rt.rt), drivers, "multiplicative", rng())
    return project_drivers(fit, drivers, change, reports[:470], ANCESTRAL, rng()), reports[470:498]


def test_the_true_mobility_path_gives_what_happened():
    found, happened = scenario(DRIVERS.mobility[470:498] - DRIVERS.mobility[463:470].mean())
    assert found.rt.centre == pytest.approx(TRUE_RT[470 - found.bridge_days : 498], abs=0.07)
    assert found.cases.lower.sum() < happened.sum() < found.cases.upper.sum()


def test_more_mobility_gives_more_cases():
    falling, flat, rising = (scenario(steady_mobility_change(x, 28))[0] for x in (-2, 0, 2))
    assert falling.cases.centre[-1] < flat.cases.centre[-1] < rising.cases.centre[-1]


def test_later_mobility_and_weather_change_nothing():
    later = np.where(DAYS >= 470, 99.0, 0.0)
    altered = replace(
        DRIVERS, mobility=DRIVERS.mobility + later, temperature=DRIVERS.temperature + later
    )
    first, second = (scenario(np.zeros(28), drivers)[0] for drivers in (DRIVERS, altered))
    np.testing.assert_array_equal(first.cases.upper, second.cases.upper)


def test_mobility_and_temperature_explain_about_a_third_of_tokyos_log_rt():
    cases = ministry_cases().Tokyo[:"2021-08-31"]
    names = (f"official/{year}_JP_Region_Mobility_Report.csv" for year in (2020, 2021))
    google = pd.concat(
        pd.read_csv(reference_file(n), index_col="date", parse_dates=True) for n in names
    )
    mobility = google[google.sub_region_1 == "Tokyo"].filter(like="retail").iloc[:, 0]
    path = reference_file("official/prefecture_capitals_2020-2021.csv")
    weather = pd.read_csv(path, index_col=0, parse_dates=True).query("Prefectures == 'Tokyo'")
    drivers = Drivers(
        *(x.reindex(cases.index).to_numpy(float) for x in (mobility, weather.iloc[:, 1]))
    )
    rt = renewal_rt(cases.to_numpy(), ANCESTRAL)
    fit = fit_drivers(np.where(rt.provisional, np.nan, rt.rt), drivers, "multiplicative", rng())
    assert fit.r_squared == pytest.approx(0.36, abs=0.04)
    assert fit.coefficients.lower[1] > 0
