"""SIR with two variants, vaccination and breakthrough infection (Saito 2021).

    dS/dt   = −(μ₁I₁ + μ₂I₂) S − a_v
    dS_v/dt = −k (μ₁I₁ + μ₂I₂) S_v + a_v
    dI_j/dt = μ_j (S + k S_v) I_j − λ_j I_j
    dR/dt   = λ₁I₁ + λ₂I₂

Everything is a share of the population, and rates are per day. Vaccination stops when S is 0.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import odeint
from scipy.optimize import brentq

from .arrays import Floats

_Slopes = Callable[[Floats, float, float], tuple[float, float, float]]
# Rates high enough to need short steps also bring the outbreak early.
_FIRST_DAYS, _STEPS_A_DAY_AT_FIRST = 60, 3


@dataclass(frozen=True)
class Epidemic:
    """The compartments as [..., day], from day 0."""

    s: Floats
    s_v: Floats
    i1: Floats
    i2: Floats
    r: Floats
    vaccination_end: Floats
    """The moment at which vaccination empties S; NaN if it does not."""


def solve_variant_sir(
    *,
    mu1: ArrayLike,
    lambda1: ArrayLike,
    mu2: ArrayLike,
    lambda2: ArrayLike,
    a_v: ArrayLike = 0.0,
    breakthrough: ArrayLike = 0.0,
    i1: ArrayLike,
    i2: ArrayLike,
    days: int,
) -> Epidemic:
    """Solve from S = 1 − i1 − i2. Arguments broadcast into leading axes of scenarios."""
    scenarios = np.broadcast(mu1, lambda1, mu2, lambda2, a_v, breakthrough, i1, i2)
    runs = [_solve(days, *map(float, scenario)) for scenario in scenarios]
    curves = np.stack([curves for curves, _ in runs], axis=1).reshape(5, *scenarios.shape, -1)
    s, s_v, infected1, infected2, r = curves
    ends = np.reshape([end for _, end in runs], scenarios.shape)
    return Epidemic(s, s_v, infected1, infected2, r, ends)


def step_variant_sir(
    *,
    mu1: Floats,
    lambda1: Floats,
    mu2: Floats,
    lambda2: Floats,
    a_v: Floats,
    breakthrough: Floats,
    i1: Floats,
    i2: Floats,
    days: int,
) -> Epidemic:
    """The same for hundreds of [scenario]s at once, by fixed Runge–Kutta steps.

    It is good to about three digits, and gives `vaccination_end` to the day.
    """
    mu, removal = np.stack([mu1, mu2]), np.stack([lambda1, lambda2])
    with np.errstate(divide="ignore"):
        log_start = np.log([i1, i2])

    def slopes(state: Floats, t: float) -> Floats:
        # Doses go on after S is empty, as a debt in S that is taken off S_v again.
        s, exposure = np.maximum(state[0], 0), state[2]
        at_risk = breakthrough * (state[1] + state[0] - s)
        each = mu * np.exp(np.minimum(log_start + mu * exposure - removal * t, 1))
        force = each[0] + each[1]
        return np.array([-force * s - a_v, a_v - force * at_risk, s + at_risk])

    states = np.zeros((days + 1, 3, len(mu1)))
    state = states[0] = np.array([1 - i1 - i2, *states[0, 1:]])
    for day in range(days):
        parts = _STEPS_A_DAY_AT_FIRST if day < _FIRST_DAYS else 1
        for part in range(parts):
            state = _runge_kutta(slopes, state, day + part / parts, 1 / parts)
        states[day + 1] = state
    owed, s_v, exposure = np.ascontiguousarray(states.transpose(1, 2, 0))
    s, s_v = np.maximum(owed, 0), np.maximum(s_v + np.minimum(owed, 0), 0)
    growth = mu[..., None] * exposure - removal[..., None] * np.arange(days + 1)
    infected1, infected2 = np.exp(log_start[..., None] + growth)
    r = np.maximum(1 - s - s_v - infected1 - infected2, 0)
    r[:, 0] = 0
    end = np.where(owed[:, -1] < 0, (owed < 0).argmax(axis=1), np.nan)
    return Epidemic(s, s_v, infected1, infected2, r, end)


def critical_pace(mu: float, removal: float, initial: float) -> float:
    """The pace (μ − λ)²/(2μc), c = −ln I(0), above which 4.10 stays under 1 (equation 4.12)."""
    if mu <= removal or initial == 0:
        return 0.0
    return (mu - removal) ** 2 / (2 * mu * -math.log(initial))


def gaussian_approximation(
    mu: float, removal: float, a_v: float, initial: float, day: Floats
) -> Floats:
    """I(t) if S fell only by vaccination, S = 1 − a_v t (equation 4.10).

    NaN where that premise fails outright: once S would be negative, or I above 1.
    """
    log_infected = _log(initial) + (mu - removal) * day - mu * a_v * day**2 / 2
    impossible = (a_v * day > 1) | np.logical_or.accumulate(log_infected > 0)
    return np.exp(np.where(impossible, np.nan, log_infected))


def _solve(
    days: int,
    mu1: float,
    lambda1: float,
    mu2: float,
    lambda2: float,
    a_v: float,
    k: float,
    i1: float,
    i2: float,
) -> tuple[Floats, float]:
    # With A = ∫(S + k S_v) dt, I_j = I_j(0) exp(μ_j A − λ_j t). Solving for A keeps I positive
    # and keeps its relative accuracy while it is still a few people in a million.
    log_i1, log_i2 = _log(i1), _log(i2)

    def slopes(state: Floats, t: float, pace: float) -> tuple[float, float, float]:
        s, s_v, exposure = state.tolist()
        # A trial step may overshoot I = 1; the solver rejects it, provided it stays finite.
        force = mu1 * math.exp(min(log_i1 + mu1 * exposure - lambda1 * t, 1))
        force += mu2 * math.exp(min(log_i2 + mu2 * exposure - lambda2 * t, 1))
        return -force * s - pace, pace - k * force * s_v, s + k * s_v

    day = np.arange(days + 1.0)
    states, end = _vaccinate_until_empty(slopes, np.array([1 - i1 - i2, 0, 0]), day, a_v)
    s, s_v, exposure = np.maximum(states.T, 0)
    infected1 = i1 * np.exp(mu1 * exposure - lambda1 * day) if i1 else np.zeros_like(day)
    infected2 = i2 * np.exp(mu2 * exposure - lambda2 * day) if i2 else np.zeros_like(day)
    r = np.maximum(1 - s - s_v - infected1 - infected2, 0)
    r[0] = 0
    return np.stack([s, s_v, infected1, infected2, r]), end


def _vaccinate_until_empty(
    slopes: _Slopes, start: Floats, day: Floats, pace: float
) -> tuple[Floats, float]:
    """The state on each day, and the moment within a day at which S reaches 0."""
    if pace == 0:
        return _integrate(slopes, start, day, 0), math.nan
    states = _integrate(slopes, start, day[day <= 1 / pace + 1], pace)
    overdrawn = np.flatnonzero(states[:, 0] < 0)
    if not overdrawn.size:
        return states, math.nan
    last = int(overdrawn[0]) - 1

    def state_at(t: float) -> Floats:
        return np.asarray(_integrate(slopes, states[last], np.array([last, t]), pace)[-1])

    end = last + 1.0
    if state_at(end)[0] < 0:  # Otherwise S is zero at the day's end, to the solver's accuracy.
        end = brentq(lambda t: state_at(t)[0], last, end, xtol=1e-9)
    emptied = state_at(end) * [0, 1, 1]
    after = _integrate(slopes, emptied, np.append(end, day[last + 1 :]), 0)
    return np.vstack([states[: last + 1], after[1:]]), end


def _integrate(slopes: _Slopes, start: Floats, times: Floats, pace: float) -> Floats:
    if times[1] - times[0] < 1e-9:  # LSODA refuses a first step this short.
        rest = _integrate(slopes, start, times[1:], pace) if len(times) > 2 else start
        return np.vstack([start, rest])
    # hmax stops the solver from striding over an outbreak that is still too small to notice.
    return odeint(slopes, start, times, args=(pace,), rtol=1e-10, atol=1e-12, hmax=8)


def _runge_kutta(
    slopes: Callable[[Floats, float], Floats], state: Floats, t: float, step: float
) -> Floats:
    first = slopes(state, t)
    second = slopes(state + step / 2 * first, t + step / 2)
    third = slopes(state + step / 2 * second, t + step / 2)
    fourth = slopes(state + step * third, t + step)
    return state + step / 6 * (first + 2 * (second + third) + fourth)


def _log(share: float) -> float:
    return math.log(share) if share > 0 else -math.inf
