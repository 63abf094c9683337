"""What is set by the calendar: measures, the season, vaccination and beds. Days come first."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from .scenario import Assumptions, Setting


def measures(runs: Assumptions, setting: Setting) -> tuple[Floats, Floats]:
    """The cut in transmission, and the part of the day that is under measures, as [day, run].

    Where periods overlap, the strongest applies.
    """
    days = np.arange(setting.days + 1.0)[:, None]
    cuts, under = np.zeros((2, len(days), len(runs)))
    periods: list[Sequence[Floats | float]] = [*setting.periods]
    for start, length, cut in [(runs.measure_start, runs.measure_days, runs.measure_cut), *periods]:
        if np.any(cut):
            covered = np.minimum(days + 1, start + length) - np.maximum(days, start)
            np.maximum(cuts, covered * cut, out=cuts)
            np.maximum(under, covered * (np.asarray(cut) > 0), out=under)
    return cuts, under


def season(runs: Assumptions, setting: Setting) -> Floats:
    """Transmission relative to day 0, as [day, run]."""
    cycle = np.cos(2 * np.pi * (np.arange(setting.days + 1) - setting.season_peak) / 365)
    level = 1 + np.outer(cycle, runs.season)
    return np.asarray(level / level[0])


def coverage(runs: Assumptions, setting: Setting) -> Floats:
    """The share in whom a dose has taken effect, as [day, age, run].

    A dose takes effect on a day spread evenly over the build-up. There are none on day 0.
    """
    people = setting.people[:, None]
    since = np.arange(setting.days + 1.0)[:, None] + 1 - np.maximum(runs.vaccine_start, 1)
    doses = (runs.doses_per_day * np.maximum(since, 0))[:, None]
    if setting.oldest_first:
        older = people.sum() - people.cumsum(axis=0)
        share = (doses - runs.uptake * older) / people
    else:
        share = np.repeat(doses / people.sum(), len(people), axis=1)
    given = np.diff(np.clip(share, 0, runs.uptake), axis=0, prepend=0.0)
    # Sums of the daily doses, not of their running total, leave the days without any exactly flat.
    span, so_far = setting.build_up_days + 1, given.cumsum(axis=0)
    recent = so_far.copy()
    recent[span:] -= so_far[:-span]
    return np.asarray(np.minimum(recent.cumsum(axis=0) / span, runs.uptake))


def staged(stages: Sequence[Sequence[float]], days: int) -> Floats:
    """Beds on days 0 to `days`, from stages of day and beds that start on day 0."""
    starts, beds = np.array(stages, dtype=np.float64).T
    return np.asarray(beds[np.searchsorted(starts, np.arange(days + 1), side="right") - 1])


def first_day(flags: Floats | np.ndarray) -> Floats:
    """The first day [...] on which `flags` [..., day] is set, or infinity."""
    return np.where(flags.any(axis=-1), flags.argmax(axis=-1), np.inf)
