"""The parameters of `outbreak`."""

from typing import Annotated

from mitooshi.analyses.core import Integer, Resolved, Switch
from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.outbreak.estimates import Estimates, estimates_of
from mitooshi.analyses.outbreak.selection import (
    OutbreakSelection,
    duration,
    filled,
    resolve_outbreak,
)
from mitooshi.models.outbreak.growth import FEWEST_DAYS
from mitooshi.models.outbreak.presets import UNKNOWN_PATHOGEN


class OutbreakParameters(OutbreakSelection):
    window: Annotated[int, Integer(FEWEST_DAYS - 3, 60, step=1, unit="days", carried=True)] = 21
    generation_mean: Annotated[float, duration(1.5, 30, place="main")] = (
        UNKNOWN_PATHOGEN.generation_mean
    )
    generation_sd: Annotated[float, duration(0.5, 15)] = UNKNOWN_PATHOGEN.generation_sd
    death_delay_mean: Annotated[float | None, duration(0.5, 90, place="main", source="data")] = None
    death_delay_sd: Annotated[float | None, duration(0.5, 60, source="data")] = None
    admission_delay: Annotated[float | None, duration(0.5, 90, source="data")] = None
    report_delay: Annotated[float, duration(0.5, 21)] = UNKNOWN_PATHOGEN.report_delay
    log: Annotated[bool, Switch(place="charts")] = False

    def estimates(self, data: Snapshot) -> Estimates:
        return estimates_of(data, self.window, self.report_delay)

    def death_delay(self, found: Estimates) -> tuple[float, float]:
        mean, sd = found.usual_delay("death")
        return self.death_delay_mean or mean, self.death_delay_sd or sd


def resolve(p: OutbreakParameters, data: Snapshot) -> Resolved[OutbreakParameters]:
    p, domains = resolve_outbreak(p, data, past_last_case=True)
    p, more = filled(p, usual_delays(p.estimates(p.snapshot(data))))
    return p, domains | more


def usual_delays(found: Estimates) -> dict[str, float]:
    (mean, sd), (admission, _) = map(found.usual_delay, ("death", "admission"))
    return {"death_delay_mean": mean, "death_delay_sd": sd, "admission_delay": admission}
