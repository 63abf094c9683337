"""The daily renewal model by age, with the susceptible running out.

i_a(t) = S_a(t) [1 − exp(−c(t) Σ_b K_ab Σ_τ g(τ) i_b(t − τ) / N_a)]

Protection is all or nothing. Of those whom the first variant or the vaccine made immune, a share
is open to the second variant alone. All immunity wanes at one rate. A day is a handful of NumPy
calls over every run at once, and a part of the model that no run uses costs nothing.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..delays import gamma_pmfs
from . import schedules
from .scenario import Assumptions, Setting

REVIEW_DAYS = 7
VARIANT_ARRIVALS = 10.0
"""The people who are exposed to the second variant on its day."""

BedUse = Callable[[Floats, int], Floats]
"""Patients per bed [run] on a day, from `Spread.infections` up to that day."""


@dataclass(frozen=True)
class Spread:
    """`infections` is [day, vaccinated, variant, age, run], and starts with the history.

    The rest start on day 0: `hazards` [day, variant, age, run], `coverage` [day, age, run], and
    `cuts` and `under_measures` [day, run]. An axis that no run uses has length 1.
    """

    infections: Floats
    hazards: Floats
    coverage: Floats
    cuts: Floats
    under_measures: Floats


def axes(runs: Assumptions) -> tuple[int, int]:
    """How many vaccination groups and variants these runs need."""
    return 1 + bool(runs.doses_per_day.any()), 1 + bool(np.isfinite(runs.variant_day).any())


def spread(runs: Assumptions, setting: Setting, bed_use: BedUse) -> Spread:
    (groups, variants), ages, days = axes(runs), len(setting.people), setting.days
    matrix, mix = setting.mixing
    pmfs = gamma_pmfs(runs.generation_mean, runs.generation_sd, first_lag=1)
    lags, past = pmfs.shape[1] - 1, runs.history.shape[1]
    today = lags + past - 1
    # Infections are kept negative, as expm1 gives them, which saves a step each day.
    lost = np.zeros((today + days + 1, groups, variants, ages, len(runs)))
    first_ages = mix if setting.established else setting.people / setting.people.sum()
    lost[lags : today + 1, 0, 0] = -runs.history.T[:, None] * first_ages[:, None]
    rows = lost.reshape(len(lost) * groups, variants * ages, len(runs))
    flat, weights = rows.reshape(len(rows), -1), np.repeat(pmfs[:, :0:-1].T, groups, axis=0)
    shared = weights[:, 0].copy() if len(pmfs) == 1 else None
    contacts = np.kron(np.eye(variants), matrix / setting.people[:, None])
    pressure = np.empty(rows.shape[1:])
    flat_pressure = pressure.reshape(-1)

    cuts, under = schedules.measures(runs, setting)
    relative = np.stack([np.ones(len(runs)), runs.variant_brn])[:variants, None]
    uncut = (runs.r0 * schedules.season(runs, setting))[:, None, None] * relative
    # Each day's arrays have one shape where they can, since broadcasting triples a call's cost.
    hazards, scales = np.zeros((2, days + 1, 1, variants, ages, len(runs)))
    forces = hazards.reshape(days + 1, *pressure.shape)
    scales[:, 0] = uncut * (1 - cuts[:, None, None])
    pools = _Pools(runs, setting, groups, variants)
    is_ruled, ruling = np.isfinite(runs.trigger_on).any(), np.zeros(len(runs), dtype=bool)
    arrivals = _arrivals(runs, setting)

    daily = zip(
        range(1, days + 1), forces[1:], hazards[1:], scales[1:], lost[today + 1 :], strict=True
    )
    for day, force, hazard, scale, infected in daily:
        now = today + day
        if is_ruled and day % REVIEW_DAYS == 1:
            use = bed_use(lost[lags:now], day - 1)
            ruling = (use >= runs.trigger_on) | (
                ruling & (use > runs.trigger_on * runs.trigger_off)
            )
            week = slice(day, day + REVIEW_DAYS)
            np.maximum(cuts[week], ruling * runs.trigger_cut, out=cuts[week])
            np.maximum(under[week], ruling & (runs.trigger_cut > 0), out=under[week])
            scales[week, 0] = uncut[week] * (1 - cuts[week, None, None])
        if shared is None:
            recent = rows[(now - lags) * groups : now * groups]
            np.einsum("lr,lxr->xr", weights, recent, out=pressure)
        else:
            shared.dot(flat[(now - lags) * groups : now * groups], flat_pressure)
        contacts.dot(pressure, force)
        hazard *= scale
        if day in arrivals:
            hazard[0, 1] -= arrivals[day]
        pools.step(day, hazard, infected)
    # 0 − x, since −x would leave negative zeros.
    return Spread(0 - lost[lags:], 0 - hazards[:, 0], pools.coverage, cuts, under)


class _Pools:
    """Those open to both variants, and to the second alone, as [vaccinated, 1, age, run]."""

    def __init__(self, runs: Assumptions, setting: Setting, groups: int, variants: int) -> None:
        people = setting.people[:, None]
        self.both, self.second = np.zeros((2, groups, 1, len(people), len(runs)))
        self.both[0] = people * (1 - runs.infected)
        self.second[0] = people * runs.infected * runs.variant_escape
        self.escape, self.has_variant = runs.variant_escape, variants > 1
        self.coverage = np.zeros((setting.days + 1, 1, 1))
        self.vaccinating = [False] * len(self.coverage)
        sizes = np.broadcast_to(people, (len(self.coverage), 1, *people.shape))
        if groups > 1:
            self.coverage = schedules.coverage(runs, setting)
            before = np.concatenate([self.coverage[:1], self.coverage[:-1]])
            self.dosed = (self.coverage - before) / np.maximum(1 - before, 1e-12)
            self.vaccinating = list(map(bool, self.dosed.sum(axis=(1, 2))))
            self.unprotected, self.escaping = 1 - runs.ve, runs.ve * runs.variant_escape
            sizes = people * np.stack([1 - before, before], axis=1)
        waning = daily_waning(runs)
        self.wanes, self.kept = bool(waning.any()), 1 - waning
        self.returning = sizes[:, :, None] * waning if self.wanes else sizes

    def step(self, day: int, hazard: Floats, lost: Floats) -> None:
        """Waning, vaccination, then infection. `hazard` and `lost` are negative."""
        both = self.both
        if self.wanes:
            both *= self.kept
            both += self.returning[day]
            if self.has_variant:
                self.second *= self.kept
        if self.vaccinating[day]:
            self._vaccinate(self.dosed[day])
        if not self.has_variant:
            np.multiply(both, np.expm1(hazard), lost)
            both += lost
            return
        hazard = hazard[0]
        total = hazard[0] + hazard[1]
        risk = np.expm1(total)
        np.multiply(both, hazard * (risk / (total - 1e-300)), lost)
        both += both * risk
        reinfected = self.second * np.expm1(hazard[1])
        self.second += reinfected - self.escape * lost[:, :1]
        lost[:, 1:] += reinfected

    def _vaccinate(self, share: Floats) -> None:
        moved = self.both[0] * share
        self.both[0] -= moved
        self.both[1] += moved * self.unprotected
        if self.has_variant:
            others = self.second[0] * share
            self.second[0] -= others
            self.second[1] += others + moved * self.escaping


def daily_waning(runs: Assumptions) -> Floats:
    return np.asarray(np.nan_to_num(1 / runs.waning_days))


def _arrivals(runs: Assumptions, setting: Setting) -> dict[int, Floats]:
    """The hazard [run] of the second variant's arrival. A fraction of a day is shared by two."""
    near = np.unique([np.floor(runs.variant_day), np.ceil(runs.variant_day)])
    each = VARIANT_ARRIVALS / setting.people.sum()
    return {
        int(day): each * np.fmax(1 - abs(runs.variant_day - day), 0)
        for day in near[np.isfinite(near)]
    }


