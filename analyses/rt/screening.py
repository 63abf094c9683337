"""Screening counts up to a day, for `variants` and `drivers`."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from datasets.records import Records
from datasets.table import Dates
from errors import InputError
from locales import message
from models.arrays import Floats
from models.rt.variant_growth import Takeover, variant_takeover


@dataclass(frozen=True)
class Screening:
    """Periods, dated by their last day. Only those that ended by `as_of` are here."""

    dates: Dates
    tested: Floats
    positive: Floats
    step_days: int

    @property
    def middles(self) -> Floats:
        """As day numbers."""
        return day_numbers(self.dates) - (self.step_days - 1) / 2

    def takeover(self, serial_interval_pmf: Floats) -> Takeover | None:
        return variant_takeover(self.middles, self.tested, self.positive, serial_interval_pmf)


def screening_until(records: Records, regions: Sequence[str], as_of: date | None) -> Screening:
    seen = records.dates <= np.datetime64(as_of)
    tested, positive = (records.curve(name, regions)[seen] for name in ("tested", "positive"))
    if (wrong := records.dates[seen][(positive < 0) | (positive > tested)]).size:
        raise InputError(message("variants.error.positives", day=wrong[0].item()), "dataset")
    return Screening(records.dates[seen], tested, positive, records.step_days)


def day_numbers(dates: Dates) -> Floats:
    """Days since 1970."""
    return dates.astype("datetime64[D]").astype(np.float64)
