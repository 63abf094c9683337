"""The real counts for the Rt and forecast benchmarks and tests, read without `datasets`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import fastest, peak_bytes
from mitooshi.models.arrays import Floats

DAILY_FILE = "newly_confirmed_cases_daily.csv"
SENTINEL_FILE = "merged_teiten.csv"


def read_daily(path: Path) -> pd.DataFrame:
    """The ministry's daily cases: the nation in column `ALL`, then the 47 prefectures."""
    return pd.read_csv(path, index_col=0, parse_dates=True).astype(float)


def read_sentinel(path: Path, disease: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Weekly counts and numbers of sites by prefecture, for a disease under its Japanese name."""
    table = pd.read_csv(path, dtype=str, parse_dates=["終了日"]).dropna(subset="都道府県")
    table = table[table["都道府県"] != "総数"].replace("-", "0")
    counts, rates = (
        table.pivot(index="終了日", columns="都道府県", values=f"{disease}_{measure}").astype(float)
        for measure in ("報告", "定当")
    )
    # A week with no cases does not show its number of sites.
    return counts, (counts / rates.where(rates > 0)).ffill()


def by_region(table: pd.DataFrame) -> Floats:
    return np.ascontiguousarray(table.to_numpy(dtype=np.float64).T)


def sundays(table: pd.DataFrame, first: str, last: str) -> list[int]:
    dates = pd.DatetimeIndex(table.index)
    return [int(i) for i in np.flatnonzero(dates.isin(pd.date_range(first, last, freq="W-SUN")))]


def report_scaling(name: str, job: Callable[[Floats], object], cases: Floats) -> None:
    """Print what ten times the regions cost."""

    def cost(counts: Floats) -> Floats:
        once = partial(job, counts)
        return np.array([*fastest(once), peak_bytes(once)])

    seconds, memory = cost(np.tile(cases, (10, 1))) / cost(cases)
    print(f"{name}, ten times the regions: {seconds:.1f} times the time, {memory:.1f} the memory")
