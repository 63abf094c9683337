"""What a column of numbers can be, and the kind of data to which it belongs."""

from dataclasses import dataclass
from typing import Literal

DataKind = Literal[
    "cases", "cases_by_age", "deaths", "census", "doses", "status", "variants", "drivers",
    "population", "regions", "sentinel", "notifiable", "events",
]  # fmt: skip
MOST_DOSES = 9


@dataclass(frozen=True)
class Measure:
    """A flow is counted over a day or a week, a stock on one day. Only those two can be summed."""

    kind: DataKind
    nature: Literal["flow", "stock", "share", "level"]
    whole: bool = True

    @property
    def is_count(self) -> bool:
        return self.nature in ("flow", "stock")


MEASURES: dict[str, Measure] = {
    "cases": Measure("cases", "flow"),
    "onsets": Measure("cases", "flow"),
    # Each is a part of the cases or the onsets beside it.
    "local": Measure("cases", "flow"),
    "imported": Measure("cases", "flow"),
    "sites": Measure("cases", "stock"),
    # A kind of their own, so that looking for all cases neither reads nor finds them.
    "sentinel_cases": Measure("sentinel", "flow"),
    "sentinel_rate": Measure("sentinel", "level", whole=False),
    "sentinel_sites": Measure("sentinel", "stock"),
    "notifiable_cases": Measure("notifiable", "flow"),
    # The publisher's own, with the late reports that the weeks lack.
    "notifiable_year_to_date": Measure("notifiable", "stock"),
    # Sums fall short of all cases, so these give the mix of ages and nothing else.
    "cases_of_known_age": Measure("cases_by_age", "flow"),
    "deaths": Measure("deaths", "flow"),
    # By day and delay: see events.py.
    **{
        f"listed_{at}": Measure("events", "flow")
        for at in ("cases", "admissions", "deaths", "stays")
    },
    "hospitalised": Measure("census", "stock"),
    "severe": Measure("census", "stock"),
    "home": Measure("census", "stock"),
    "admissions": Measure("census", "flow"),
    "beds": Measure("census", "stock"),
    "severe_beds": Measure("census", "stock"),
    "mild": Measure("census", "stock"),
    "mild_beds": Measure("census", "stock"),
    **{f"dose_{number}": Measure("doses", "flow") for number in range(1, MOST_DOSES + 1)},
    "unvaccinated_cases": Measure("status", "flow"),
    "one_dose_cases": Measure("status", "flow"),
    "two_dose_cases": Measure("status", "flow"),
    "unknown_cases": Measure("status", "flow"),
    "one_dose_coverage": Measure("status", "share", whole=False),
    "two_dose_coverage": Measure("status", "share", whole=False),
    "unvaccinated_population": Measure("status", "stock", whole=False),
    "one_dose_population": Measure("status", "stock", whole=False),
    "two_dose_population": Measure("status", "stock", whole=False),
    "tested": Measure("variants", "flow"),
    "positive": Measure("variants", "flow"),
    "mobility": Measure("drivers", "level", whole=False),
    "transit": Measure("drivers", "level", whole=False),
    "temperature": Measure("drivers", "level", whole=False),
    "inflow": Measure("drivers", "level", whole=False),
    "population": Measure("population", "stock"),
    # Always 1: the parent's name is the key's stratum.
    "parent": Measure("regions", "level"),
    "tile_row": Measure("regions", "level"),
    "tile_column": Measure("regions", "level"),
    # Always 1 too: see outlines.py.
    "outline": Measure("regions", "level"),
}
# Where the rows of every age or sex give the same figure, it is the place's and not each row's.
OF_THE_PLACE = ("sites", "beds", "severe_beds")


def measures_of(kind: DataKind) -> tuple[str, ...]:
    return tuple(name for name, measure in MEASURES.items() if measure.kind == kind)
