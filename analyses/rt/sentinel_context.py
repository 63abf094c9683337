"""What a forecast of sentinel counts is read against: alert levels, and earlier seasons."""

import numpy as np

from mitooshi.analyses.core import Table, long_table, stack
from mitooshi.analyses.shared.sentinel.calendar import EARLIER_YEARS, same_weeks
from mitooshi.analyses.shared.sentinel.status import DiseaseStatus
from mitooshi.datasets.table import Dates


def context_tables(status: DiseaseStatus, days: Dates) -> dict[str, Table]:
    """`days` are the last days of the weeks on show. A table with nothing in it is left out."""
    tables = {}
    if levels := status.levels:
        names = [name for name in ("advisory", "warning_end", "warning") if getattr(levels, name)]
        chances = [np.nan if name == "warning_end" else status.chance(name) for name in names]
        rates = [getattr(levels, name) for name in names]
        tables["alerts"] = long_table(level=names, per_site=rates, chance=chances)
    seasons = [
        long_table(years_back=back, date=days, cases=rates_then)
        for back in range(1, EARLIER_YEARS + 1)
        if not np.isnan(rates_then := same_weeks(status.rates, status.dates, days, back)).all()
    ]
    return tables | ({"earlier_seasons": stack(*seasons)} if seasons else {})
