"""What each measure does to the peaks, with the others left as the reader set them."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mitooshi.analyses.core import Table
from mitooshi.models.arrays import Floats
from mitooshi.models.vaccine_pass import Scenario
from mitooshi.models.vaccine_pass.calibration import MEASURES_START
from mitooshi.models.vaccine_pass.protection import EFFICACY, coverage_targets

# Each measure's field, its level in the slides' scenario 9, and its strongest in any of theirs.
_LEVELS: dict[str, tuple[str, Any, Any]] = {
    "pass": ("pass_rate", 0.0, 0.7),
    "boosters": ("waning", "waning", "booster"),
    "coverage": ("targets", coverage_targets(0.72), coverage_targets(0.85)),
    "efficacy": ("efficacy", EFFICACY["medium"], EFFICACY["high"]),
    "later_lift": ("lift_day", MEASURES_START, MEASURES_START + 14),
}


class Contrast(NamedTuple):
    measure: str
    in_use: bool
    absent: Scenario
    present: Scenario


def contrasts(chosen: Scenario) -> list[Contrast]:
    """A measure in use is taken away. Any other is added, at its strongest published level."""
    found = []
    for measure, (name, base, strongest) in _LEVELS.items():
        level = getattr(chosen, name)
        if measure == "boosters" and level == "none":
            continue  # Nothing wanes, so there is nothing to restore.
        without = _lesser(level, base)
        in_use = without != level
        levels = (without, level if in_use else strongest)
        absent, present = (replace(chosen, **{name: value}) for value in levels)
        found.append(Contrast(measure, in_use, absent, present))
    return found


def measure_table(pairs: list[Contrast], peaks: dict[str, dict[Scenario, Floats]]) -> Table:
    table = {
        "measure": np.array([pair.measure for pair in pairs]),
        "in_use": np.array([pair.in_use for pair in pairs]),
    }
    for name, peak in peaks.items():
        absent, present = np.array([[peak[pair.absent], peak[pair.present]] for pair in pairs]).T
        table[f"peak_{name}_without"], table[f"peak_{name}_with"] = absent, present
        table[f"{name}_removed"] = absent - present
    return table


def _lesser(level: Any, base: Any) -> Any:
    if isinstance(level, tuple):
        return tuple(map(min, level, base))
    return base if isinstance(level, str) else min(level, base)
