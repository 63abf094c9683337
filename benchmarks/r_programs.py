"""Running R's packages, which the benchmarks and tests compare with."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from mitooshi.models.arrays import Floats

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
