"""The two servers under load, and what is read from outside them."""

import asyncio
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil  # type: ignore[import-untyped]

from benchmarks.load.client import OurVisitor, PlainVisitor, Visitor
from benchmarks.load.mix import SLIDERS
from benchmarks.load.watch import JobWatch
from benchmarks.server import Server
from mitooshi.models.arrays import Floats

OURS, PLAIN = "mitooshi", "plotly.express"
_KINDS: dict[str, tuple[tuple[str, ...], type[Visitor]]] = {
    OURS: (("app.py",), OurVisitor),
    PLAIN: (("-m", "benchmarks.load.plain"), PlainVisitor),
}


@dataclass(frozen=True)
class Site:
    name: str
    server: Server
    watch: JobWatch

    def visitor(self) -> Visitor:
        return _KINDS[self.name][1](self.server.port)

    def workers(self) -> list[psutil.Process]:
        return list(psutil.Process(self.server.process.pid).children())

    def cpu_seconds(self) -> Floats:
        """Of each worker, without its job processes."""
        return np.array([sum(worker.cpu_times()[:2]) for worker in self.workers()])

    def worker_megabytes(self) -> float:
        """Resident, so pages that workers share are counted in full."""
        return float(max(worker.memory_info().rss for worker in self.workers()) / 1e6)

    def job_megabytes(self) -> float:
        sizes = [0]
        for worker in self.workers():
            with suppress(psutil.NoSuchProcess):
                sizes += [job.memory_info().rss for job in worker.children()]
        return max(sizes) / 1e6

    async def warm_up(self) -> None:
        """Each worker reads the files once in its life, which is not what is measured."""

        async def tour() -> None:
            visitor = self.visitor()
            with closing(visitor.connection):
                for slider in SLIDERS:
                    await visitor.open(slider)

        await asyncio.gather(*(tour() for _ in range(24 if self.name == OURS else 3)))


@contextmanager
def running(name: str, data: Path, workers: int = 2) -> Iterator[Site]:
    with TemporaryDirectory() as folder:
        watch = JobWatch(Path(folder, "watch"))
        variables = watch.variables | {"MITOOSHI_DATA": str(data), "MITOOSHI_REDIS_URL": ""}
        command = (sys.executable, *_KINDS[name][0])
        home = Path(folder, "home")
        with Server(home, "--workers", workers, command=command, variables=variables) as server:
            yield Site(name, server, watch)
