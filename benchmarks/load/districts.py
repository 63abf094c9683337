"""A crowd on one link to a large upload: simulated counts for hundreds of districts."""

import asyncio
from contextlib import closing, suppress
from datetime import date, timedelta

import httpx
import numpy as np
import psutil  # type: ignore[import-untyped]

from benchmarks.load.client import OurVisitor
from benchmarks.load.drag import CROWD, Figures, at_once, dragging, served
from benchmarks.load.mix import SLIDERS
from benchmarks.load.sites import Site

DISTRICTS, MUNICIPALITIES, PROGRAMS = 470, 1741, 8
_DAYS = 3 * 365
_QUIET_SECONDS = 5


def district_counts(districts: int, days: int) -> bytes:
    """A CSV with a column for each district, each with waves of its own."""
    chance = np.random.default_rng(0)
    size, phase = chance.uniform(5, 80, districts), chance.uniform(0, 1, districts)
    waves = np.sin(np.arange(days)[:, None] / 25 + phase)
    counts = chance.poisson(size * np.exp(1.5 * waves))
    header = ",".join(["date", *(f"Simulated district {n}" for n in range(1, districts + 1))])
    rows = (
        ",".join(map(str, (date(2021, 1, 1) + timedelta(day), *counts[day]))) for day in range(days)
    )
    return "\n".join([header, *rows]).encode()


async def _uploaded(site: Site, districts: int) -> str:
    """Its id, once the workers have read it. That happens once, and is not what is measured."""
    async with httpx.AsyncClient(
        base_url=site.server.address, trust_env=False, timeout=300
    ) as http:
        file = {"file": ("districts.csv", district_counts(districts, _DAYS))}
        reply = await http.post("api/v1/datasets", files=file, data={"shape": "wide"})
        upload = str(reply.raise_for_status().json()["id"])
        await asyncio.gather(*(http.get(f"api/v1/rt.csv?dataset={upload}") for _ in range(8)))
    site.watch.reset()
    return upload


async def regions_crowd(site: Site) -> Figures:
    query = f"dataset={await _uploaded(site, DISTRICTS)}"

    async def visit() -> None:
        visitor = OurVisitor(site.server.port)
        with closing(visitor.connection):
            await visitor.slow_page("regions", query)

    alone = await dragging(site, len(SLIDERS), asyncio.sleep(_QUIET_SECONDS))
    cpu = site.cpu_seconds()
    arrivals = asyncio.create_task(at_once(CROWD, visit))
    others = await dragging(site, len(SLIDERS), arrivals)
    return {
        "computations begun (target 1)": str(len(site.watch.computations())),
        **served(arrivals.result()),
        "workers' CPU time in all": f"{(site.cpu_seconds() - cpu).sum():.1f} s",
        "six others' sliders, 95th percentile (target 300 ms)": others.percentile(95),
        "the same before the crowd came": alone.percentile(95),
        "their errors": str(others.errors + alone.errors),
        "largest worker": f"{site.worker_megabytes():.0f} MB",
    }


async def forecast_memory(site: Site) -> Figures:
    path = f"/api/v1/forecast.json?region=all&dataset={await _uploaded(site, MUNICIPALITIES)}"

    async def fetch() -> None:
        with closing(OurVisitor(site.server.port).connection) as connection:
            await connection.request(path)

    before, worker, job = site.worker_megabytes(), 0.0, 0.0
    fetching = asyncio.gather(*(fetch() for _ in range(PROGRAMS)))
    while not fetching.done():
        with suppress(psutil.NoSuchProcess):
            worker, job = max(worker, site.worker_megabytes()), max(job, site.job_megabytes())
        await asyncio.sleep(0.1)
    await fetching
    return {
        "computations begun (target 1)": str(len(site.watch.computations())),
        "largest worker, before": f"{before:.0f} MB",
        "largest worker, at its peak": f"{worker:.0f} MB",
        "job process, at its peak": f"{job:.0f} MB",
    }
