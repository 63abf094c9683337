"""The estimators' accuracy, late entry, and speed. Run `python -m benchmarks.vaccination [FOLDER]`.

FOLDER holds the public files. Late entry also needs the dose records as they stood on 30 August
2021, `vrs_prefecture_asof_2021-08-30.csv`, there or in a folder `vaccination` beside it.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from analyses.core import Context
from analyses.core.runner import Runner
from analyses.vaccination.effectiveness import estimate_tables
from analyses.vaccination.effectiveness_parameters import EffectivenessParameters
from analyses.vaccination.immunity import IMMUNITY
from analyses.vaccination.simulated_study import simulated_study
from benchmarks.vaccination_studies import DESIGNS, performance
from settings import Settings

EARLY_EDITION = "vrs_prefecture_asof_2021-08-30.csv"
LATE_EDITION = "vrs_prefecture_asof_2022-01-24.csv"


def accuracy() -> None:
    print("Bias in points, and coverage (targets for conditional: within 1, and 93% to 97%)")
    for studies in 1000, 20_000:
        for name, design in DESIGNS.items():
            scores = "   ".join(
                f"{method} {100 * score.bias:+.2f} {score.covered:.1%}"
                for method, score in performance(design, studies).items()
            )
            print(f"  {studies:>6} studies, {name:<36}{scores}")


def late_entry(folder: Path, home: Path) -> None:
    places = (folder / EARLY_EDITION, folder.parent / "vaccination" / EARLY_EDITION)
    early = next((path for path in places if path.exists()), None)
    if early is None or not (folder / LATE_EDITION).exists():
        print(f"Late entry: not measured, for lack of {EARLY_EDITION} or {LATE_EDITION}")
        return

    def summary(file: Path) -> dict[str, float]:
        runner = Runner(Settings(home), [file])
        given = {"as_of": "2021-08-29"}
        return dict(runner.run(runner.prepare(IMMUNITY, given)).summary)

    then, final = summary(early), summary(folder / LATE_EDITION)["recorded_first_doses"]
    print(f"First doses to 29 August 2021: {final:,.0f} in the end (target: corrected is closer)")
    for name, key in ("raw", "recorded_first_doses"), ("corrected", "first_doses"):
        error = then[key] - final
        print(f"  {name:<10}{then[key]:,.0f}, off by {error:+,.0f} ({error / final:+.1%})")


def timed(label: str, job: Callable[[], object], target: str = "") -> None:
    job()
    wall, cpu = [], []
    for _ in range(30):
        started, used = time.perf_counter(), time.process_time()
        job()
        wall.append(time.perf_counter() - started)
        cpu.append(time.process_time() - used)
    wall_ms, cpu_ms = 1e3 * np.median([wall, cpu], axis=1)
    print(f"  {label:<52}{wall_ms:6.1f} ms, CPU {cpu_ms:6.1f} ms  {target}")


def rollout_update(runner: Runner, **given: str) -> Callable[[], object]:
    """All that a moved slider costs before the charts, with no cached result."""
    context = Context(runner.library, lambda _: None)
    return lambda: IMMUNITY.compute(runner.prepare(IMMUNITY, given).parameters, context)


def speed(folder: Path | None, home: Path) -> None:
    print("Median of 30 runs")
    numbers = np.random.default_rng(0).random(1_000_000)
    timed("Baseline: sorting a million numbers", lambda: np.sort(numbers))
    year = np.arange("2021-06-21", "2022-06-21", dtype="datetime64[D]")
    study = simulated_study(np.array([0.5, 0.88]), 200_000, 1, year)
    for method in "conditional", "poisson":
        p = EffectivenessParameters(method=method)
        job = partial(estimate_tables, p, study)
        timed(f"Sixteen strata over a year, every table, {method}", job, "target 50 ms")
    timed("Rollout update, stored curves", rollout_update(Runner(Settings(home))), "target 20 ms")
    for region in ("Japan", "Tokyo") if folder else ():
        job_on_files = rollout_update(Runner(Settings(home, data=folder)), region=region)
        timed(f"Rollout update, public files, {region}", job_on_files, "target 20 ms")


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else None
    accuracy()
    with tempfile.TemporaryDirectory() as home:
        if folder:
            late_entry(folder, Path(home))
        speed(folder, Path(home))


if __name__ == "__main__":
    main()
