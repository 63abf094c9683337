"""The delays of a plan, and the infections before its day 0 that the cases so far imply."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from mitooshi.analyses.outbreak.estimates import Estimates
from mitooshi.models.arrays import Floats
from mitooshi.models.delays import gamma_pmfs, mean_lag
from mitooshi.models.outbreak.growth import Growth
from mitooshi.models.renewal import growth_to_r

_HISTORY_DAYS = 150
_VARIATION = 0.6  # The sd over the mean, of a delay whose sd is no parameter.


@dataclass(frozen=True)
class Lags:
    """Each is a pmf of the days from infection."""

    onset: Floats
    report: Floats
    admission: Floats
    death: Floats

    @classmethod
    def of(cls, value: Callable[[str], float], found: Estimates | None) -> Self:
        """Admission and death follow onset, or the report if that is all that the data dates."""

        def after(earlier: Floats, name: str, sd: float | None = None) -> Floats:
            return np.convolve(earlier, _delay_pmf(value(name), sd or _VARIATION * value(name)))

        onset = after(np.ones(1), "incubation_mean")
        report = after(onset, "report_delay")
        case = report if found and not found.from_onset else onset
        death = after(case, "death_delay_mean", value("death_delay_sd"))
        return cls(onset, report, after(case, "admission_delay"), death)


@lru_cache(maxsize=64)  # Most sliders leave the delays as they were.
def _delay_pmf(mean: float, sd: float) -> Floats:
    return np.asarray(gamma_pmfs(mean, sd)[0])


def case_history(
    found: Estimates, growth: Growth, lags: Lags, errors: Floats
) -> tuple[Floats, Floats]:
    """Cases, reported yet or not, by day of infection to day 0 [run, day], and their total [run].

    The counts are moved back by their delay, and the trend fills the days that they do not reach.
    `errors` [run, 2] are added to the growth rate and to the logarithm of the last day's trend.
    """
    curve, window = found.curve, len(growth.log_trend)
    pmf = lags.onset if curve.by_onset else lags.report
    shift, rates = round(mean_lag(pmf)), growth.rate + errors[:, 0]
    days = np.arange(1 - window, shift + 1)
    trend = np.append(growth.log_trend, growth.log_trend[-1] + growth.rate * days[window:])
    # A spread of delays gives more cases than one fixed delay, whichever way the trend runs.
    spread = np.minimum(growth_to_r(rates, pmf) * np.exp(-rates * shift), 1)
    recent = np.exp(trend + np.outer(errors[:, 0], days) + errors[:, 1:]) * spread[:, None]
    earlier = np.maximum(np.nan_to_num(curve.counts[:-window]), 0)
    history = np.hstack([np.tile(earlier[-_HISTORY_DAYS:], (len(recent), 1)), recent])
    return history, earlier.sum() + recent.sum(axis=1)
