"""From a file of doses to the number of people of each age who have had a first one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mitooshi.analyses.inputs.days import days_covered
from mitooshi.analyses.shared.age_labels import age_label, band_name
from mitooshi.datasets.ages import age_bounds
from mitooshi.datasets.records import Records
from mitooshi.datasets.table import Dates
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count
from mitooshi.models.arrays import Floats
from mitooshi.models.beds.matrix import AGE_STARTS
from mitooshi.models.delays import Distribution
from mitooshi.models.rt.reporting import known_share
from mitooshi.models.vaccination.ages import WORKING_AGES, Band, split_doses

_ALL_AGES: Band = (0, None)
_LEAST_KNOWN = 0.05


@dataclass(frozen=True)
class FirstDoses:
    """Daily, up to the last day that may be seen. It is empty before the first dose."""

    dates: Dates
    recorded: Floats
    """Of all ages, as the file has them."""
    by_age: Floats
    """[year of age, day], with those still to be entered."""
    notes: tuple[Message, ...]


def entered_late(records: Records) -> bool:
    """Only Japan's Vaccination Record System is known to fill in long after the day."""
    return records.table.layout.startswith("vrs")


def first_doses(
    records: Records, regions: tuple[str, ...], population: Floats, entry_delay: Distribution | None
) -> FirstDoses:
    step = records.step_days
    bands, counts = _by_band(records, regions)
    recorded = np.nan_to_num(counts)
    corrected = recorded / _entered(records, entry_delay)
    notes = (
        *records.notes,
        *_faults(records, regions, counts),
        *_wide_bands(bands, recorded),
    )
    by_age = split_doses(np.repeat(corrected / step, step, axis=1), bands, population)
    dates = days_covered(records.dates, step)
    return FirstDoses(dates, np.repeat(recorded.sum(axis=0) / step, step), by_age, notes)


def _by_band(records: Records, regions: tuple[str, ...]) -> tuple[list[Band], Floats]:
    """Doses of unknown age, stated or left over from a total, are the last band."""
    total = records.curve("dose_1", regions)
    by_age = records.by_age("dose_1", regions) if records.ages else {}
    curves = {band: curve for age, curve in by_age.items() if (band := age_bounds(age))}
    if not curves:
        return [_ALL_AGES], total[None]
    known = np.array(list(curves.values()))
    # One band's missing day makes the total missing too, but the other bands still count.
    everyone = np.where(np.isnan(total), np.nansum(list(by_age.values()), axis=0), total)
    return [*curves, WORKING_AGES], np.vstack([known, everyone - np.nansum(known, axis=0)])


def _entered(records: Records, delay: Distribution | None) -> Floats:
    """The share of each step's doses that this edition holds, whatever day is being replayed."""
    steps = len(records.dates)
    if delay is None or not steps:
        return np.ones(steps)
    lag = max((records.edition - records.dates[-1].item()).days, 0)
    return np.maximum(known_share(steps, delay, lag, records.step_days), _LEAST_KNOWN)


def _faults(records: Records, regions: tuple[str, ...], counts: Floats) -> Iterator[Message]:
    if (gaps := np.isnan(counts).any(axis=0)).any():
        first = records.dates[gaps.argmax()].item()
        yield message("immunity.note.gaps", number=int(gaps.sum()), day=first)
    if records.covers(regions, "dose_2"):
        second = np.nancumsum(records.curve("dose_2", regions))
        excess = second - np.nansum(counts, axis=0).cumsum()
        if (excess > 0).any():
            first = records.dates[(excess > 0).argmax()].item()
            yield message("immunity.note.second_above_first", day=first, excess=count(excess.max()))


def _wide_bands(bands: list[Band], doses: Floats) -> Iterator[Message]:
    if bands == [_ALL_AGES]:
        yield message("immunity.note.no_ages")
        return
    for low, high in bands[:-1]:
        if sum(low < start and (high is None or start <= high) for start in AGE_STARTS) > 1:
            yield message("immunity.note.wide_band", band=age_label(band_name((low, high))))
    if (unknown := doses[-1].sum()) >= 1:
        yield message("immunity.note.unknown_age", doses=count(unknown))
