"""What a forecast of sentinel counts is read against: alert levels, and earlier seasons."""

import numpy as np

from analyses.core import Table, long_table, stack
from analyses.sentinel.calendar import EARLIER_YEARS, same_weeks
from analyses.sentinel.standing import Standing
from datasets.table import Dates


def context_tables(standing: Standing, days: Dates) -> dict[str, Table]:
    """`days` are the last days of the weeks on show. A table with nothing in it is left out."""
    tables = {}
    if levels := standing.levels:
        names = [name for name in ("advisory", "warning_end", "warning") if getattr(levels, name)]
        chances = [np.nan if name == "warning_end" else standing.chance(name) for name in names]
        rates = [getattr(levels, name) for name in names]
        tables["alerts"] = long_table(level=names, per_site=rates, chance=chances)
    seasons = [
        long_table(years_back=back, date=days, cases=rates_then)
        for back in range(1, EARLIER_YEARS + 1)
        if not np.isnan(rates_then := same_weeks(standing.rates, standing.dates, days, back)).all()
    ]
    return tables | ({"earlier_seasons": stack(*seasons)} if seasons else {})
