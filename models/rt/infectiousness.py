"""Rt by day of infection, from onsets and infectiousness by day since onset.

The slides name the method (Nakajo and Nishiura 2021) without its formula, so this is our reading:

    E c_t = Σ_τ f_τ R_(t−τ) Σ_v λ_v c_(t−τ−v)

with onsets c, incubation period f, and infectiousness λ at v days from onset, v < 0 included.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats
from ..delays import Gamma, discretise, lag_quantile, mean_lag
from ..pathogens import PATHOGENS, Delays
from ..renewal import convolve, lagged, trailing_sum
from .backprojection import LEAST_REPORTED_SHARE
from .counts import daily_from_totals
from .estimate import (
    MINIMUM_CASES,
    Z_95,
    RtEstimate,
    Withheld,
    is_jump,
    outbreak_age,
    quiet_days,
    withhold,
)
from .nowcast import RenewalMethod
from .piecewise import fit_piecewise_r
from .reporting import known_share

# He et al. 2020: infectiousness starts this many days before onset, and is gamma from there.
HE_2020_PROFILE = Gamma(20.516508, 1 / 1.592124)
HE_2020_LEAD_DAYS = 12.272481


@dataclass(frozen=True)
class IntervalRt(RtEstimate):
    """An `RtEstimate` by day that is constant within intervals; seven days for a weekly count.

    `onsets` [day] are corrected for truncation. `provisional` [day] marks the intervals of whose
    infections under 60% can have been seen.
    """

    onsets: Floats
    provisional: Flags


def infectiousness_rt(
    onsets: Floats,
    delays: Delays,
    *,
    window: int = 7,
    edition_lag: int = 0,
    step_days: int = 1,
    by_onset: bool = True,
) -> IntervalRt:
    """One R for each `window` days, counted back from the last of `onsets` [step], one series.

    The onsets come from an edition that ends `edition_lag` days after them. NaN is missing, and
    negative counts and backlogs are spread. With `by_onset` False the counts are dated by report,
    and are moved back by the mean delay to stand in for onsets.
    """
    counts, known, factors = _daily_onsets(onsets, delays, edition_lag, step_days, by_onset)
    incubation = delays.incubation_pmf
    profile, lead = infectiousness_profile(delays)
    pressure = convolve(_filled(counts, known * factors, lead), profile, lead=lead)[: len(counts)]
    age = outbreak_age(counts, quiet_days(delays.serial_interval_pmf))
    # An outbreak's first onsets were caused by people who are not in the data.
    settled = lag_quantile(incubation, 0.9) + max(lag_quantile(profile, 0.9) - lead, 0)
    usable = np.where((age >= 0) & (age < settled), np.nan, counts)
    rt, sd = fit_piecewise_r(usable, known, factors, pressure, incubation, window, step_days)

    def by_interval(daily: Floats) -> Floats:
        interval = np.arange(len(daily))[::-1] // window
        return np.asarray((np.bincount(interval, daily) / np.bincount(interval))[interval])

    def share_seen(seen: Floats) -> Floats:
        return by_interval(convolve(seen, incubation[::-1], lead=len(incubation) - 1))

    infections = by_interval(rt * pressure)
    reasons = {
        Withheld.TOO_RECENT: share_seen(known) < LEAST_REPORTED_SHARE,
        Withheld.MISSING_DAYS: share_seen(known * ~np.isnan(counts)) < LEAST_REPORTED_SHARE,
        Withheld.TOO_FEW: np.minimum(infections, by_interval(pressure)) * max(window, 7)
        < MINIMUM_CASES,
        Withheld.TOO_EARLY: by_interval(np.where(age < settled - mean_lag(incubation), 1.0, 0.0))
        > 0,
        Withheld.JUMP: is_jump(rt, trailing_sum(infections, 7)),
    }
    margin = np.exp(Z_95 * np.minimum(sd, 10.0))
    return IntervalRt(
        **vars(withhold(rt, rt / margin, rt * margin, reasons)),
        onsets=counts / np.where(known > 0.05, known, np.nan),
        provisional=share_seen(known) < 0.6,
    )


def infectiousness_profile(delays: Delays) -> tuple[Floats, int]:
    """λ as a pmf, and the number of days before onset at which it starts.

    With the ancestral incubation period it is He et al.'s, moved by any change in the serial
    interval's mean. That implies a serial interval of 7.1 days, not 5.3, and so an Rt further from
    1 than the other methods'. For other diseases it is what, with incubation, makes up their own.
    """
    ancestral = PATHOGENS["ancestral"]
    serial, incubation = delays.serial_interval, delays.incubation
    if incubation == ancestral.incubation:
        shape = HE_2020_PROFILE
        start = HE_2020_LEAD_DAYS - (serial.mean - ancestral.serial_interval.mean)
    else:
        sd = math.sqrt(max(serial.sd**2 - incubation.sd**2, 1.0))
        shape = Gamma.from_moments(4 * sd, sd)
        start = shape.mean + 0.5 - (serial.mean - incubation.mean)
    lead = max(math.floor(start), 0)
    profile = discretise(shape, offset=start - lead)
    # With incubation far longer than the serial interval, infectiousness ends before onset.
    return np.pad(profile, (0, max(lead + 1 - len(profile), 0))), lead


def _daily_onsets(
    onsets: Floats, delays: Delays, edition_lag: int, step_days: int, by_onset: bool
) -> tuple[Floats, Floats, Floats]:
    """Counts by day of onset, the share of each day's that is known, and weekday factors."""
    method = RenewalMethod(delays.incubation_pmf, delays.serial_interval_pmf, step_days=step_days)
    counts = method.clean(np.asarray(onsets, dtype=np.float64))[0]
    known = np.ones(len(counts))
    if by_onset:
        known = known_share(len(counts), delays.onset_to_report, edition_lag, step_days)
    if step_days > 1:
        daily_known = np.repeat(known, step_days)
        counts, known = daily_from_totals(counts / known, step_days) * daily_known, daily_known
    factors = method.factors(counts / known)
    shift = 0 if by_onset else -round(mean_lag(delays.onset_to_report_pmf))
    return lagged(counts, shift), lagged(known, shift, fill=0.0), lagged(factors, shift, fill=1.0)


def _filled(counts: Floats, known: Floats, days_after: int) -> Floats:
    """Corrected onsets, with the missing days and those to come at the level of their neighbours.

    People infect others before their own onset, so the last days' infectors are yet to appear.
    """
    weight = np.pad(np.where(np.isnan(counts), 0.0, known), (0, days_after))
    seen = np.pad(np.nan_to_num(counts), (0, days_after))
    near = 0.6 ** np.abs(np.arange(-30.0, 31))
    level = convolve(seen, near, lead=30) / (convolve(weight, near, lead=30) + 1e-12)
    # c′/F is too wild where F is small, so there the neighbours make up the unknown part.
    filled = np.where(weight >= 0.2, seen / np.maximum(weight, 0.2), seen + (1 - weight) * level)
    return np.asarray(filled)
