"""From a plan's assumptions to cases, patients and deaths, for any number of runs."""

from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Floats
from ..delays import gamma_pmfs
from ..renewal import convolve
from .scenario import AGE_PROFILES, Assumptions, Setting, by_age
from .transmission import Spread, axes, ever_infected, spread

STAY_VARIATION = 0.6
"""The sd of a stay over its mean."""
_RUNS_AT_ONCE = 260  # Bounds the memory of a large sweep.


@dataclass(frozen=True)
class Curves:
    """Each is [run, day], from day 0."""

    infections: Floats
    variant_infections: Floats
    cases: Floats
    admissions: Floats
    hospitalised: Floats
    severe: Floats
    deaths: Floats
    cut: Floats
    under_measures: Floats


@dataclass(frozen=True)
class FirstRun:
    """By age, `attack_rate` and the admissions and deaths that its infections from day 0 lead to.
    `vaccinated` is the share of all ages, by day."""

    attack_rate: Floats
    admissions: Floats
    deaths: Floats
    vaccinated: Floats


def project(runs: Assumptions, setting: Setting) -> tuple[Curves, FirstRun]:
    parts = [
        _project(runs.part(slice(start, start + _RUNS_AT_ONCE)), setting)
        for start in range(0, len(runs), _RUNS_AT_ONCE)
    ]
    if len(parts) == 1:
        return parts[0]
    joined = (np.vstack([getattr(part, at.name) for part, _ in parts]) for at in fields(Curves))
    return Curves(*joined), parts[0][1]


def in_hospital_pmfs(admission_pmf: Floats, stay_days: Floats) -> Floats:
    """The chance [run, lag] of being in a bed so long after infection, for one who is admitted.

    It adds up to the mean stay. There is one row if all the stays are alike.
    """
    staying = np.maximum(1 - gamma_pmfs(stay_days, STAY_VARIATION * stay_days).cumsum(axis=1), 0)
    room = np.zeros((len(staying), len(admission_pmf) - 1))
    return convolve(np.hstack([staying, room]), admission_pmf)


def _project(runs: Assumptions, setting: Setting) -> tuple[Curves, FirstRun]:
    risks, past = _risks(runs, setting), runs.history.shape[1]
    in_hospital = in_hospital_pmfs(setting.admission_pmf, runs.stay_days)
    # Today's patients who are more, or fewer, than the model has leave as any others do.
    leaving = np.exp(-np.arange(setting.days + 1) / runs.stay_days[:, None])
    admitted = np.zeros((past + setting.days, len(runs)))
    added_up, surplus = 0, np.zeros(len(runs))

    def bed_use(lost: Floats, day: int) -> Floats:
        nonlocal added_up, surplus
        admitted[added_up : len(lost)] = -np.einsum("dgvar,gvar->dr", lost[added_up:], risks[0])
        added_up = len(lost)
        recent = admitted[:added_up][::-1][: in_hospital.shape[1]]
        patients = (recent * in_hospital.T[: len(recent)]).sum(axis=0)
        if day == 0:
            surplus = np.nan_to_num(setting.counted[0] - patients)
        return np.asarray((patients + surplus * leaving[:, day]) / setting.beds[day])

    done = spread(runs, setting, bed_use)
    cells = done.infections.reshape(len(done.infections), -1, len(runs))
    ill, severe, dying = (
        np.einsum("dxr,xr->dr", cells, risk.reshape(-1, len(runs))).T for risk in risks
    )
    infections = cells.sum(axis=1).T

    def delayed(series: Floats, pmfs: Floats) -> Floats:
        if pmfs.ndim == 1 or len(pmfs) == 1:
            return convolve(series, pmfs.ravel())[:, past - 1 :]
        rows = [np.convolve(row, pmf)[: len(row)] for row, pmf in zip(series, pmfs, strict=True)]
        return np.array(rows)[:, past - 1 :]

    def census(series: Floats, counted: float) -> Floats:
        patients = delayed(series, in_hospital)
        if np.isnan(counted):
            return patients
        return np.asarray(np.maximum(patients + (counted - patients[:, :1]) * leaving, 0))

    hospitalised = census(ill, setting.counted[0])
    curves = Curves(
        infections[:, past - 1 :],
        done.infections[past - 1 :, :, 1:].sum(axis=(1, 2, 3)).T,
        delayed(infections, setting.report_pmf) * runs.ascertainment[:, None],
        delayed(ill, setting.admission_pmf),
        hospitalised,
        np.minimum(census(severe, setting.counted[1]), hospitalised),
        delayed(dying, setting.death_pmf),
        done.cuts.T,
        done.under_measures.T,
    )
    return curves, _first_run(runs, setting, done, risks)


def _risks(runs: Assumptions, setting: Setting) -> Floats:
    """Of admission, severe illness and death per infection: [3, vaccinated, variant, age, run]."""
    (groups, variants), (_, mix) = axes(runs), setting.mixing
    of_admission, of_death = AGE_PROFILES[setting.age_profile]
    admitted = by_age(runs.admission_share, of_admission, mix)
    severe = np.minimum(by_age(runs.severe_share, of_admission, mix), admitted)
    per_case = np.stack([admitted, severe, by_age(runs.fatality, of_death, mix)])
    ones = np.ones(len(runs))
    by_variant = np.stack([ones, runs.variant_severity])[:variants, None]
    by_group = np.stack([ones, 1 - runs.ve_severe])[:groups, None, None]
    risks = np.minimum(per_case[:, None, None] * by_variant, 1) * by_group
    return np.asarray(risks * runs.ascertainment)


def _first_run(runs: Assumptions, setting: Setting, done: Spread, risks: Floats) -> FirstRun:
    first = Spread(*(getattr(done, at.name)[..., :1] for at in fields(Spread)))
    infected = first.infections[runs.history.shape[1] - 1 :].sum(axis=0)
    admissions, _, deaths = (risks[..., :1] * infected).sum(axis=(1, 2))[..., 0]
    vaccinated = (first.coverage[..., 0] * setting.people).sum(axis=1) / setting.people.sum()
    attack_rate = ever_infected(runs.part(slice(1)), first)[:, 0]
    return FirstRun(attack_rate, admissions, deaths, vaccinated)
