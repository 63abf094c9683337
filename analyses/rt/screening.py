"""Screening counts up to a day, for `variants` and `drivers`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mitooshi.datasets.records import Records
from mitooshi.datasets.table import Dates
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.models.arrays import Floats
from mitooshi.models.rt.variant_growth import Takeover, variant_takeover


@dataclass(frozen=True)
class Screening:
    """Periods, dated by their last day. Only those that ended by `as_of` are here."""

    dates: Dates
    tested: Floats
    positive: Floats
    step_days: int

    @classmethod
    def of(cls, records: Records, place: Sequence[str]) -> "Screening":
        tested, positive = (records.curve(name, place) for name in ("tested", "positive"))
        if (wrong := records.dates[(positive < 0) | (positive > tested)]).size:
            raise InputError(message("variants.error.positives", day=wrong[0].item()), "dataset")
        return cls(records.dates, tested, positive, records.step_days)

    @property
    def middles(self) -> Floats:
        """As day numbers."""
        return day_numbers(self.dates) - (self.step_days - 1) / 2

    def takeover(self, serial_interval_pmf: Floats) -> Takeover | None:
        return variant_takeover(self.middles, self.tested, self.positive, serial_interval_pmf)


def day_numbers(dates: Dates) -> Floats:
    """Days since 1970."""
    return dates.astype("datetime64[D]").astype(np.float64)
