"""Whether one worker's memory stays flat over many different requests."""

import asyncio
import time
from contextlib import closing
from random import Random

from benchmarks.load.client import FAILURES
from benchmarks.load.drag import Figures
from benchmarks.load.mix import SLIDERS
from benchmarks.load.sites import OURS, Site
from mitooshi.analyses.registry import ANALYSES

_AT_ONCE = 4
_QUARTERS = (0.25, 0.5, 0.75, 1)


async def memory(site: Site, requests: int, seconds: float) -> Figures:
    """It ends after either limit. Ours has first run every analysis, and holds all their files."""
    if site.name == OURS:
        with closing(site.visitor().connection) as connection:
            for name in ANALYSES:
                await connection.request(f"/api/v1/{name}.csv")
    sizes, errors = [site.worker_megabytes()], 0
    numbers, deadline = iter(range(1, requests + 1)), time.perf_counter() + seconds
    done = 0

    async def visit(chance: Random) -> None:
        nonlocal done, errors
        visitor = site.visitor()
        with closing(visitor.connection):
            while time.perf_counter() < deadline and (number := next(numbers, 0)):
                slider = SLIDERS[number % len(SLIDERS)]
                try:
                    await visitor.move(slider, chance.uniform(slider.low, slider.high))
                except FAILURES:
                    errors += 1
                if (done := done + 1) % 20 == 0:
                    sizes.append(site.worker_megabytes())

    await asyncio.gather(*(visit(Random(seed)) for seed in range(_AT_ONCE)))
    marks = [sizes[round(share * (len(sizes) - 1))] for share in _QUARTERS]
    return {
        "different requests, errors (target 20,000, 0)": f"{done:,}, {errors}",
        "before them": f"{sizes[0]:.0f} MB",
        "after each quarter of them (target: flat)": ", ".join(f"{size:.0f}" for size in marks),
        "at most (target 350 MB)": f"{max(sizes):.0f} MB",
    }
