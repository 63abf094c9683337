"""How often the stated chances about the peak came true."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from mitooshi.analyses.core import Table, long_table, stack
from mitooshi.datasets.table import Dates
from mitooshi.models.arrays import Floats, Integers
from mitooshi.models.forecast.backtest import Backtest
from mitooshi.models.forecast.peak import PEAK_TIMES, PEAK_WEEKS

CHANCES = tuple(f"peak_{time}" for time in PEAK_TIMES)
_BANDS = np.array([0.0, 0.2, 0.4, 0.6, 0.8, 1.0])


def peak_columns(peak: Floats) -> dict[str, Floats]:
    """From chances [..., time]."""
    return dict(zip(CHANCES, np.moveaxis(peak, -1, 0), strict=True))


def past_peaks(test: Backtest, names: NDArray[np.str_], rows: Integers, origins: Dates) -> Table:
    """Every chance that was stated, with what came true if that is known yet."""
    outcome = np.nan_to_num(test.peak_outcome[:, rows], nan=len(PEAK_TIMES)).astype(int)
    table = long_table(
        region=names[rows],
        origin=origins[:, None],
        **peak_columns(test.peak[:, rows]),
        peak_came=np.array([*PEAK_TIMES, None])[outcome],
        pooled=test.pooled[rows],
    )
    stated = ~np.isnan(table[CHANCES[0]])
    return {name: column[stated] for name, column in table.items()}


@dataclass(frozen=True)
class PeakRecord:
    """The chances `stated` and what `came` true, both [forecast, time]."""

    stated: Floats
    came: Floats

    @property
    def likeliest(self) -> tuple[float, float]:
        """The mean chance that the likeliest time was given, and how often it came true."""
        chosen = np.arange(len(self.stated)), self.stated.argmax(axis=1)
        return float(self.stated[chosen].mean()), float(self.came[chosen].mean())

    def bands(self) -> Table:
        """By time of the peak and band of stated chance. A band with no forecast is left out."""
        band = np.digitize(self.stated, _BANDS[1:-1])
        return stack(
            *(
                long_table(
                    peak=time,
                    chance_from=_BANDS[at],
                    chance_to=_BANDS[at + 1],
                    forecasts=(inside := band[:, column] == at).sum(),
                    stated=self.stated[inside, column].mean(),
                    came_true=self.came[inside, column].mean(),
                )
                for column, time in enumerate(PEAK_TIMES)
                for at in np.unique(band[:, column])
            )
        )


def peak_record_of(past: Table, as_of: date | None, **equal: object) -> PeakRecord | None:
    """Over the chances whose outcome was in by `as_of`, and whose named columns match."""
    came = past["peak_came"][:, None] == np.array(PEAK_TIMES, dtype=object)
    settled = past["origin"] + np.timedelta64(7 * PEAK_WEEKS, "D")
    kept = came.any(axis=1) & (settled <= np.datetime64(as_of))
    for name, value in equal.items():
        kept &= past[name] == value
    stated = np.column_stack([past[name] for name in CHANCES])
    return PeakRecord(stated[kept], 1.0 * came[kept]) if kept.any() else None
