"""The four methods behind one call, for one region or for many."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, TypeVar

import numpy as np

from mitooshi.analyses.core import Choice, Integer, known
from mitooshi.analyses.inputs import Cases
from mitooshi.analyses.rt import imported
from mitooshi.analyses.rt.parameters import DelayParameters
from mitooshi.analyses.shared.stages import stage
from mitooshi.datasets.table import Dates
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.models.arrays import Flags, Floats
from mitooshi.models.renewal import trailing_sum
from mitooshi.models.rt.backprojection import back_project
from mitooshi.models.rt.cori import cori_rt
from mitooshi.models.rt.estimate import RtEstimate, Withheld, withhold
from mitooshi.models.rt.infectiousness import infectiousness_rt
from mitooshi.models.rt.nowcast import renewal_rt
from mitooshi.models.rt.ratio import ratio_rt

REASONS = np.array([reason.name.lower() if reason else None for reason in Withheld])
BY_INFECTION = ("renewal", "infectiousness")
_SETTLED_SHARE = 0.9
_WIDEST, _WIDEST_UNCLEAR = 10, 4


class MethodParameters(DelayParameters):
    method: Annotated[
        str,
        Choice(
            ("renewal", "infectiousness", "cori", "ratio"),
            carried=True,
            specialist=True,
            source="nishiura",
        ),
    ] = "renewal"
    smoothing: Annotated[
        int,
        Integer(
            2,
            64,
            step=2,
            marks=(2,),
            carried=True,
            specialist=True,
            only_when={"method": ("renewal",)},
        ),
    ] = 32
    window: Annotated[
        int,
        Integer(
            1,
            28,
            specialist=True,
            step=1,
            unit="days",
            marks=(7,),
            source="cori",
            carried=True,
            only_when={"method": ("cori", "infectiousness")},
        ),
    ] = 7

    def check(self) -> None:
        if self.smoothing % 2:
            raise InputError(message("rt.error.smoothing"), "smoothing")


M = TypeVar("M", bound=MethodParameters)


@dataclass(frozen=True)
class Estimated:
    """`found` and the optional curves are [row, date], and `provisional` is [date]."""

    dates: Dates
    found: RtEstimate
    provisional: Flags
    infections: Floats | None = None
    week_mean: Floats | None = None

    @property
    def settled(self) -> int:
        """The last date that is not provisional; the first, if they all are."""
        return max(int(np.argmax(np.append(self.provisional, True))) - 1, 0)

    def latest(self, row: int = 0) -> dict[str, Any]:
        """The latest settled estimate, for a summary."""
        at, found = (row, self.settled), self.found
        reason = "too_early" if self.provisional[self.settled] else REASONS[found.withheld[at]]
        rt, lower, upper = (
            None if reason else known(curve[at]) for curve in (found.rt, found.lower, found.upper)
        )
        figures = {"rt": rt, "lower": lower, "upper": upper, "reason": reason}
        return {"date": self.dates[self.settled].item(), **figures, "trend": _trend(lower, upper)}


_back_project = stage(back_project)


def estimate(p: MethodParameters, counts: Cases) -> Estimated:
    if p.si_mean is None:
        return _withheld(counts)
    dating: dict[str, Any] = {
        "step_days": counts.step_days,
        "by_onset": counts.by_onset,
        "edition_lag": counts.edition_lag,
    }
    of_all = _of_all_cases(p, counts, dating)
    if (share := imported.local_share(counts)) is None:
        return of_all
    if p.method in BY_INFECTION:
        days = 1 if p.method == "renewal" else p.window
        dating["smoothing"] = p.smoothing
        found = imported.by_infection(of_all.found, counts, share, p.delays(), days, **dating)
    else:
        found = imported.by_count(
            of_all.found, counts, share, p.window if p.method == "cori" else 7
        )
    week_mean = None if of_all.week_mean is None else trailing_sum(found.rt, 7) / 7
    return replace(of_all, found=found, week_mean=week_mean)


def _of_all_cases(p: MethodParameters, counts: Cases, dating: dict[str, Any]) -> Estimated:
    if p.method == "renewal":
        # Many regions would only push one another out of the cache.
        kept: dict[str, Any] = {"deconvolve": _back_project} if len(counts.screened) == 1 else {}
        found = renewal_rt(counts.screened, p.delays(), smoothing=p.smoothing, **dating, **kept)
        return Estimated(counts.days, found, found.provisional, found.infections, found.week_mean)
    if p.method == "infectiousness":
        rows = [
            infectiousness_rt(c, p.delays(), window=p.window, **dating) for c in counts.screened
        ]
        fields = ("rt", "lower", "upper", "withheld")
        joined = RtEstimate(*(np.stack([getattr(row, name) for row in rows]) for name in fields))
        return Estimated(counts.days, joined, rows[0].provisional)
    return Estimated(counts.dates, _by_count(p, counts), counts.known < _SETTLED_SHARE)


def estimate_what_can_be(p: M, counts: Cases) -> tuple[M, Estimated]:
    """By Cori's method if the series is too short for any Rt by day of infection.

    Returns the parameters that were used, with the estimate.
    """
    found = estimate(p, counts)
    settled = np.s_[:, ~found.provisional]
    if p.method not in BY_INFECTION or np.isfinite(found.found.rt[settled]).any():
        return p, found
    by_count = p.replace(method="cori")
    other = estimate(by_count, counts)
    return (by_count, other) if np.isfinite(other.found.rt[:, other.settled]).any() else (p, found)


def is_too_wide(lower: float, upper: float) -> bool:
    """Whether an interval of Rt runs from a collapse to an explosion, or spans a factor of ten."""
    return upper > (_WIDEST_UNCLEAR if lower <= 1 <= upper else _WIDEST) * lower


def _withheld(counts: Cases) -> Estimated:
    """No Rt at all, for want of a serial interval."""
    unknown, nothing = np.full(counts.cases.shape, np.nan), np.zeros(len(counts.dates), dtype=bool)
    found = withhold(unknown, unknown, unknown, {Withheld.NO_SERIAL_INTERVAL: np.isnan(unknown)})
    return Estimated(counts.dates, found, nothing)


def _by_count(p: MethodParameters, counts: Cases) -> RtEstimate:
    mean, sd = p.serial_interval
    if p.method == "ratio":
        found = ratio_rt(counts.completed(counts.repaired), mean, counts.step_days)
    else:
        found = cori_rt(counts.completed(counts.repaired), mean, sd, p.window, counts.step_days)
    reasons = {Withheld.TOO_RECENT: np.isnan(counts.completed(counts.known))}
    reasons |= {why: found.withheld == why for why in Withheld if why and why not in reasons}
    return withhold(found.rt, found.lower, found.upper, reasons)


def _trend(lower: float | None, upper: float | None) -> str:
    if lower is None or upper is None:
        return "none"
    return "rising" if lower > 1 else "falling" if upper < 1 else "unclear"
