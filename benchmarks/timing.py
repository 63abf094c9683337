"""The clock that every benchmark uses."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import NamedTuple

import numpy as np

Job = Callable[[], object]


class Timing(NamedTuple):
    """In seconds. CPU time is this process's own, so a busy machine changes it less."""

    wall: float
    cpu: float


def clock(job: Job) -> Timing:
    wall, cpu = time.perf_counter(), time.process_time()
    job()
    return Timing(time.perf_counter() - wall, time.process_time() - cpu)


def timings(job: Callable[[int], object], repeats: int) -> list[Timing]:
    """After one untimed run, which reads any files. `job` gets a new number each time, with
    which it can avoid a cached result."""
    job(0)
    return [clock(partial(job, repeat)) for repeat in range(1, repeats + 1)]


def median_time(job: Callable[[int], object], repeats: int) -> Timing:
    return Timing(*map(median, zip(*timings(job, repeats), strict=True)))


def fastest(*jobs: Job, repeats: int = 3) -> list[float]:
    """The best seconds of each job. They take turns, so that a busy machine slows all alike."""
    rounds = [[clock(job).wall for job in jobs] for _ in range(repeats)]
    return list(map(min, zip(*rounds, strict=True)))


def peak_bytes(job: Job) -> int:
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def report(label: str, timing: Timing, target_ms: float | None = None) -> None:
    target = f"  (target {target_ms:,.0f} ms)" if target_ms else ""
    print(f"{label:56}{1000 * timing.wall:9.1f} ms, CPU {1000 * timing.cpu:7.1f} ms{target}")


def report_baseline() -> None:
    """A fixed job, which shows how fast the machine is in this run."""
    numbers = np.random.default_rng(0).random(1_000_000)
    report("Baseline: sorting a million numbers", median_time(lambda _: np.sort(numbers), 15))
