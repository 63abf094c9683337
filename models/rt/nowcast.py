"""The `renewal` method: Rt by day of infection, from back-projected counts."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats
from ..delays import lag_quantile
from ..pathogens import Delays
from ..renewal import convolve, lagged, trailing_sum
from .backprojection import LEAST_REPORTED_SHARE, BackProjection, back_project
from .counts import find_backlogs, find_unreported, spread_corrections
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
from .reporting import known_share, overdispersion, weekday_factors

PROVISIONAL_DAYS = 14
# Counts this far apart bear on different days' Rt, so one refit can probe them all.
_PROBE_PERIOD_DAYS = 48
_PROBE_SIZE = 0.01
# One sd of the share known, F, is taken as the step from F to F^(1 − this).
_TRUNCATION_DOUBT = 0.25
_VALUES_AT_ONCE = 3000


@dataclass(frozen=True)
class Nowcast(RtEstimate):
    """An `RtEstimate` by day of infection, with seven days for each weekly count.

    `infections` [..., day] are those that will be reported, NaN where too few can have been.
    `week_mean` is the mean Rt of the seven days to each day. `provisional` [day] marks the days
    that later reports will revise. `spread` and `unreported` [..., step] mark the counts that
    were spread over earlier days, and the closing zeros that were taken as missing.
    """

    infections: Floats
    week_mean: Floats
    provisional: Flags
    spread: Flags
    unreported: Flags


def renewal_rt(
    cases: Floats,
    delays: Delays,
    *,
    smoothing: int = 32,
    step_days: int = 1,
    by_onset: bool = False,
    edition_lag: int = 0,
    deconvolve: Callable[..., BackProjection] = back_project,
) -> Nowcast:
    """R_t = i_t / Σ g_τ i_(t−τ), with infections i back-projected from `cases` [..., step].

    The last count must be the last that the estimate may see. NaN is missing. With `by_onset`,
    counts are dated by onset and come from an edition that ends `edition_lag` days after them.
    No chance is involved, and a series gets the same numbers alone as among others.
    `deconvolve` may be a cached `back_project`, which does not depend on the serial interval.
    """
    cases = np.asarray(cases, dtype=np.float64)
    steps = cases.shape[-1]
    known = np.ones(steps)
    if by_onset:
        known = known_share(steps, delays.onset_to_report, edition_lag, step_days)
    delay_pmf = delays.incubation_pmf if by_onset else delays.infection_to_report_pmf
    method = RenewalMethod(delay_pmf, delays.serial_interval_pmf, smoothing, step_days, deconvolve)
    rows = cases.reshape(-1, steps)
    # A few series at a time stay in the processor's cache, and bound the memory.
    size = max(_VALUES_AT_ONCE // (steps * step_days), 1)
    parts = [vars(method.nowcast(rows[i : i + size], known)) for i in range(0, len(rows), size)]
    joined = {
        name: np.concatenate([part[name] for part in parts]).reshape(*cases.shape[:-1], -1)
        for name in parts[0]
        if name != "provisional"
    }
    return Nowcast(provisional=parts[0]["provisional"], **joined)


@dataclass(frozen=True)
class RenewalMethod:
    """The settings of the method, and its stages."""

    delay_pmf: Floats
    serial_interval_pmf: Floats
    smoothing: int = 32
    step_days: int = 1
    deconvolve: Callable[..., BackProjection] = back_project

    @property
    def provisional_days(self) -> int:
        """Two weeks, as in the slides, or longer if a quarter of the reports take longer."""
        return max(PROVISIONAL_DAYS, lag_quantile(self.delay_pmf, 0.75))

    def nowcast(self, cases: Floats, known: Floats) -> Nowcast:
        counts, spread, unreported = self.clean(cases)
        factors = known * self.factors(counts / known)
        fit = self.fit(counts, factors)
        rt = self.rt(fit)
        infections = fit.infections[..., fit.lead_days :]
        noise = self._variance_from_counts(counts, factors, fit)
        if known[-1] < 0.99:
            # Editions differ in how complete they are, and all recent counts err together.
            fuller = self.rt(self.fit(counts, factors * known**-_TRUNCATION_DOUBT))
            noise += np.log(fuller / rt) ** 2
        sd = np.sqrt(noise + _variance_beyond_counts(rt, infections))
        margin = np.exp(Z_95 * np.minimum(sd, 10.0))
        reasons = self._reasons(counts, fit, rt, known)
        estimate = withhold(rt, rt / margin, rt * margin, reasons)
        unseen = reasons[Withheld.TOO_RECENT] | reasons[Withheld.MISSING_DAYS]
        return Nowcast(
            **vars(estimate),
            infections=np.where(unseen, np.nan, infections),
            week_mean=trailing_sum(estimate.rt, 7) / 7,
            provisional=np.arange(rt.shape[-1], 0, -1) <= self.provisional_days,
            spread=spread,
            unreported=unreported,
        )

    def clean(self, cases: Floats) -> tuple[Floats, Flags, Flags]:
        """The counts to fit, those that were spread, and those that were taken as missing."""
        spread, unreported = cases < 0, np.zeros(cases.shape, dtype=np.bool_)
        if self.step_days == 1:
            spread, unreported = spread | find_backlogs(cases), find_unreported(cases)
        counts = spread_corrections(cases, spread, self.step_days)
        return np.where(unreported, np.nan, counts), spread, unreported

    def factors(self, counts: Floats) -> Floats:
        return weekday_factors(counts) if self.step_days == 1 else np.ones(counts.shape)

    def fit(self, counts: Floats, factors: Floats, effort: float = 1.0) -> BackProjection:
        # Lighter smoothing leaves finer detail, which takes longer to settle.
        iterations = max(20.0, 110 / max(self.smoothing, 2) ** 0.5)
        return self.deconvolve(
            counts,
            self.delay_pmf,
            smoothing=self.smoothing,
            iterations=round(effort * iterations),
            step_days=self.step_days,
            factors=factors,
        )

    def rt(self, fit: BackProjection) -> Floats:
        infectors = convolve(fit.infections, self.serial_interval_pmf)
        return ((fit.infections + 1e-9) / (infectors + 1e-9))[..., fit.lead_days :]

    def _variance_from_counts(self, counts: Floats, factors: Floats, fit: BackProjection) -> Floats:
        """Var log R_t ≈ Σ_s (∂ log R_t/∂y_s)² Var y_s, by refitting to nudged counts.

        This is what a parametric bootstrap converges to, without its sampling error. Daily
        counts are nudged four at a time, since neighbours have nearly the same influence.
        """
        alpha = overdispersion(counts, fit.expected, self.step_days)
        variance = np.where(np.isnan(counts), 0.0, fit.expected + alpha * fit.expected**2)
        run = 4 if self.step_days == 1 else 1
        probes = -(-_PROBE_PERIOD_DAYS // (run * self.step_days))
        # Counted from the end, so that the latest interval does not depend on the first day.
        from_end = np.arange(counts.shape[-1])[::-1]
        group = from_end // run
        totals = np.add.reduceat(variance[..., ::-1], np.arange(0, len(group), run), axis=-1)
        nudge = _PROBE_SIZE * variance / np.sqrt(totals[..., group] + 1e-12)
        # The last refit nudges nothing, and is the base of the differences.
        chosen = group % probes == np.arange(probes + 1)[:, None, None]
        centre = np.where(np.isnan(counts), np.nan, fit.expected)
        log_rt = np.log(self.rt(self.fit(centre + chosen * nudge, factors, effort=0.4)))
        return np.asarray((((log_rt[:-1] - log_rt[-1]) / _PROBE_SIZE) ** 2).sum(axis=0))

    def _reasons(
        self, counts: Floats, fit: BackProjection, rt: Floats, known: Floats
    ) -> dict[Withheld, Flags]:
        def by_day(by_step: Floats) -> Floats:
            return np.repeat(by_step, self.step_days, axis=-1)

        def share_seen(seen: Floats) -> Floats:
            return convolve(by_day(seen), self.delay_pmf[::-1], lead=len(self.delay_pmf) - 1)

        # Each day of infection is judged by the counts of the days when it is reported.
        delay = lag_quantile(self.delay_pmf, 0.5)
        reported = np.minimum(np.arange(rt.shape[-1]) + delay, rt.shape[-1] - 1)
        filled = by_day(np.where(np.isnan(counts), fit.expected, counts)) / self.step_days
        week = trailing_sum(filled, 7)[..., np.minimum(reported + 3, rt.shape[-1] - 1)]
        age = outbreak_age(by_day(counts), quiet_days(self.serial_interval_pmf))[..., reported]
        infections = trailing_sum(fit.infections, 7)[..., fit.lead_days :]
        return {
            # Days that rest mostly on the correction for truncation fall when reporting slows.
            Withheld.TOO_RECENT: (share_seen(known) < LEAST_REPORTED_SHARE)
            | (share_seen(1 - known) > 0.3),
            Withheld.MISSING_DAYS: share_seen(known * ~np.isnan(counts)) < LEAST_REPORTED_SHARE,
            Withheld.TOO_FEW: (week < MINIMUM_CASES) | (infections < MINIMUM_CASES),
            Withheld.TOO_EARLY: age < lag_quantile(self.serial_interval_pmf, 0.95) + 5,
            Withheld.JUMP: is_jump(rt, lagged(infections, -3)),
        }


def _variance_beyond_counts(rt: Floats, infections: Floats) -> Floats:
    """The part of Var log R that no refit shows, with sizes set by coverage in simulations.

    The terms are chance in transmission, a floor, and the chance that a slope is really a step
    which smoothing has spread over two weeks.
    """
    log_rt = np.pad(np.log(rt), [(0, 0), (3, 3)], mode="edge")
    change = log_rt[:, 6:] - log_rt[:, :-6]
    return np.asarray(1 / (14 * np.maximum(infections, 0.1)) + 0.02**2 + (0.4 * change) ** 2)
