"""Cases and people by vaccination status, in one shape whatever their source."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from mitooshi.analyses.inputs import DataUsed
from mitooshi.analyses.inputs.revision import revision_of
from mitooshi.datasets.ages import age_bounds
from mitooshi.datasets.records import Records
from mitooshi.datasets.region_tree import RegionTree
from mitooshi.datasets.table import ALL, Dates
from mitooshi.errors import MissingDataError
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Floats
from mitooshi.models.renewal import lagged
from mitooshi.models.vaccination.status import group_shares

_GROUPS = ("unvaccinated", "one_dose", "two_dose")
_UNLAGGED = "data.note.murayama_coverage"


@dataclass(frozen=True)
class Study:
    strata: tuple[str, ...]
    dates: Dates
    """The last day of each step. Typed-in counts have one step, with no date."""
    step_days: int
    cases: Floats
    """[status, stratum, step]: the unvaccinated, one dose and two. NaN where missing."""
    unknown: Floats
    shares: Floats
    """Of the stratum's people, in the shape of `cases`."""
    doses: tuple[int, ...]
    data: DataUsed
    notes: tuple[Message, ...] = ()

    def between(self, start: date, end: date) -> "Study":
        kept = (self.dates >= np.datetime64(start)) & (self.dates <= np.datetime64(end))
        return replace(
            self,
            dates=self.dates[kept],
            cases=self.cases[..., kept],
            unknown=self.unknown[..., kept],
            shares=self.shares[..., kept],
            data=replace(self.data, last_day=self.dates[kept][-1].item()),
        )

    @property
    def parts(self) -> list[int]:
        """The strata that make up the whole: a file's own total would count everyone twice."""
        return [row for row, name in enumerate(self.strata) if name != ALL] or [0]


def recorded_strata(records: Records, regions: tuple[str, ...]) -> dict[str, tuple[str, str]]:
    """Each one's stratum and age in the file, by its name. Ages run upwards, and the total last."""
    held = RegionTree(records.table.labels("region")).resolve(regions)
    pairs = dict.fromkeys(
        (key.stratum, key.age) for key in records.table.keys if key.region in held
    )
    named = {" ".join(part for part in pair if part != ALL) or ALL: pair for pair in pairs}
    order = sorted(named, key=lambda name: (name == ALL, (age_bounds(name) or (np.inf,))[0]))
    return {name: named[name] for name in order}


def recorded_study(records: Records, regions: tuple[str, ...], lag_days: int) -> Study:
    strata, held = recorded_strata(records, regions), set(records.measures)

    def curves(measure: str) -> Floats:
        return np.array([_curve(records, measure, regions, *pair) for pair in strata.values()])

    if {"unvaccinated_population", "two_dose_population"} <= held:
        people = np.array([curves(f"{group}_population") for group in _GROUPS])
        everyone = np.nansum(people, axis=0)
        shares = people / np.where(everyone > 0, everyone, np.nan)
    elif "two_dose_coverage" in held:
        two = curves("two_dose_coverage")
        shares = group_shares(
            curves("one_dose_coverage") if "one_dose_coverage" in held else two, two
        )
    else:
        raise MissingDataError(message("vaccine-effectiveness.error.no_coverage"), "dataset")
    return Study(
        strata=tuple(strata),
        dates=records.dates,
        step_days=records.step_days,
        cases=np.array([curves(f"{group}_cases") for group in _GROUPS]),
        unknown=np.nan_to_num(curves("unknown_cases")),
        shares=_delayed(shares, lag_days / records.step_days),
        doses=(1, 2) if "one_dose_cases" in held else (2,),
        data=DataUsed(records.origin, records.sources, revision=revision_of([records])),
        notes=tuple(_notes(records, lag_days)),
    )


def _curve(
    records: Records, measure: str, regions: tuple[str, ...], stratum: str, age: str
) -> Floats:
    if measure not in records.measures:
        return np.full(len(records.dates), np.nan)
    try:
        return records.curve(measure, regions, stratum=stratum, age=age)
    except MissingDataError:  # One of the summed regions lacks this stratum.
        return np.full(len(records.dates), np.nan)


def _delayed(shares: Floats, steps: float) -> Floats:
    """Between two weekly figures, coverage is taken to rise evenly."""
    whole, part = int(steps), steps % 1
    if not part:
        return lagged(shares, whole)
    return (1 - part) * lagged(shares, whole) + part * lagged(shares, whole + 1)


def _notes(records: Records, lag_days: int) -> Iterator[Message]:
    yield from (note for note in records.notes if not (lag_days and note.key == _UNLAGGED))
    if not {"unvaccinated_population", "one_dose_coverage"} & set(records.measures):
        yield message("vaccine-effectiveness.warning.no_one_dose_coverage")
