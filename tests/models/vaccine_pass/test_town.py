import numpy as np
import pytest

from mitooshi.models.vaccine_pass.town import (
    HAZARDS,
    PLACES,
    Setting,
    build_town,
    pass_policy,
    rt_change,
    simulate,
)

TOWN = build_town(np.random.default_rng(0))


def outbreaks(policies, trials=100, **setting):
    return simulate(TOWN, np.array(policies), Setting(**setting), trials, np.random.default_rng(1))


def test_the_people_and_their_groups():
    assert np.bincount(TOWN.age).tolist() == [220, 768, 360]
    groups = dict(zip(PLACES, TOWN.groups[0], strict=True))
    for place, size in {"school": 22, "work": 16, "shop": 564, "dining": 4, "event": 1128}.items():
        assert set(np.bincount(groups[place][groups[place] >= 0])) == {size}
    for place in ("school", "dining"):
        assert not set(groups[place][:674]) & set(groups[place][674:]) - {-1}
    assert (TOWN.groups[0, 4] != TOWN.groups[1, 4]).any()


def test_r0_is_about_what_the_hazards_were_chosen_for():
    rt = outbreaks([pass_policy(0)], 600, coverage=(0, 0, 0), days=14).rt()
    assert rt == pytest.approx([2.44], abs=0.12)


def test_a_policy_has_the_same_outbreaks_alone_as_among_others():
    """The search for who could be infected spans all policies, and must change none."""
    together = outbreaks([pass_policy(0), pass_policy(0.5), pass_policy(1, ["work"])], 30)
    alone = outbreaks([pass_policy(0.5)], 30)
    assert together.infections[1] == pytest.approx(alone.infections[0])
    assert (together.infectious_days[1] == alone.infectious_days[0]).all()


def test_a_place_that_everyone_is_kept_out_of_infects_nobody():
    found = outbreaks([pass_policy(0), pass_policy(1)], 20, coverage=(0, 0, 0))
    by_place = found.infections.sum(axis=1)
    assert (by_place[0] > 0).all()
    assert (by_place[1] > 0).tolist() == [True, True, False, True, False, False]


def test_spread_at_school_alone_matches_the_hazard():
    """Each infectious child meets 21 classmates on weekdays, and few are immune this early."""
    hazards = tuple(hazard * (p == "school") for p, hazard in zip(PLACES, HAZARDS, strict=True))
    found = outbreaks([pass_policy(0)], 2500, coverage=(0, 0, 0), hazards=hazards, days=5)
    # Days 3 and 4 are weekdays, and only imports can be infectious on them.
    expected = 5 * (220 / 1348) * 21 * (1 - np.exp(-0.015))
    assert found.rt() == pytest.approx([expected], rel=0.3)


def test_the_interval_narrows_with_more_trials():
    policies, rng = [pass_policy(0), pass_policy(1)], np.random.default_rng(2)
    few, many = (rt_change(outbreaks(policies, n), rng)[:, 1] for n in (30, 200))
    assert many[1] < many[0] < many[2]
    assert many[2] - many[1] < few[2] - few[1]
