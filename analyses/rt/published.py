"""What Nishiura's reports of 29 June and 31 August 2021 print about Rt."""

from datetime import date
from typing import Any

import numpy as np

from mitooshi.analyses.core import Result, Table, long_table
from mitooshi.locales import message
from mitooshi.locales.numbers import fixed
from mitooshi.models.arrays import ONE_DAY

# Each report saw the data up to the day before its date.
PRESETS: dict[str, dict[str, Any]] = {
    "june": {"region": ("Tokyo",), "as_of": date(2021, 6, 28)},
    "august": {"region": ("Tokyo",), "as_of": date(2021, 8, 30)},
}
TOKYO_MEASURES = {
    "2021-04-08": "priority_requested",
    "2021-04-12": "priority_began",
    "2021-04-20": "emergency_requested",
    "2021-04-25": "emergency_began",
    "2021-06-20": "emergency_lifted",
    "2021-07-12": "emergency_began",
}
_NONE = (np.nan, np.nan, np.nan)
# The mean Rt of a period; then the Rt of its last day, with its interval.
_PRINTED = {
    "june": [
        ("Tokyo", "infectiousness", "2021-06-10", "2021-06-16", 1.16, *_NONE),
        ("Aomori", "renewal", "2021-06-08", "2021-06-14", 0.17, 0.22, 0.0, 3.38),
        ("Tochigi", "renewal", "2021-06-08", "2021-06-14", 0.76, 1.14, 0.71, 1.72),
        ("Chiba", "renewal", "2021-06-08", "2021-06-14", 1.07, 0.94, 0.78, 1.11),
        ("Aichi", "renewal", "2021-06-08", "2021-06-14", 0.82, 1.05, 0.82, 1.32),
        ("Nagasaki", "renewal", "2021-06-08", "2021-06-14", 0.80, 1.09, 0.42, 2.25),
    ],
    "august": [("Tokyo", "infectiousness", "2021-08-13", "2021-08-18", 1.07, *_NONE)],
}
_COLUMNS = ("region", "method", "start", "end", "published", "last_day_rt", "lower", "upper")


def printed(preset: str) -> Table:
    """Tokyo's row comes first."""
    table = dict(zip(_COLUMNS, map(np.array, zip(*_PRINTED[preset], strict=True)), strict=True))
    return table | {name: table[name].astype("datetime64[D]") for name in ("start", "end")}


def measures(until: date) -> Table:
    days = np.array(list(TOKYO_MEASURES), dtype="datetime64[D]")
    taken = days <= np.datetime64(until)
    return {"date": days[taken], "measure": np.array(list(TOKYO_MEASURES.values()))[taken]}


def published_result(preset: str) -> Result:
    """All that a preset can show with no data files."""
    table = printed(preset)
    start, end, rt = (table[name][0].item() for name in ("start", "end", "published"))
    days = np.arange(table["start"][0], table["end"][0] + ONE_DAY)
    curve = long_table(date=days, rt=rt, lower=np.nan, upper=np.nan, provisional=False)
    return Result(
        message("rt.answer.published", start=start, end=end, rt=fixed(rt)),
        {"date": end, "start": start, "rt": rt, "lower": None, "upper": None},
        {"rt": curve, "published": table, "measures": measures(PRESETS[preset]["as_of"])},
        (message("rt.warning.published"),),
    )
