from dataclasses import fields

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.models.delays import gamma_pmfs
from mitooshi.models.outbreak import transmission
from mitooshi.models.outbreak.projection import project
from mitooshi.models.outbreak.scenario import AGE_PROFILES, Assumptions, Setting, by_age

from tests.models.outbreak.agents import play

PEOPLE = np.array([24_000, 32_000, 42_000, 52_000])
PLAIN = {
    **dict.fromkeys((at.name for at in fields(Assumptions)), 0.0),
    **dict.fromkeys(("trigger_on", "waning_days", "variant_day"), np.nan),
    **{"r0": 1.8, "generation_mean": 5.0, "generation_sd": 2.5, "ascertainment": 0.6},
    **{"admission_share": 0.2, "fatality": 0.05, "stay_days": 9.0, "variant_brn": 1.0},
}


def run(seed=10.0, days=400, setting=(), **changes):
    values = PLAIN | {"infected": seed / PEOPLE.sum()} | changes
    arrays = {name: np.array([value], float) for name, value in values.items()}
    pmfs = (gamma_pmfs(*moments)[0] for moments in ((6, 3), (8, 4), (18, 8)))
    place = Setting(PEOPLE * 1.0, np.full(days + 1, 300.0), *pmfs, **dict(setting))
    return *project(Assumptions(**arrays | {"history": np.array([[seed]])}), place), place


def test_it_agrees_with_people_simulated_one_by_one(monkeypatch):
    """With measures, a vaccine, waning and a variant, which comes in numbers that tame chance."""
    monkeypatch.setattr(transmission, "VARIANT_ARRIVALS", 1500.0)
    at = {
        **{"measure_start": 20, "measure_days": 30, "measure_cut": 0.35, "waning_days": 250},
        **{"vaccine_start": 30, "doses_per_day": 1200, "uptake": 0.7, "ve": 0.6, "ve_severe": 0.5},
        **{"variant_day": 110, "variant_brn": 1.4, "variant_escape": 0.4, "variant_severity": 1.5},
    }
    curves, first, setting = run(1000.0, 200, **at)
    days = np.arange(201)
    doses, dosed = 1200 * np.maximum(days - 29, 0.0), np.zeros((201, 4))
    for age in (3, 2, 1, 0):
        dosed[:, age] = np.minimum(doses / PEOPLE[age], 0.7)
        doses -= dosed[:, age] * PEOPLE[age]
    given = {"seed": 1000, "arrivals": 1500, "cut": 0.35 * ((days >= 20) & (days < 50))}
    rng = np.random.default_rng(3)
    plays = [
        play(PEOPLE, setting.mixing[0], 200, rng, dosed=dosed, **given, **PLAIN | at) for _ in "abc"
    ]
    mean = {name: np.mean([each[name] for each in plays], axis=0) for name in plays[0]}
    for name in ("infections", "hospitalised"):
        ours = getattr(curves, name)[0]
        assert mean[name] == pytest.approx(ours, abs=0.07 * ours.max())
        assert mean[name].sum() == pytest.approx(ours.sum(), rel=0.025)
    assert mean["deaths"].sum() == pytest.approx(curves.deaths.sum(), rel=0.04)
    assert mean["ever"] == pytest.approx(first.attack_rate @ PEOPLE / PEOPLE.sum(), abs=0.01)
    assert curves.infections.sum() > 1.15 * mean["ever"] * PEOPLE.sum(), "No reinfection was tested"


@given(st.floats(0.5, 12), st.floats(0, 5000), st.floats(0, 1), st.floats(1, 60), st.booleans())
def test_with_lasting_immunity_nobody_is_infected_twice(r0, doses, ve, variant_day, oldest_first):
    at = {"doses_per_day": doses, "ve": ve, "uptake": 0.9, "variant_day": variant_day}
    setting = {"oldest_first": oldest_first, "build_up_days": 10}
    curves, first, _ = run(days=90, setting=setting, r0=r0, variant_brn=2, **at)
    assert curves.infections.min() >= 0
    assert curves.infections.sum() == pytest.approx(first.attack_rate @ PEOPLE, rel=1e-7)


def test_the_final_size_by_age_solves_its_equation():
    _, first, setting = run(0.001, 730, r0=2.2)
    hazard = 2.2 * setting.mixing[0] @ (first.attack_rate * PEOPLE) / PEOPLE
    assert first.attack_rate == pytest.approx(1 - np.exp(-hazard), abs=1e-6)


def test_the_rule_follows_the_patients_that_are_shown():
    curves, *_ = run(trigger_on=0.5, trigger_off=0.4, trigger_cut=0.7)
    use, is_on, expected = curves.hospitalised[0] / 300, False, [0.0]
    for day in range(0, 400, 7):
        is_on = use[day] >= 0.5 or (is_on and use[day] > 0.2)
        expected += [0.7 * is_on] * 7
    assert curves.cut[0].tolist() == expected[:401]
    assert np.count_nonzero(np.diff(curves.cut[0])) > 4


@given(st.floats(0, 1), st.sampled_from(list(AGE_PROFILES.values())))
def test_shares_by_age_keep_their_mean(share, profile):
    mix = np.array([0.2, 0.4, 0.3, 0.1])
    shares = by_age(np.array([share]), profile[1], mix)[:, 0]
    assert shares @ mix == pytest.approx(share, abs=1e-8)
    assert 0 <= shares.min() <= shares.max() <= 1 + 1e-12


@given(st.floats(1.5, 30), st.floats(0.5, 8))
def test_the_discrete_generation_time_keeps_its_mean(mean, sd):
    (pmf,) = gamma_pmfs(mean, min(sd, mean), first_lag=1)
    assert pmf[0] == 0
    assert pmf @ np.arange(len(pmf)) == pytest.approx(mean, rel=1e-3)
