"""People dragging sliders, and a crowd opening one slow link."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import closing
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import count
from random import Random

import numpy as np
import psutil  # type: ignore[import-untyped]

from benchmarks.load.client import FAILURES
from benchmarks.load.mix import SLIDERS
from benchmarks.load.sites import OURS, Site

Figures = dict[str, str]
PEOPLE, MOVES_A_SECOND, CROWD = (50, 75, 100), 2, 200
_MOVES_A_DRAG = 10
_LAST_ANSWER_SECONDS = 10
_CROWD_SECONDS = 30


@dataclass
class Tally:
    """What was never answered is among the waits, with the time that it had waited."""

    waits: list[float] = field(default_factory=list)
    answers: int = 0
    errors: int = 0
    unanswered: int = 0
    received: int = 0

    def percentile(self, rank: int) -> str:
        return f"{'≥ ' if self.unanswered else ''}{1000 * np.percentile(self.waits, rank):,.0f} ms"


class Hand:
    """It keeps its pace whatever the server does.

    As on the page, one request is in flight and the latest value wins. Every move is timed, from
    when it was due until an answer to it or to a later move arrives. It lets go at every tenth,
    and so asks for the charts out of view too.
    """

    def __init__(self, site: Site, person: int, tally: Tally) -> None:
        self._chance, self._slider = Random(), SLIDERS[person % len(SLIDERS)]
        self._visitor, self._tally = site.visitor(), tally
        self._phase = Random(person).random() / MOVES_A_SECOND
        self._moves: list[float] = []
        self._moved = asyncio.Event()

    async def move(self) -> None:
        due = time.perf_counter() + self._phase
        while True:
            await asyncio.sleep(due - time.perf_counter())
            self._moves.append(due)
            self._moved.set()
            due += 1 / MOVES_A_SECOND

    async def send(self) -> None:
        for number in count(self._chance.randrange(_MOVES_A_DRAG)):
            await self._moved.wait()
            self._moved.clear()
            covered, value = len(self._moves), self._slider.position(self._chance)
            try:
                await self._visitor.move(self._slider, value)
                if number % _MOVES_A_DRAG == 0:
                    await self._visitor.release(self._slider, value)
                self._tally.answers += 1
            except FAILURES:
                self._tally.errors += 1
            self._count(covered)

    def is_waiting(self) -> bool:
        return bool(self._moves)

    def let_go(self) -> None:
        self._tally.unanswered += len(self._moves)
        self._tally.received += self._visitor.connection.received
        self._count(len(self._moves))
        self._visitor.connection.close()

    def _count(self, moves: int) -> None:
        self._tally.waits += [time.perf_counter() - due for due in self._moves[:moves]]
        del self._moves[:moves]


async def dragging(site: Site, people: int, during: Awaitable[object]) -> Tally:
    tally = Tally()
    hands = [Hand(site, person, tally) for person in range(people)]
    moving = [asyncio.create_task(hand.move()) for hand in hands]
    sending = [asyncio.create_task(hand.send()) for hand in hands]
    await during
    for task in moving:
        task.cancel()
    deadline = time.perf_counter() + _LAST_ANSWER_SECONDS
    while any(hand.is_waiting() for hand in hands) and time.perf_counter() < deadline:
        await asyncio.sleep(0.01)
    for task, hand in zip(sending, hands, strict=True):
        task.cancel()
        hand.let_go()
    return tally


async def _backtests(site: Site, tally: Tally) -> None:
    """One after another, each new, so that one is always running."""
    visitor = site.visitor()
    with closing(visitor.connection):
        for week in range(52):
            start = time.perf_counter()
            try:
                await visitor.backtest(f"as_of={date(2023, 5, 7) - timedelta(weeks=week)}")
                tally.waits.append(time.perf_counter() - start)
            except FAILURES:
                tally.errors += 1


def _stolen_seconds() -> float:
    return float(getattr(psutil.cpu_times(), "steal", 0))


async def drag(site: Site, people: int, seconds: float, *, with_backtest: bool) -> Figures:
    slow = Tally()
    backtests = [asyncio.create_task(_backtests(site, slow))] if with_backtest else []
    start, cpu, own_cpu = time.perf_counter(), site.cpu_seconds(), time.process_time()
    stolen = _stolen_seconds()
    tally = await dragging(site, people, asyncio.sleep(seconds))
    elapsed, answers = time.perf_counter() - start, max(tally.answers, 1)
    used = site.cpu_seconds() - cpu
    for task in backtests:
        task.cancel()
    figures = {
        "median": tally.percentile(50),
        "95th percentile (target 300 ms)": tally.percentile(95),
        "99th percentile": tally.percentile(99),
        "errors, moves never answered (target 0, 0)": (
            f"{tally.errors + slow.errors}, {tally.unanswered}"
        ),
        f"updates a second (of {people * MOVES_A_SECOND} moves)": f"{tally.answers / elapsed:.1f}",
        "server's CPU time an update": f"{1000 * used.sum() / answers:.1f} ms",
        "cores used by each worker": ", ".join(f"{seconds / elapsed:.2f}" for seconds in used),
        "bytes an update": f"{tally.received / answers / 1000:.1f} kB",
        "largest worker (target 350 MB)": f"{site.worker_megabytes():.0f} MB",
        "cores used by the load generator": f"{(time.process_time() - own_cpu) / elapsed:.2f}",
        "cores taken by other virtual machines": f"{(_stolen_seconds() - stolen) / elapsed:.2f}",
    }
    if with_backtest:
        times = ", ".join(f"{wait:.1f} s" for wait in slow.waits)
        figures["backtests finished meanwhile, in"] = times or "none"
    return figures


async def at_once(people: int, visit: Callable[[], Awaitable[object]]) -> Tally:
    tally, start = Tally(), time.perf_counter()

    async def person() -> None:
        try:
            await asyncio.wait_for(visit(), _CROWD_SECONDS)
            tally.answers += 1
        except TimeoutError:
            tally.unanswered += 1
        except FAILURES:
            tally.errors += 1
        tally.waits.append(time.perf_counter() - start)

    await asyncio.gather(*(person() for _ in range(people)))
    return tally


def served(tally: Tally) -> Figures:
    return {
        f"served within {_CROWD_SECONDS} s, errors": f"{tally.answers}, {tally.errors}",
        "the last was served after": "–" if tally.unanswered else f"{max(tally.waits):.1f} s",
    }


async def crowd(site: Site, *, by_api: bool) -> Figures:
    """The plain version has no API."""
    if by_api and site.name != OURS:
        return {}

    async def visit() -> None:
        visitor = site.visitor()
        with closing(visitor.connection):
            if by_api:
                await visitor.connection.request("/api/v1/backtest.csv?as_of=2023-04-01")
            else:
                await visitor.backtest("")

    site.watch.reset()
    cpu = site.cpu_seconds()
    arrivals = asyncio.create_task(at_once(CROWD, visit))
    others = await dragging(site, len(SLIDERS), arrivals)
    return {
        "computations begun (target 1)": str(len(site.watch.computations())),
        **served(arrivals.result()),
        "workers' CPU time in all": f"{(site.cpu_seconds() - cpu).sum():.1f} s",
        "95th percentile of six others who drag sliders": others.percentile(95),
        "largest worker (target 350 MB)": f"{site.worker_megabytes():.0f} MB",
        "job process": f"{size:.0f} MB" if (size := site.job_megabytes()) else "none",
    }
