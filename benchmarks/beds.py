"""Time the three hospital analyses from a link's values to the result, with no result cached."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from analyses.core import Context
from analyses.core.links import query_pairs
from analyses.core.runner import Runner
from analyses.registry import ANALYSES
from benchmarks.rt_support import data_folder
from settings import Settings

_TOKYO = "as_of=2021-08-31&breaks=2021-04-28,2021-05-26,2021-06-23,2021-07-27"
_TYPED = "cases_this_week=1400&cases_last_week=1000&hospitalised=300&severe=20"
# What is timed, its link, and its target in milliseconds.
JOBS = (
    ("Scenario, preset", "beds?r=1.4", 15),
    ("Scenario, typed in", f"beds?{_TYPED}", 15),
    ("Scenario, from the files", "beds?region=Osaka&as_of=2021-04-07", 15),
    ("Forecast, 47 prefectures", "bed-forecast?region=all&as_of=2021-12-12", 300),
    ("1,000 refits, severe", f"severity?{_TOKYO}", 3000),
    ("1,000 refits, admitted", f"severity?{_TOKYO}&outcome=hospitalised", 3000),
    ("1,000 refits of each of five age groups", "severity?dataset=sample", 3000),
)


def median_ms(job: Callable[[], object], repeats: int = 15) -> str:
    def once() -> tuple[float, float]:
        wall, cpu = time.perf_counter(), time.process_time()
        job()
        return time.perf_counter() - wall, time.process_time() - cpu

    job()  # The first run reads the files.
    wall, cpu = 1000 * np.median([once() for _ in range(repeats)], axis=0)
    return f"{wall:.1f} ms, CPU {cpu:.1f} ms"


def compute(runner: Runner, link: str) -> object:
    name, _, query = link.partition("?")
    request = runner.prepare(ANALYSES[name], dict(query_pairs(query)))
    return request.analysis.compute(request.parameters, Context(runner.library, lambda _: None))


def main() -> None:
    folder = data_folder(__doc__)
    numbers = np.random.default_rng(0).random(1_000_000)
    print(f"Baseline, sorting a million numbers: {median_ms(partial(np.sort, numbers))}")
    with tempfile.TemporaryDirectory() as home:
        runner = Runner(Settings(home=Path(home), data=folder))
        for name, link, target in JOBS:
            print(f"{name}: {median_ms(partial(compute, runner, link))} (target {target} ms)")


if __name__ == "__main__":
    main()
