"""A room of followers, a presenter who moves a slider, and others who drag their own."""

import asyncio
import re
import time
import zlib
from collections.abc import AsyncIterator
from contextlib import closing

import orjson

from benchmarks.load.client import FAILURES, Connection, OurVisitor, ReplyError
from benchmarks.load.drag import MOVES_A_SECOND, Figures, Tally, dragging
from benchmarks.load.sites import Site

FOLLOWERS, OTHERS = 300, 50
_ENGLISH_ONE_IN = 10
_FIRST, _STEP = 0.8, 0.001  # Each move has a value of its own, by which its frame is known.
_VALUE = re.compile(rb'"link":"omicron\?rel_brn=([0-9.]+)')
_LAST_FRAME_SECONDS = 10


async def frames(
    port: int, talk_id: str, language: str, tally: Tally | None = None
) -> AsyncIterator[bytes]:
    """The JSON of each frame that a follower's connection brings, until it is closed."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    with closing(writer):
        request = f"GET /api/v1/talks/{talk_id}/events?lang={language} HTTP/1.1\r\n"
        writer.write(f"{request}Host: 127.0.0.1\r\nAccept-Encoding: gzip\r\n\r\n".encode())
        if (status := (await reader.readuntil(b"\r\n\r\n"))[9:12]) != b"200":
            raise ReplyError(status.decode())
        unpacker, rest = zlib.decompressobj(wbits=31), b""
        while chunk := await reader.read(1 << 16):
            if tally:
                tally.received += len(chunk)
            *events, rest = (rest + unpacker.decompress(chunk)).split(b"\n\n")
            for event in events:
                if event.startswith(b"id: "):
                    yield event.partition(b"\ndata: ")[2]


class _Room:
    """Every move is timed for every follower, from when it was due until it or a later one came.

    That includes the presenter's own update, after which a page tells the room.
    """

    def __init__(self, site: Site, talk: dict[str, str]) -> None:
        self._port, self._talk = site.server.port, talk
        self.tally = Tally()
        self.moves: list[float] = []
        self.delivered: dict[int, int] = {}
        self._moved = asyncio.Event()

    async def follow(self, person: int) -> None:
        language = "ja" if person % _ENGLISH_ONE_IN else "en"
        try:
            async for frame in frames(self._port, self._talk["id"], language, self.tally):
                value = _VALUE.search(frame, endpos=2000)
                self.count(person, round((float(value[1]) - _FIRST) / _STEP) if value else 0)
                self.tally.answers += bool(value)
        except FAILURES:
            pass
        self.tally.errors += 1

    def count(self, person: int, moves: int) -> None:
        now, before = time.perf_counter(), self.delivered.get(person, 0)
        self.tally.waits += [now - due for due in self.moves[before:moves]]
        self.delivered[person] = max(before, moves)

    async def move(self, seconds: float) -> None:
        start = time.perf_counter()
        for number in range(round(seconds * MOVES_A_SECOND)):
            await asyncio.sleep((due := start + number / MOVES_A_SECOND) - time.perf_counter())
            self.moves.append(due)
            self._moved.set()

    async def lead(self) -> None:
        route = f"/api/v1/talks/{self._talk['id']}/live"
        with closing((presenter := OurVisitor(self._port)).connection):
            while await self._moved.wait():
                self._moved.clear()
                search = f"rel_brn={_FIRST + _STEP * len(self.moves):.3f}"
                position = {"link": f"omicron?{search}", "token": self._talk["token"]}
                try:
                    await presenter.present("omicron", search)
                    await presenter.connection.request(route, orjson.dumps(position), "PUT")
                except FAILURES:
                    self.tally.errors += 1

    async def caught_up(self, seconds: float) -> None:
        deadline = time.perf_counter() + seconds
        while time.perf_counter() < deadline and (
            len(self.delivered) < FOLLOWERS or min(self.delivered.values()) < len(self.moves)
        ):
            await asyncio.sleep(0.02)


async def following(site: Site, seconds: float, others: int) -> Figures:
    with closing(Connection(site.server.port)) as connection:
        room = _Room(site, await connection.post("/api/v1/talks", {"steps": [{"link": "omicron"}]}))
    start = time.perf_counter()
    tasks = [asyncio.create_task(room.follow(person)) for person in range(FOLLOWERS)]
    await room.caught_up(3 * _LAST_FRAME_SECONDS)
    joined, room.tally.received = time.perf_counter() - start, 0
    tasks.append(asyncio.create_task(room.lead()))
    start, cpu, own_cpu = time.perf_counter(), site.cpu_seconds(), time.process_time()
    sliders = await dragging(site, others, room.move(seconds))
    await room.caught_up(_LAST_FRAME_SECONDS)
    elapsed, used, tally = time.perf_counter() - start, site.cpu_seconds() - cpu, room.tally
    for person in range(FOLLOWERS):
        tally.unanswered += len(room.moves) - room.delivered.get(person, 0)
        room.count(person, len(room.moves))
    for task in tasks:
        task.cancel()
    figures = {
        "all had joined after": f"{joined:.1f} s",
        "move to delivery, median": tally.percentile(50),
        "move to delivery, 95th percentile (target 1,000 ms)": tally.percentile(95),
        "errors, moves never delivered (target 0, 0)": (
            f"{tally.errors + sliders.errors}, {tally.unanswered}"
        ),
        "bytes a frame": f"{tally.received / max(tally.answers, 1) / 1000:.1f} kB",
        "cores used by each worker": ", ".join(f"{spent / elapsed:.2f}" for spent in used),
        "cores used by the load generator": f"{(time.process_time() - own_cpu) / elapsed:.2f}",
        "largest worker (target 350 MB)": f"{site.worker_megabytes():.0f} MB",
    }
    if others:
        return figures | {
            "others' sliders, 95th percentile (target 300 ms)": sliders.percentile(95)
        }
    return figures | {"server's CPU time a move": f"{1000 * used.sum() / len(room.moves):.0f} ms"}
