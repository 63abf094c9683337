"""The slides' 19 scenarios, and the peaks that they print for 1 January to 1 April 2022."""

from datetime import date
from typing import NamedTuple

from mitooshi.models.vaccine_pass import TOKYO, Scenario
from mitooshi.models.vaccine_pass.protection import EFFICACY, coverage_targets

FIRST_PEAK_DAY = 111
ANCHORS = (4, 9, 18)
"""Our peak cases equal these scenarios' by construction."""


class Published(NamedTuple):
    lift_date: date
    ve_level: str
    waning: str
    coverage: float
    pass_rate: float
    peak_cases: int
    peak_cases_date: date
    peak_severe: int
    peak_severe_date: date

    def settings(self) -> dict[str, object]:
        """As `vaccine-pass` names them."""
        return {name: getattr(self, name) for name in self._fields[:5]}

    def scenario(self, relevel: bool) -> Scenario:
        return Scenario(
            lift_day=(self.lift_date - TOKYO.last_day).days,
            efficacy=EFFICACY[self.ve_level],
            waning=self.waning,
            targets=coverage_targets(self.coverage),
            pass_rate=self.pass_rate,
            relevel=relevel,
        )


EARLY_LIFT, _LATE_LIFT, _APRIL = date(2021, 10, 1), date(2021, 10, 15), date(2022, 4, 1)


def _jan(day: int) -> date:
    return date(2022, 1, day)


def _feb(day: int) -> date:
    return date(2022, 2, day)


SCENARIOS = {
    1: Published(EARLY_LIFT, "low", "none", 0.72, 0, 981, _jan(17), 54, _jan(28)),
    2: Published(EARLY_LIFT, "medium", "none", 0.72, 0, 993, _jan(17), 54, _jan(28)),
    3: Published(EARLY_LIFT, "high", "none", 0.72, 0, 989, _jan(17), 55, _jan(28)),
    4: Published(EARLY_LIFT, "medium", "none", 0.8, 0, 825, _jan(16), 43, _jan(28)),
    5: Published(EARLY_LIFT, "medium", "none", 0.85, 0, 760, _jan(16), 44, _jan(28)),
    6: Published(_LATE_LIFT, "low", "none", 0.72, 0, 887, _jan(17), 48, _jan(29)),
    7: Published(_LATE_LIFT, "medium", "none", 0.8, 0, 748, _jan(17), 38, _jan(28)),
    8: Published(EARLY_LIFT, "low", "waning", 0.72, 0, 2442, _APRIL, 170, _APRIL),
    9: Published(EARLY_LIFT, "medium", "waning", 0.72, 0, 2415, _APRIL, 168, _APRIL),
    10: Published(EARLY_LIFT, "high", "waning", 0.72, 0, 2415, _APRIL, 166, _APRIL),
    11: Published(EARLY_LIFT, "medium", "waning", 0.8, 0, 2182, _jan(22), 144, _APRIL),
    12: Published(EARLY_LIFT, "medium", "waning", 0.85, 0, 2061, _jan(22), 143, _APRIL),
    13: Published(_LATE_LIFT, "low", "waning", 0.72, 0, 2240, _APRIL, 153, _APRIL),
    14: Published(_LATE_LIFT, "medium", "waning", 0.8, 0, 2003, _APRIL, 129, _APRIL),
    15: Published(EARLY_LIFT, "medium", "booster", 0.8, 0, 1623, _jan(21), 89, _feb(18)),
    16: Published(EARLY_LIFT, "medium", "waning", 0.8, 0.5, 1488, _jan(21), 91, _feb(17)),
    # The heading of 17 repeats that of 18; the table under it has these settings.
    17: Published(EARLY_LIFT, "medium", "waning", 0.8, 0.7, 1240, _jan(21), 76, _feb(17)),
    18: Published(EARLY_LIFT, "medium", "booster", 0.8, 0.5, 1053, _jan(21), 59, _feb(16)),
    19: Published(EARLY_LIFT, "medium", "booster", 0.8, 0.7, 763, _jan(19), 44, _feb(14)),
}
