"""Tokyo on the two days from which Nishiura's reports of 2021 projected its beds.

The reports print the beds, the values of R and the immunity of June. The onsets come from public
counts, and the rates are fitted to Tokyo's census, since the reports give neither.
"""

from dataclasses import dataclass
from datetime import date
from types import MappingProxyType

import numpy as np

from ..arrays import Floats
from ..delays import Weibull, discretise
from .onsets import compact_history
from .scenario import Start, start_from_totals

ByAge = tuple[float, float, float, float]

POPULATION = 14_000_000
ELDERLY_IMMUNE: ByAge = (0, 0, 0, 0.8)


def report_serial_interval_pmf() -> Floats:
    """The reports' g(τ) ∝ F(τ + 1) − F(τ), whose mean is 4.4 days."""
    return discretise(Weibull(2.305, 5.452), offset=1, first_lag=1, last_lag=20)


@dataclass(frozen=True, kw_only=True)
class TokyoPreset:
    """Severe patients and their beds follow Tokyo's definition."""

    day: date
    onsets: ByAge
    growth_rate: float
    admission_rates: ByAge
    severe_rates: ByAge
    hospitalised: int
    severe: int
    home: int
    beds: int
    planned_beds: int
    severe_beds: int
    r_values: tuple[float, ...]

    def start(self) -> Start:
        history = compact_history(np.array(self.onsets), self.growth_rate)
        rates = np.array(self.admission_rates), np.array(self.severe_rates)
        return start_from_totals(history, self.hospitalised, self.severe, *rates)


JUNE = TokyoPreset(
    day=date(2021, 6, 16),
    onsets=(51, 211, 123, 38),
    growth_rate=0.015,
    admission_rates=(0.056, 0.112, 0.35, 0.98),
    severe_rates=(0.0001, 0.0003, 0.0059, 0.033),
    hospitalised=1346,
    severe=45,
    home=681,
    beds=5048,
    planned_beds=6044,
    severe_beds=332,
    r_values=(1.2, 1.4, 1.6),
)
AUGUST = TokyoPreset(
    day=date(2021, 8, 30),
    onsets=(560, 1780, 930, 220),
    growth_rate=0.0,
    admission_rates=(0.0225, 0.045, 0.14, 0.39),
    severe_rates=(0.0001, 0.0008, 0.0103, 0.03),
    hospitalised=4242,
    severe=287,
    home=22320,
    beds=5967,
    planned_beds=6406,
    severe_beds=392,
    r_values=(0.7, 0.9, 1.2),
)
PRESETS = MappingProxyType({"june": JUNE, "august": AUGUST})
