from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.models.omicron import TOKYO, project
from mitooshi.models.omicron.refit import (
    History,
    brn_for_spread,
    from_this_week,
    refit,
    season_offset,
)

WEEKS = 60


def history(**changes):
    """A simulated epidemic with known rates."""
    cases = 700 * np.exp(np.sin(np.arange(WEEKS) / 5))
    active, severe, hospital, rows = 0, 0, 0, []
    for new in cases:
        deaths = 0.003 * active
        severe = severe * 5 / 12 + 0.008 * active - deaths
        hospital = hospital * 0.3 + 0.06 * active
        active += new - 7 / 12 * active - deaths
        rows.append((deaths, severe, hospital))
    deaths, severe, hospital = np.array(rows).T
    patients = {"severe": severe[-18:], "hospitalised": hospital[-18:]}
    made = History(date(2021, 9, 12), 1e6, cases, deaths, np.zeros((3, WEEKS)), patients, {})
    return replace(made, **changes)


def test_it_recovers_simulated_rates():
    fit = refit(made := history(), 0.85, 0.8)
    place = fit.place
    rates = (place.death_rate, place.severe.entry_rate, place.hospitalised.entry_rate)
    assert rates == pytest.approx((0.003, 0.008, 0.06))
    assert fit.fitted["severe"] == pytest.approx(made.patients["severe"][1:])
    assert place.susceptible + place.active + place.recovered + place.dead == pytest.approx(1e6)
    assert 1 - place.contacts_per_output * place.output_loss == pytest.approx(0.85)
    assert place.shock == 0


@given(st.lists(st.sampled_from([0.0, 0.0, 1.0, 5000.0]), min_size=WEEKS, max_size=WEEKS))
def test_weeks_with_no_deaths_or_too_many_do_not_break_it(deaths):
    deaths[-6:] = [0.0] * 6
    place = refit(history(deaths=np.array(deaths)), 0.85, 0.85).place
    projection = project(place=place, rule=None, weeks=15)
    assert (projection.severe >= 0).all()
    assert (projection.deaths_per_day >= 0).all()


def test_doses_to_come_follow_the_authors_pattern():
    doses = np.zeros((3, WEEKS))
    doses[0, -3:], doses[1, -2:] = (14_497, 6_893, 3_567), (19_069, 8_230)
    doses[1, -31] = 1000  # Thirty weeks before the last.
    place = refit(history(doses=doses), 0.85, 0.85).place
    assert place.doses_taking_effect[:2] == TOKYO.doses_taking_effect[:2]
    assert place.doses_taking_effect[2][:8] == (0, 0, 0, 0, 0, 0, 1000, 0)
    doses[2, -10] = 400
    assert refit(history(doses=doses), 0.85, 0.85).place.doses_taking_effect[2][6] == 600


def test_the_season_peaks_in_january_from_any_start():
    assert season_offset(TOKYO.last_day) == TOKYO.season_offset
    place = replace(TOKYO, season_offset=season_offset(date(2021, 9, 12)))
    assert max(range(1, 53), key=place.season) == 14 + 4


@given(st.floats(0.5, 3), st.floats(0, 0.9))
def test_a_typed_in_start_keeps_its_growth(growth, immune):
    patients, beds = {"severe": 10, "hospitalised": 200}, {"severe": 1, "hospitalised": 1}
    fit = from_this_week(date(2026, 1, 4), 1e9, immune, (700 / growth, 700), patients, beds)
    brn = brn_for_spread(fit.place, fit.recent_spread)
    projection = project(place=fit.place, delta_brn=brn, omicron_seed=0, rule=None, weeks=3)
    steady = growth ** np.arange(1, 4)
    assert projection.cases_per_day == pytest.approx(100 * steady, rel=0.005)
    assert projection.severe == pytest.approx(10 * steady, rel=0.005)
    assert projection.hospitalised == pytest.approx(200 * steady, rel=0.005)
