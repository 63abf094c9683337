"""`districts` for 470 districts, 19 diseases and three years."""

from typing import Any

import numpy as np
import pandas as pd

from benchmarks.running import link_time, scratch_settings
from benchmarks.timing import report, report_baseline
from mitooshi.datasets.diseases import DISEASES
from mitooshi.runtime.runner import Runner


def main() -> None:
    weeks = pd.date_range("2023-01-08", periods=156, freq="7D")
    axes: list[Any] = [weeks, [f"District {number}" for number in range(470)], DISEASES[:19]]
    frame = pd.MultiIndex.from_product(axes, names=["date", "region", "disease"]).to_frame()
    frame["cases"], frame["sites"] = np.random.default_rng(1).poisson(60, len(frame)), 7
    with scratch_settings() as settings:
        frame.to_csv(path := settings.home / "districts.csv", index=False)
        runner = Runner(settings, [path])
        report_baseline()
        report("470 districts, the file once read", link_time(runner, "districts", 5), 500)


if __name__ == "__main__":
    main()
