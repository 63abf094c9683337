"""The series on which `drivers` regresses Rt, each as it could be known on `as_of`."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from analyses.days import days_covered, on_dates
from analyses.rt.counts import Counts
from analyses.rt.parameters import DelayParameters
from analyses.rt.screening import day_numbers, screening_until
from analyses.vaccination.factor import ImmunityFactor, immunity_factor
from datasets.library import Library
from datasets.records import Records
from errors import InputError, MissingDataError
from models.arrays import Floats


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
    library: Library,
    seen: Counts,
    days_ahead: int,
    population: float | None,
    *,
    needs_immunity: bool,
) -> DriverInputs:
    """Mobility must be there. Any other input that the data lacks is None."""
    dataset, region = p.dataset or (), p.region or ()
    days = np.arange(seen.days[0], seen.days[-1] + days_ahead + 1)
    mobility = library.drivers(dataset, region)
    found = DriverInputs(_daily(mobility, "mobility", p, seen), records=[mobility])
    with suppress(InputError):
        records = library.drivers(dataset, region, "temperature")
        if not np.isnan(temperature := _daily(records, "temperature", p, seen)).all():
            found.temperature = temperature
            found.records.append(records)
    with suppress(MissingDataError):
        records = library.variants(dataset, region)
        screened = screening_until(records, region, p.as_of)
        if takeover := screened.takeover(p.delays().serial_interval_pmf):
            found.delta_share = takeover.share_at(day_numbers(days)).centre
            found.records.append(records)
    # Japan's doses say nothing of a user's own place, unless the user asks for them.
    if needs_immunity or seen.source.origin != "upload":
        try:
            found.immunity = immunity_factor(
                library, dataset, region, days, seen.last_day, population
            )
        except InputError as error:
            if needs_immunity:
                raise InputError(error.message, "immunity") from None
    return found


def _daily(records: Records, measure: str, p: DelayParameters, seen: Counts) -> Floats:
    """A weekly value stands for each day of its week."""
    values = records.curve(measure, p.region or ())
    values = np.where(records.dates <= seen.dates[-1], values, np.nan)
    days = days_covered(records.dates, records.step_days)
    return on_dates(days, np.repeat(values, records.step_days), seen.days)
