"""A server with every weekly file since 2012, beside one with none.

    python -m benchmarks.weekly_history FOLDER...

The folders hold the sentinel and notifiable files, at any depth.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import median

import httpx
import psutil  # type: ignore[import-untyped]

from benchmarks.server import Server
from benchmarks.timing import Timing, report, report_baseline

_SERVE = (Path(sys.executable).with_name("mitooshi"), "serve")
_STARTS = 3
_REGIONS = ("Osaka", "Aichi", "Fukuoka", "Hokkaido", "Japan")


def cpu_seconds(server: Server) -> float:
    """Of the server and all that it started."""
    total = 0.0
    for process in (psutil.Process(server.process.pid), *server.descendants()):
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:4])
    return total


def timed(server: Server, job: Callable[[], object]) -> Timing:
    wall, cpu = time.perf_counter(), cpu_seconds(server)
    job()
    return Timing(time.perf_counter() - wall, cpu_seconds(server) - cpu)


def ask(server: Server, link: str) -> Timing:
    get = partial(httpx.get, server.address + link, timeout=300, trust_env=False)
    return timed(server, lambda: get().raise_for_status())


def start(home: Path, folder: Path) -> Timing:
    """Until it has served its first page."""
    began = time.perf_counter()
    with Server(home, "--data", folder, command=_SERVE) as server:
        ask(server, "")
        return Timing(time.perf_counter() - began, cpu_seconds(server))


def middle(timings: list[Timing]) -> Timing:
    return Timing(*map(median, zip(*timings, strict=True)))


def main(sources: list[Path]) -> None:
    with tempfile.TemporaryDirectory() as name:
        home, empty, full = (Path(name) / part for part in ("home", "empty", "full"))
        empty.mkdir()
        full.mkdir()
        files = {path.name: path for folder in sources for path in folder.rglob("*.csv")}
        for file_name, path in files.items():
            (full / file_name).symlink_to(path.resolve())
        report_baseline()
        rounds = [[start(home, folder) for folder in (empty, full)] for _ in range(_STARTS)]
        bare, loaded = (middle(list(timings)) for timings in zip(*rounds, strict=True))
        report("Start, with no files", bare)
        report(f"Start, with {len(files):,} weekly files", loaded)
        report("The difference", Timing(loaded.wall - bare.wall, loaded.cpu - bare.cpu), 1000)
        week = "api/v1/this-week.json?region="
        with Server(home, "--data", full, command=_SERVE) as server:
            report("this-week, reading the files", ask(server, f"{week}Tokyo"))
            others = [ask(server, week + region) for region in _REGIONS]
            report("this-week, another region: median", middle(others), 2000)
            report("this-week, another region: slowest", max(others), 2000)
            measles = "api/v1/week-ratio.json?series=measles&region="
            report("A notifiable disease, reading its files", ask(server, f"{measles}Japan"))
        with Server(home, "--data", full, command=_SERVE) as server:
            report("this-week, first after a restart", ask(server, f"{week}Kyoto"), 2000)
            report("A notifiable disease, first after a restart", ask(server, f"{measles}Tokyo"))


if __name__ == "__main__":
    main(list(map(Path, sys.argv[1:])))
