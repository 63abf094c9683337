"""Epidemics whose true R is known, for the sample data and for testing estimators."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .pathogens import PATHOGENS, Delays
from .renewal import convolve, renew

# An invented cycle of about the size seen in Japan's daily reports, Monday first.
WEEKDAY_CYCLE = (0.6, 0.95, 1.15, 1.15, 1.1, 1.15, 0.9)
_RUN_IN_DAYS = 60


@dataclass(frozen=True)
class Epidemic:
    """Whole counts [..., day], by the day of infection, of onset and of report."""

    infections: Floats
    onsets: Floats
    reports: Floats


def simulate_epidemic(
    rt: Floats,
    initial_infections: Floats | float,
    rng: np.random.Generator,
    *,
    delays: Delays = PATHOGENS["ancestral"],
    weekday_factors: tuple[float, ...] = WEEKDAY_CYCLE,
    dispersion: float = 50.0,
    imports_per_day: float = 0.0,
) -> Epidemic:
    """Run i_t ~ Poisson(R_t Σ g_τ i_(t−τ) + imports) along `rt` [..., day], and observe it.

    Before the first day, infections have stood at `initial_infections` [...] a day. Reports are
    negative binomial, with variance μ + μ²/dispersion around the delayed infections times the
    weekday's factor; the first factor is the first day's.
    """

    def poisson(expected: Floats) -> Floats:
        return np.asarray(rng.poisson(expected), dtype=np.float64)

    level = np.asarray(initial_infections, dtype=np.float64)[..., None]
    leading = np.broadcast_shapes(level.shape[:-1], rt.shape[:-1])
    run_in = np.broadcast_to(level, (*leading, _RUN_IN_DAYS))
    infections = renew(
        run_in, rt, delays.serial_interval_pmf, lambda mean: poisson(mean + imports_per_day)
    )
    history = np.concatenate([run_in, infections], axis=-1)
    onsets = convolve(history, delays.incubation_pmf)[..., _RUN_IN_DAYS:]
    reports = convolve(history, delays.infection_to_report_pmf)[..., _RUN_IN_DAYS:]
    reports = reports * np.resize(weekday_factors, rt.shape[-1]) / np.mean(weekday_factors)
    noise = rng.gamma(dispersion, 1 / dispersion, reports.shape)
    return Epidemic(infections, poisson(onsets), poisson(reports * noise))
