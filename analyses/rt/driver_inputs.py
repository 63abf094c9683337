"""The series on which `drivers` regresses Rt, each as it could be known on `as_of`."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from mitooshi.analyses.inputs import Cases, Snapshot
from mitooshi.analyses.inputs.days import days_covered, on_dates
from mitooshi.analyses.rt.parameters import DelayParameters
from mitooshi.analyses.rt.screening import Screening, day_numbers
from mitooshi.analyses.shared.immunity.factor import ImmunityFactor, immunity_factor
from mitooshi.datasets.records import Records
from mitooshi.errors import InputError, MissingDataError
from mitooshi.models.arrays import Floats


@dataclass
class DriverInputs:
    """Daily from the first count's first day. Only the two projected ones run past the last."""

    mobility: Floats
    temperature: Floats | None = None
    delta_share: Floats | None = None
    immunity: ImmunityFactor | None = None
    records: list[Records] = field(default_factory=list)


def gather(
    p: DelayParameters,
    data: Snapshot,
    seen: Cases,
    days_ahead: int,
    population: float | None,
    *,
    needs_immunity: bool,
    compares_immunity: bool = True,
) -> DriverInputs:
    """Mobility must be there. Any other input that the data lacks is None."""
    days = np.arange(seen.days[0], seen.days[-1] + days_ahead + 1)
    mobility = data.require("mobility")[0]
    found = DriverInputs(_daily(mobility, "mobility", seen), records=[mobility])
    with suppress(InputError):
        records = data.require("temperature")[0]
        if not np.isnan(temperature := _daily(records, "temperature", seen)).all():
            found.temperature = temperature
            found.records.append(records)
    with suppress(MissingDataError):
        records = data.require("positive")[0]
        screened = Screening.of(records, data.place)
        if takeover := screened.takeover(p.delays().serial_interval_pmf):
            found.delta_share = takeover.share_at(day_numbers(days)).centre
            found.records.append(records)
    # Japan's doses say nothing of a user's own place, unless the user asks for them.
    if needs_immunity or (compares_immunity and seen.source.origin != "upload"):
        try:
            found.immunity = immunity_factor(data, days, population)
        except InputError as error:
            if needs_immunity:
                raise InputError(error.message, "immunity") from None
    return found


def _daily(records: Records, measure: str, seen: Cases) -> Floats:
    """A weekly value stands for each day of its week."""
    values = records.curve(measure, seen.place)
    days = days_covered(records.dates, records.step_days)
    return on_dates(days, np.repeat(values, records.step_days), seen.days)
