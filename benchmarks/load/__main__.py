"""The dashboard under load, beside a plain plotly.express version of the same pages.

Both servers are started here, on loopback, one at a time. The figures are for two cores, which
the load generator shares: on a larger machine, put `taskset -c 0,1` before the command.
"""

import argparse
import asyncio
import os
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.load import districts, talk
from benchmarks.load.drag import CROWD, MOVES_A_SECOND, PEOPLE, Figures, crowd, drag
from benchmarks.load.first import first_load
from benchmarks.load.memory import memory
from benchmarks.load.sites import OURS, PLAIN, Site, running
from benchmarks.timing import report_baseline

Tables = Iterator[tuple[str, Figures]]
_REQUESTS = 20_000
_SECONDS = {"drag": {OURS: 20, PLAIN: 10}, "memory": {OURS: 600, PLAIN: 20}}


def _drag(site: Site, scale: float) -> Tables:
    asyncio.run(site.warm_up())
    seconds = scale * _SECONDS["drag"][site.name]
    for people, busy in (*((number, False) for number in PEOPLE), (PEOPLE[0], True)):
        title = f"{people} people move a slider {MOVES_A_SECOND} times a second each"
        figures = asyncio.run(drag(site, people, seconds, with_backtest=busy))
        yield title + ", while backtests run" * busy, figures


def _crowd(site: Site, _: float) -> Tables:
    asyncio.run(site.warm_up())
    yield f"{CROWD} people open one new backtest", asyncio.run(crowd(site, by_api=False))
    yield f"{CROWD} programs ask the API for one", asyncio.run(crowd(site, by_api=True))


def _talk(site: Site, scale: float) -> Tables:
    asyncio.run(site.warm_up())
    title = f"{talk.FOLLOWERS} people follow a slider that moves {MOVES_A_SECOND} times a second"
    seconds = scale * _SECONDS["drag"][OURS]
    yield title, asyncio.run(talk.following(site, seconds, others=0))
    title += f", while {talk.OTHERS} others drag"
    yield title, asyncio.run(talk.following(site, seconds, talk.OTHERS))


def _districts(site: Site, _: float) -> Tables:
    asyncio.run(site.warm_up())
    title = f"{CROWD} people open one new page of {districts.DISTRICTS} regions"
    yield title, asyncio.run(districts.regions_crowd(site))
    title = f"{districts.PROGRAMS} programs fetch a forecast of {districts.MUNICIPALITIES} regions"
    yield title, asyncio.run(districts.forecast_memory(site))


def _memory(site: Site, scale: float) -> Tables:
    asyncio.run(site.warm_up())
    limits = round(scale * _REQUESTS), scale * _SECONDS["memory"][site.name]
    yield "The memory of a single worker", asyncio.run(memory(site, *limits))


def _first_load(site: Site, _: float) -> Tables:
    yield "Loading the Omicron page in Chromium", first_load(site)


PARTS: dict[str, Callable[[Site, float], Tables]] = {
    "drag": _drag,
    "crowd": _crowd,
    "talk": _talk,
    "districts": _districts,
    "memory": _memory,
    "first-load": _first_load,
}


def measure(part: str, data: Path, scale: float, names: list[str]) -> None:
    tables: dict[str, dict[str, Figures]] = {}
    print()
    report_baseline()
    for name in names:
        with running(name, data, workers=1 if part == "memory" else 2) as site:
            for title, figures in PARTS[part](site, scale):
                tables.setdefault(title, {})[name] = figures
    for title, columns in tables.items():
        print(f"\n{title}\n  {'':54}" + "".join(f"{name:>22}" for name in columns))
        for label in columns[OURS]:
            cells = (f"{figures.get(label, '–'):>22}" for figures in columns.values())
            print(f"  {label:54}{''.join(cells)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds the public files")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default, all")
    parser.add_argument("--scale", type=float, default=1, help="of the times and request counts")
    parser.add_argument("--alone", action="store_true", help="leave out the plain version")
    asked = parser.parse_args()
    if not asked.data.is_dir():
        parser.error(f"{asked.data} is not a folder")
    if unknown := set(asked.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the `mitooshi` command does.
    for part in asked.parts or PARTS:
        alone = asked.alone or part in ("districts", "talk")  # The plain version has neither.
        measure(part, asked.data.resolve(), asked.scale, [OURS] if alone else [OURS, PLAIN])


if __name__ == "__main__":
    main()