def ever_infected(runs: Assumptions, done: Spread) -> Floats:
    """The share [age, run] infected at least once by the last day, so nobody is counted twice.

    It follows those never infected: unprotected, protected by the vaccine, or so no longer.
    """
    exposure = done.hazards.sum(axis=1).cumsum(axis=0)
    spared = (1 - runs.infected) * np.exp(-exposure)
    never = (1 - runs.ve * done.coverage[-1]) * spared[-1]
    if done.coverage.any():
        waning, protected = daily_waning(runs), np.zeros(spared[1:].shape)
        taken = runs.ve * np.diff(done.coverage, axis=0) * spared[:-1]
        second = done.hazards[1:, 1:].sum(axis=1)
        for share, hazard in ((1 - runs.variant_escape, 0 * second), (runs.variant_escape, second)):
            log_kept = (np.log1p(-waning) - hazard).cumsum(axis=0)
            with np.errstate(divide="ignore"):  # A day with no doses adds e^−∞.
                entering = np.log(np.maximum(taken * share, 0)) - hazard - log_kept
            protected += np.exp(np.logaddexp.accumulate(entering, axis=0) + log_kept)
        lapsed = waning * protected[:-1] * np.exp(exposure[1:-1] - exposure[-1])
        never = never + protected[-1] + lapsed.sum(axis=0)
    return np.asarray(np.clip(1 - never, 0, 1))
