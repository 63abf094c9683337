"""The limits for unusually high counts: against R's surveillance, on real data, and simulated."""

import time
from datetime import date

import numpy as np

from benchmarks.r_programs import run_r
from benchmarks.running import data_folder, scratch_settings
from mitooshi.analyses.inputs.days import on_dates
from mitooshi.analyses.shared.sentinel.unusual import unusually_high
from mitooshi.models.arrays import Floats
from mitooshi.models.sentinel.farrington import farrington
from mitooshi.runtime.runner import Runner

FARRINGTON = """
suppressMessages(library(surveillance))
counts[is.nan(counts)] <- NA
n <- nrow(counts)
series <- sts(counts, epoch = given[1] - 7 * (n - 1):0, epochAsDate = TRUE)
control <- list(range = n, b = 5, w = 3, noPeriods = 10, pastWeeksNotIncluded = 26,
  weightsThreshold = 2.58, pThresholdTrend = 1, thresholdMethod = "nbPlugin", alpha = 0.01,
  glmWarnings = FALSE)
seconds <- system.time(fit <- suppressWarnings(farringtonFlexible(series, control)))[1]
result <- c(upperbound(fit), fit@control$expected, alarms(fit))
"""


def in_r(counts: Floats, day: date) -> tuple[Floats, float]:
    """R's threshold, expected count and signal [3, series], and its CPU seconds."""
    found, seconds = run_r(FARRINGTON, counts, [(day - date(1970, 1, 1)).days])
    return found.reshape(3, -1), seconds


def simulated(usual: float, series: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Seasonal counts with variance twice the mean, and the last week's standard deviation."""
    phase = rng.uniform(0, 2 * np.pi, (series, 1))
    mean = usual * np.exp(0.4 * np.sin(2 * np.pi * np.arange(270) / 52.18 + phase))
    return rng.negative_binomial(mean, 0.5).astype(float), np.sqrt(2 * mean[:, -1])


def _report_simulated(day: date) -> None:
    rng = np.random.default_rng(1)
    for usual in (1, 10, 100):
        counts, sd = simulated(usual, 4000, rng)
        shares = []
        for size in (0, 3, 5):
            raised = counts.copy()
            raised[:, -1] += rng.poisson(size * sd)
            shares.append(farrington(raised, day).signal.mean())
        print(
            "{} a week: false alarms {:.1%}; found at 3 sd {:.0%}, at 5 sd {:.0%}".format(
                usual, *shares
            )
        )


def main() -> None:
    with scratch_settings(data_folder(__doc__)) as settings:
        diseases = Runner(settings).data.select(dataset=("public",)).notifiable
    lead = max(diseases.values(), key=lambda counts: len(counts.dates))
    dates, day = lead.dates, lead.period[1]
    counts = np.array(
        [on_dates(c.dates, c.counts, dates) for c in diseases.values() if c.regions == lead.regions]
    )
    every = counts.reshape(-1, len(dates))
    start = time.process_time()
    farrington(every, day)
    ours = time.process_time() - start
    print(f"{counts.shape[:2]} diseases × regions to {day}: {ours:.2f} s CPU (target 2)")

    for name in ("Japan", "Tokyo"):
        series = counts[:, lead.regions.index(name)]
        whole = series[~np.isnan(series[:, -270:]).all(axis=1) & ~np.isnan(series[:, -270])]
        (threshold, _, signal), seconds = in_r(whole, day)
        found, given = farrington(whole, day), ~np.isnan(threshold)
        equal = (found.threshold == threshold)[given].sum()
        times = seconds / len(whole) * len(every) / ours
        agreed = (found.signal == (signal == 1)).sum()
        print(f"{name}: equal to R in {equal} of its {given.sum()} limits")
        print(f"  and {agreed} of {len(whole)} signals; {times:.0f} times faster (target 100)")
        for left_out in ((), (2020, 2021, 2022)):
            weeks = (
                unusually_high(series[:, : end + 1], dates[end].item(), left_out)
                for end in range(len(dates))[-52:]
            )
            mean = np.mean([week.signal.sum() for week in weeks])
            print(f"  signals a week over 52 weeks, without {left_out}: {mean:.1f}")
    _report_simulated(day)


if __name__ == "__main__":
    main()
