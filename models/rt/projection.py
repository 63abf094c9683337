"""Running the renewal equation on from the last settled day, to the reports that would follow."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats
from ..pathogens import Delays
from ..renewal import convolve, renew
from .estimate import MINIMUM_CASES
from .nowcast import RenewalMethod
from .reporting import overdispersion

_HISTORY_DAYS = 140


@dataclass(frozen=True)
class Band:
    """A central path with the ends of its 95% interval."""

    centre: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Launch:
    """The state of an epidemic on its last settled day, `bridge_days` before the last count.

    `infections` and `rt` [..., day] end on that day; this Rt is pulled towards 1 where cases are
    few, and is fit to show only where `has_rt` [...]. `factors` [..., day] are the weekday factors
    of the days after the last count.
    """

    infections: Floats
    rt: Floats
    has_rt: Flags
    log_rt_variance: Floats
    bridge_days: int
    factors: Floats
    daily_overdispersion: Floats
    delays: Delays

    def reports(self, rt: Floats) -> Floats:
        """Expected reports after the last count, given Rt [..., day] from the settled day on."""
        new = renew(self.infections, rt, self.delays.serial_interval_pmf)
        past = np.broadcast_to(self.infections, (*new.shape[:-1], self.infections.shape[-1]))
        reports = convolve(np.concatenate([past, new], -1), self.delays.infection_to_report_pmf)
        return reports[..., past.shape[-1] + self.bridge_days :] * self.factors

    def overdispersion(self, days: int) -> Floats:
        """α in the variance μ + αμ² of the reports of this many days."""
        return self.daily_overdispersion / days


def launch_from(cases: Floats, delays: Delays, *, days: int, step_days: int = 1) -> Launch:
    """Back-project the last 20 weeks of `cases` [..., step], ready to project `days` past them."""
    recent = np.asarray(cases[..., -(_HISTORY_DAYS // step_days) :], dtype=np.float64)
    method = RenewalMethod(
        delays.infection_to_report_pmf, delays.serial_interval_pmf, step_days=step_days
    )
    counts = method.clean(recent)[0]
    factors = method.factors(counts)
    fit = method.fit(counts, factors)
    bridge = min(method.provisional_days, fit.infections.shape[-1] - 1)
    unreported = np.isnan(counts[..., -(28 // step_days) :]).all(axis=-1, keepdims=True)
    infections = np.where(unreported, np.nan, fit.infections[..., :-bridge])
    rt = (infections + 0.5) / (convolve(infections, delays.serial_interval_pmf) + 0.5)
    week = infections[..., -7:].sum(axis=-1)
    alpha = overdispersion(counts, fit.expected, step_days)[..., -1] * step_days
    cycle = factors[..., -7:] if step_days == 1 and counts.shape[-1] >= 7 else np.ones(7)
    return Launch(
        infections=infections,
        rt=rt[..., min(fit.lead_days, rt.shape[-1] - 1) :],
        has_rt=(week >= MINIMUM_CASES) & (rt.shape[-1] > fit.lead_days + 7),
        # About what `renewal_rt` finds on its last settled day, without the cost of its refits.
        log_rt_variance=1.4 / (week + MINIMUM_CASES) + alpha / 10 + 0.02**2,
        bridge_days=bridge,
        factors=(cycle / cycle.mean(axis=-1, keepdims=True))[..., np.arange(days) % 7],
        daily_overdispersion=alpha,
        delays=delays,
    )
