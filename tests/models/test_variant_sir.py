import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from mitooshi.models.screening import screening_effectiveness
from mitooshi.models.vaccination.immunity import herd_threshold
from mitooshi.models.variant_sir import (
    critical_pace,
    gaussian_approximation,
    solve_variant_sir,
)

A = {"mu1": 0.18, "lambda1": 0.06, "mu2": 0.42, "lambda2": 0.06, "i1": 4e-4, "i2": 3e-6}
B = A | {"mu1": 0.12, "mu2": 0.56, "lambda2": 0.07}


def solve(settings, days=200, **changes):
    return solve_variant_sir(**settings | changes, days=days)


def peak(curve, digits):
    return curve.argmax(), round(curve.max(), digits)


def test_set_a_gives_the_papers_peaks_and_takeover():
    run = solve(A)
    assert peak(run.i1, 5) == (37, 0.01892)
    assert peak(run.i2, 3) == (41, 0.551)
    share = run.i2 / (run.i1 + run.i2)
    assert [np.argmax(share > level) for level in (0.5, 0.9, 0.95)] == [21, 31, 35]


def test_set_b_gives_the_papers_peaks():
    run = solve(B)
    assert peak(run.i1, 5) == (26, 0.00158)
    assert peak(run.i2, 5) == (30, 0.61134)


def test_each_variant_alone():
    assert peak(solve(A, i2=0).i1, 5) == (72, 0.30052)
    assert peak(solve(A, i1=0).i2, 5) == (41, 0.57904)


def test_vaccination_at_japans_pace_ends_when_nobody_is_left():
    run = solve(A, a_v=0.0024, days=730)
    assert peak(run.i1 + run.i2, 4) == (43, 0.4888)
    assert run.vaccination_end == pytest.approx(56.78, abs=0.005)
    assert run.s_v[-1] == pytest.approx(0.1363, abs=5e-5)
    assert run.r[-1] == pytest.approx(0.8637, abs=5e-5)


def test_faster_vaccination():
    fast, fastest = solve(A, a_v=0.013), solve(A, a_v=0.024)
    assert peak(fast.i1 + fast.i2, 4) == (51, 0.0992)
    assert fast.s_v[-1] == pytest.approx(0.7904, abs=5e-5)
    assert (fastest.i1 + fastest.i2).max() == pytest.approx(0.0037, abs=5e-5)


def test_breakthrough():
    run = solve(A, a_v=0.0024, breakthrough=1 / 12)
    assert peak(run.i1 + run.i2, 4) == (43, 0.5016)
    assert run.vaccination_end == pytest.approx(56.13, abs=0.005)
    assert run.r[200] == pytest.approx(0.913, abs=5e-4)


def test_the_papers_formulas():
    assert critical_pace(0.18, 0.06, 4e-4) == pytest.approx(0.00511, abs=5e-6)
    assert critical_pace(0.42, 0.06, 3e-6) == pytest.approx(0.01213, abs=5e-6)
    assert round(herd_threshold(7), 3) == 0.857
    assert herd_threshold(0.8) == critical_pace(0.05, 0.06, 4e-4) == 0


def test_the_gaussian_follows_the_solution_while_few_are_infected():
    day = np.arange(201.0)
    approximation = gaussian_approximation(0.42, 0.06, 0.024, 3e-6, day)
    assert approximation[:30] == pytest.approx(solve(A, a_v=0.024).i2[:30], rel=0.04)
    assert np.isnan(approximation[42:]).all()  # S = 1 − 0.024 t is negative from here.
    assert np.nanmax(gaussian_approximation(0.42, 0.06, 0, 3e-6, day)) <= 1


def test_the_papers_case_counts_give_70_and_93_percent_once_coverage_is_allowed_for():
    assert round(screening_effectiveness(2956, 47132, 0.432 - 0.314, 1 - 0.432), 3) == 0.698
    assert round(screening_effectiveness(1768, 47132, 0.314, 1 - 0.432), 3) == 0.932


def test_scenarios_broadcast():
    grid = solve(A, mu2=[[0.3], [0.42]], a_v=[0, 0.0024, 0.013])
    assert grid.i2.shape == (2, 3, 201)
    assert np.array_equal(grid.i2[1, 2], solve(A, a_v=0.013).i2)


def as_printed(mu1, lambda1, mu2, lambda2, a_v, breakthrough, i1, i2, days):
    """The five equations as they stand, by another solver at a tight tolerance."""

    def slopes(_, state, pace):
        s, s_v, first, second, _ = state
        force, exposed = mu1 * first + mu2 * second, s + breakthrough * s_v
        return [
            -force * s - pace,
            -breakthrough * force * s_v + pace,
            (mu1 * exposed - lambda1) * first,
            (mu2 * exposed - lambda2) * second,
            lambda1 * first + lambda2 * second,
        ]

    def emptied(_, state, pace):
        return state[0]

    emptied.terminal = True
    options = {"method": "DOP853", "rtol": 1e-11, "atol": 1e-18, "dense_output": True}
    start, day = [1 - i1 - i2, 0, i1, i2, 0], np.arange(days + 1)
    events = emptied if a_v else None
    before = solve_ivp(slopes, (0, days), start, args=(a_v,), events=events, **options)
    end = before.t[-1]
    if end == days:
        return before.sol(day)
    after = solve_ivp(slopes, (end, days), before.y[:, -1], args=(0,), **options)
    return np.hstack([before.sol(day[day <= end]), after.sol(day[day > end])])


seeds = st.just(0.0) | st.floats(-9, -1).map(lambda power: 10**power)


@given(
    st.fixed_dictionaries(
        {
            "mu1": st.floats(0, 2),
            "lambda1": st.floats(0.01, 1),
            "mu2": st.floats(0, 2),
            "lambda2": st.floats(0.01, 1),
            "a_v": st.floats(0, 0.05),
            "breakthrough": st.floats(0, 1),
            "i1": seeds,
            "i2": seeds,
        }
    )
)
@example(A | {"mu2": 2, "lambda2": 0.01, "a_v": 0.05, "breakthrough": 1, "i2": 1e-9})
@example(A | {"mu1": 0, "mu2": 0, "a_v": 0.05, "breakthrough": 0, "i1": 0, "i2": 0})
@example(A | {"mu1": 2, "lambda1": 0.01, "a_v": 1e-12, "breakthrough": 0})
def test_agrees_with_a_tight_solver_and_conserves_people(settings):
    run = solve(settings, days=730)
    ours = np.stack([run.s, run.s_v, run.i1, run.i2, run.r])
    assert np.abs(ours - as_printed(**settings, days=730)).max() < 1e-6
    assert ours.min() >= 0
    assert ours.sum(0) == pytest.approx(1, abs=1e-9)
