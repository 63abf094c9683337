"""When the delays measured in 2020 no longer describe COVID-19 in Japan."""

from datetime import date

from mitooshi.datasets.table import DAILY_COVID

_OMICRON_FROM = date(2022, 1, 1)


def has_outdated_delays(series: str | None, day: date | None) -> bool:
    """Whether these are the ministry's counts from Omicron's time, when delays were shorter."""
    return series == DAILY_COVID and day is not None and day >= _OMICRON_FROM
