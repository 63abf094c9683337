"""A stored fit of Tokyo's severe rates by age, for servers with no census by age.

It is `severity` as of 31 August 2021, on the severe patients by age in the weekly comments of
Tokyo's monitoring meetings, with the periods of Nishiura's report.
"""

import numpy as np

from mitooshi.analyses.core import Table, long_table

_STARTS = ("2021-02-01", "2021-04-28", "2021-05-26", "2021-06-23", "2021-07-27")
_ENDS = ("2021-04-27", "2021-05-25", "2021-06-22", "2021-07-26", "2021-08-25")
# For each period the rate and its 95% interval, in hundredths of a percent.
_RATES = {
    "40-49": ((21, 10, 34), (35, 9, 65), (20, 0, 57), (56, 32, 82), (56, 41, 71)),
    "50-59": ((77, 55, 103), (101, 50, 158), (126, 43, 212), (125, 82, 174), (166, 136, 196)),
    "60-69": ((264, 204, 324), (386, 245, 538), (322, 103, 548), (225, 119, 338), (307, 234, 388)),
    "70-79": (
        (451, 370, 541),
        (507, 308, 746),
        (1104, 679, 1615),
        (541, 279, 800),
        (265, 167, 376),
    ),
}


def stored_rates() -> Table:
    rate, lower, upper = np.moveaxis(np.array(list(_RATES.values())) / 10_000, -1, 0)
    start, end = np.array([_STARTS, _ENDS], dtype="datetime64[D]")
    ages = np.array(list(_RATES))[:, None]
    return long_table(age=ages, start=start, end=end, rate=rate, lower=lower, upper=upper)
