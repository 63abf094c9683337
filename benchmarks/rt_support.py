"""What the Rt and forecast benchmarks share with their tests: real counts and R peers."""

import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import fastest, peak_bytes
from models.arrays import Floats

DAILY_FILE = "newly_confirmed_cases_daily.csv"
SENTINEL_FILE = "merged_teiten.csv"

# Each script reads `counts` [day, series] and `given`, and leaves `result` and `seconds`.
EPIESTIM = """
suppressMessages(library(EpiEstim))
ends <- (given[3] + 1):nrow(counts)
config <- make_config(mean_si = given[1], std_si = given[2], t_start = ends - given[3] + 1,
                      t_end = ends)
seconds <- system.time(fits <- lapply(seq_len(ncol(counts)), function(i)
  suppressWarnings(estimate_R(counts[, i], method = "parametric_si", config = config))$R))[3]
result <- sapply(fits, function(fit)
  rbind(matrix(NA, given[3], 3),
        as.matrix(fit[, c("Mean(R)", "Quantile.0.025(R)", "Quantile.0.975(R)")])))
"""
SURVEILLANCE = """
suppressMessages(library(surveillance))
control <- list(k = 2, eps = c(0, 0), iter.max = rep(given[1] - 1, 2), eq3a.method = "C")
seconds <- system.time(fit <- backprojNP(sts(counts), given[-1], control = control))[3]
result <- upperbound(fit)
"""


def run_r(script: str, counts: Floats, given: list[float]) -> tuple[Floats, float]:
    """The script's flattened result and its own time, for `counts` [series, day]."""
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "counts"), counts.T)
        np.savetxt(Path(folder, "given"), given)
        read = 'counts <- as.matrix(read.table("counts")); given <- scan("given")\n'
        numbers = r_numbers(read + script, "c(seconds, result)", folder)
    return numbers[1:], float(numbers[0])


def r_numbers(script: str, expression: str, folder: str | None = None) -> Floats:
    """The value of an R expression after running a script."""
    code = f'{script}\ncat(sprintf("%.17g", as.numeric({expression})))'
    done = subprocess.run(
        ["Rscript", "-"], input=code, cwd=folder, capture_output=True, text=True, check=True
    )
    return np.array(done.stdout.replace("NA", "nan").split(), dtype=np.float64)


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
