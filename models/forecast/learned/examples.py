"""Training examples: weeks of real and simulated panels, altered to look like other files."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ...arrays import Floats
from ..holidays import closure_shares
from ..peak import peak_outcomes
from ..weeks import HORIZONS, Weeks, to_weeks
from .inputs import YEAR_LAGS, network_inputs
from .simulation import simulated_reports

_SIMULATED_REGIONS, _SIMULATED_WEEKS = 30, 260
_WEEKS_A_PANEL = 48
# How often a drawn panel is altered in each way.
_RESHAPED, _THINNED, _OUT_OF_SEASON, _UNDATED = 0.7, 0.35, 0.25, 0.2


@dataclass(frozen=True)
class Panel:
    """One disease's weekly `cases` and `sites` [region, week], with no total among the rows.

    With `first_week_end`, Japan's closures apply. `share` is how often it is drawn, against others.
    """

    cases: Floats
    sites: Floats
    first_week_end: datetime.date | None = None
    share: float = 1.0


class Examples(NamedTuple):
    """`changes` [example, horizon] are in units of noise. Unknown ones, and `peaks`, are NaN."""

    inputs: NDArray[np.float32]
    changes: NDArray[np.float32]
    peaks: NDArray[np.float32]


def draw_examples(
    real: Sequence[Panel], draws: int, simulated: int, drifting: float, rng: np.random.Generator
) -> Examples:
    """From so many `draws` of the real panels and so many `simulated` ones.

    `drifting` is the share of simulations in which the size of waves drifts.
    """
    shares = np.array([panel.share for panel in real])
    parts = []
    for index in rng.choice(len(real), draws, p=shares / shares.sum()):
        panel = _part_of(real[index], rng)
        parts.append(_examples(_reshaped(panel, rng) if rng.random() < _RESHAPED else panel, rng))
    for cases in simulated_reports(simulated, _SIMULATED_REGIONS, _SIMULATED_WEEKS, drifting, rng):
        parts.append(_examples(_part_of(_with_closures(cases, rng), rng), rng))
    return Examples(*map(np.concatenate, zip(*parts, strict=True)))


def _with_closures(cases: Floats, rng: np.random.Generator) -> Panel:
    """Half of the simulations get Japan's closures, which fall anywhere in their waves."""
    if rng.random() < 0.5:
        return Panel(cases, np.ones(cases.shape))
    first = datetime.date(2000, 1, 1) + datetime.timedelta(int(rng.integers(365)))
    lost = rng.uniform([0.15, 0.05, 0.05], [0.6, 0.4, 0.35]) @ closure_shares(first, cases.shape[1])
    return Panel(_scaled(cases, 1 - lost, rng), np.ones(cases.shape), first)


def _part_of(panel: Panel, rng: np.random.Generator) -> Panel:
    """As a file that is shorter, or has fewer regions."""
    regions, length = panel.cases.shape
    span = min(length, int(rng.choice([40, 110, 160, 210, length, length])))
    start = int(rng.integers(length - span + 1))
    rows = rng.permutation(regions)[: rng.choice([1, 3, 10, regions], p=[0.15, 0.05, 0.15, 0.65])]
    first = panel.first_week_end and panel.first_week_end + datetime.timedelta(weeks=start)
    part = np.s_[rows, start : start + span]
    return Panel(panel.cases[part], panel.sites[part], first)


def _reshaped(panel: Panel, rng: np.random.Generator) -> Panel:
    """Flatten or sharpen the waves and bend them at random, so that none can be memorised."""
    total = np.nansum(panel.cases, axis=0) + 1
    trend = ndimage.gaussian_filter1d(np.log(total), 1.5)
    bend = ndimage.gaussian_filter1d(rng.normal(size=len(total)), rng.uniform(2, 6), mode="wrap")
    change = rng.uniform(-0.45, 0.15) * trend + rng.uniform(0, 0.4) * bend / bend.std()
    return replace(panel, cases=_scaled(panel.cases, np.exp(change - np.median(change)), rng))


def _scaled(cases: Floats, factor: Floats | float, rng: np.random.Generator) -> Floats:
    """Counts whose mean is `factor` times these, with the noise of counting."""
    known = np.nan_to_num(cases).astype(np.int64)
    kept = rng.binomial(known, np.minimum(factor, 1))
    return np.where(np.isnan(cases), np.nan, kept + rng.poisson(known * np.maximum(factor - 1, 0)))


def _with_total(cases: Floats, sites: Floats) -> Weeks:
    regions = len(cases)
    if regions > 1:
        cases, sites = (np.vstack([values, values.sum(axis=0)]) for values in (cases, sites))
    return to_weeks(cases, 7, sites, np.arange(len(cases)) < regions)


def _examples(panel: Panel, rng: np.random.Generator) -> Examples:
    cases = panel.cases
    if rng.random() < _THINNED:
        cases = _scaled(cases, np.exp(rng.uniform(-3.5, -0.5)), rng)
    weeks = _with_total(cases, panel.sites)
    # High weeks are drawn more often, since they hold most of a forecast's error in cases.
    rate = np.nan_to_num(np.exp(weeks.level)).mean(axis=0)
    chance = (rate + 0.1 * rate.mean() + 1e-9) ** 0.7
    at = rng.choice(len(chance), _WEEKS_A_PANEL, p=chance / chance.sum())
    year_lags = YEAR_LAGS + (rng.random() < _OUT_OF_SEASON) * rng.integers(-8, 9, len(YEAR_LAGS))
    first = None if rng.random() < _UNDATED else panel.first_week_end
    inputs = network_inputs(weeks, at, first, year_lags)
    # A lone region is repeated, or files of one region would hardly be seen.
    drawn = np.repeat(np.arange(len(at)), 16 if len(cases) > 1 else 6)
    region = rng.integers(len(weeks.cases), size=len(drawn))
    changes = np.stack([weeks.change(h) / weeks.noise(h) for h in HORIZONS], axis=-1)
    where = region, at[drawn]
    kept = ~np.isnan(changes[where]).all(axis=-1)
    parts = (inputs[drawn, region], changes[where], peak_outcomes(weeks)[where])
    return Examples(*(part[kept].astype(np.float32) for part in parts))
