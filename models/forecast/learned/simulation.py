"""Simulated epidemics, which show the network waves that Japan's thirteen years do not hold."""

import numpy as np
from scipy import ndimage

from ...arrays import Floats

_STEPS_A_WEEK = 2
_BURN_IN_WEEKS = 60


def simulated_reports(
    panels: int, regions: int, weeks: int, drifting: float, rng: np.random.Generator
) -> Floats:
    """Weekly reports [panel, region, week] of SIRS epidemics in linked regions.

    Each panel draws its own disease: transmissibility, generation time, waning, seasons, new
    variants, caution when cases are high, drifting contacts and the noise of reporting. In the
    `drifting` share of them, the part that is reported drifts over the years.
    """
    incidence = _incidence(panels, regions, weeks + _BURN_IN_WEEKS, rng)[..., _BURN_IN_WEEKS:]
    shape, each = incidence.shape, (panels, 1, 1)
    # Other illnesses that are reported as this one.
    incidence = incidence / incidence.mean(axis=(1, 2), keepdims=True)
    incidence += _log_uniform(0.001, 0.35, each, rng)
    # Testing and severity change, so one wave's height is no limit to the next one's.
    pace = _log_uniform(0.01, 0.2, each, rng) * (rng.random(each) < drifting)
    drift = np.cumsum(pace * rng.normal(0.08, 1, (panels, 1, weeks)), axis=-1)
    drift = ndimage.gaussian_filter1d(drift, 4)
    incidence *= np.exp(np.minimum(drift - drift.mean(axis=-1, keepdims=True), 4))
    size = _log_uniform(10, 8000, each, rng) * rng.lognormal(0, 0.9, (panels, regions, 1))
    noise = _log_uniform(0.03, 0.2, each, rng) * rng.standard_t(6, shape)
    noise += _log_uniform(0.01, 0.08, each, rng) * rng.standard_t(4, (panels, 1, weeks))
    reports = rng.poisson(size * incidence * np.exp(np.clip(noise, -1.5, 1.5)))
    return np.asarray(reports, dtype=np.float64)


def _log_uniform(
    low: float, high: float, shape: tuple[int, ...], rng: np.random.Generator
) -> Floats:
    return np.exp(rng.uniform(np.log(low), np.log(high), shape))


def _incidence(panels: int, regions: int, weeks: int, rng: np.random.Generator) -> Floats:
    each, every = (panels, 1), (panels, regions)

    def drawn(low: float, high: float) -> Floats:
        return _log_uniform(low, high, each, rng)

    r0 = drawn(1.2, 2.5) * rng.lognormal(0, 0.04, every)
    generations = 7 / _STEPS_A_WEEK / drawn(2.5, 8)
    waning = 1 / (_STEPS_A_WEEK * drawn(30, 250))
    seasonality = rng.uniform(0, 0.3, each) * (rng.random(each) < 0.75)
    phase = rng.uniform(0, 2 * np.pi, each) + rng.normal(0, 0.2, every)
    variants = drawn(0.3, 2.5) / (52 * _STEPS_A_WEEK)
    caution, mixing, imported = drawn(1, 200), drawn(0.005, 0.15), drawn(1e-6, 5e-5)
    shared_sd, own_sd, memory = drawn(0.04, 0.3), drawn(0.03, 0.13), 1 - drawn(0.04, 0.25)
    susceptible, infected = np.minimum(1.1 / r0, 1), np.full(every, 1e-4)
    shared, own, escape, alarm = np.zeros(each), np.zeros(every), np.zeros(each), np.zeros(every)
    weekly = np.zeros((panels, regions, weeks))
    for step in range(weeks * _STEPS_A_WEEK):
        shock = np.sqrt(1 - memory**2)
        shared = memory * shared + shock * shared_sd * rng.standard_t(4, each) / 1.4
        own = memory * own + shock * own_sd * rng.normal(size=every)
        escape = 0.85 * escape + (rng.random(each) < variants) * rng.uniform(0.02, 0.15, each)
        alarm += 0.25 * (infected - alarm)
        season = seasonality * np.cos(2 * np.pi * step / (52.18 * _STEPS_A_WEEK) + phase)
        r = r0 * susceptible * np.exp(season + shared + own) / (1 + caution * alarm)
        met = infected + mixing * (infected.mean(axis=1, keepdims=True) - infected) + imported
        infected = np.minimum(met * r**generations, 0.2 * susceptible)
        lost = np.minimum(generations * infected, 0.5 * susceptible)
        susceptible = susceptible - lost + (waning + escape) * (1 - susceptible)
        weekly[..., step // _STEPS_A_WEEK] += infected
    return weekly
