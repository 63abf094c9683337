"""Visitors, light enough to share two cores with the server: what a page's script sends."""

import asyncio
import gzip
import secrets
import time
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import orjson

from benchmarks.load.mix import BACKTEST_CHARTS, Slider


class ReplyError(Exception):
    pass


FAILURES = (ReplyError, OSError, EOFError, asyncio.LimitOverrunError)


class Connection:
    """Kept alive, and opened again if the server has closed it meanwhile, as a browser does."""

    def __init__(self, port: int) -> None:
        self._port, self.received = port, 0
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def request(self, path: str, body: bytes = b"", method: str = "POST") -> bytes:
        """The reply's content, still compressed."""
        head = (
            f"{method if body else 'GET'} {path} HTTP/1.1\r\nHost: 127.0.0.1:{self._port}\r\n"
            "Accept-Encoding: gzip, deflate\r\nContent-Type: application/json\r\n"
            f"Content-Length: {len(body)}\r\n\r\n"
        )
        if self._streams:
            try:
                return await self._exchange(head.encode() + body)
            except (ConnectionError, EOFError):
                self.close()
        self._streams = await asyncio.open_connection("127.0.0.1", self._port)
        return await self._exchange(head.encode() + body)

    async def call(self, outputs: Any, source: str, value: object) -> Any:
        """A Dash callback. `outputs` is one property, or a list, each written as `id.property`."""

        def spelt(name: str) -> dict[str, object]:
            return dict(zip(("id", "property"), name.split("."), strict=True))

        one = isinstance(outputs, str)
        body = {
            "output": outputs if one else f"..{'...'.join(outputs)}..",
            "outputs": spelt(outputs) if one else list(map(spelt, outputs)),
            "inputs": [spelt(source) | {"value": value}],
        }
        return (await self.post("/_dash-update-component", body))["response"]

    async def post(self, path: str, body: object) -> Any:
        content = await self.request(path, orjson.dumps(body))
        plain = gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
        return orjson.loads(plain)

    def close(self) -> None:
        if self._streams:
            self._streams[1].close()
        self._streams = None

    async def _exchange(self, request: bytes) -> bytes:
        assert self._streams
        reader, writer = self._streams
        writer.write(request)
        head = (await reader.readuntil(b"\r\n\r\n")).lower()
        if b"content-length: " not in head:
            self.close()
            raise ReplyError("a reply of unknown length")
        length = int(head.partition(b"content-length: ")[2].partition(b"\r\n")[0])
        content = await reader.readexactly(length)
        self.received += len(head) + length
        if b"connection: close" in head:
            self.close()
        if head[9:12] != b"200":
            raise ReplyError(head[9:12].decode())
        return content


class Visitor(Protocol):
    connection: Connection

    def __init__(self, port: int) -> None: ...
    async def open(self, slider: Slider) -> None: ...
    async def move(self, slider: Slider, value: float) -> None: ...
    async def release(self, slider: Slider, value: float) -> None:
        """The last move of a drag, after which the whole page is up to date."""

    async def backtest(self, query: str) -> None:
        """From opening its link until its charts have arrived."""


class OurVisitor:
    def __init__(self, port: int) -> None:
        self.connection = Connection(port)
        self._blocks: dict[str, str] = {}
        self._held: dict[str, str] = {}

    async def open(self, slider: Slider) -> None:
        await self._open(slider.page, "")

    async def move(self, slider: Slider, value: float) -> None:
        await self._update(slider.page, f"{slider.name}={value}", slider.in_view)

    async def release(self, slider: Slider, value: float) -> None:
        await self._update(slider.page, f"{slider.name}={value}")

    async def present(self, page: str, search: str) -> None:
        await self._update(page, f"{search}&mode=present")

    async def backtest(self, query: str) -> None:
        await self.slow_page("backtest", query)

    async def slow_page(self, page: str, query: str) -> None:
        """Open a page and wait for its job, at the pace of assets/jobs.js."""
        job = (await self._open(page, query))["job"]
        sent = {"link": job, "ticket": secrets.token_hex(4)}
        pause = 0.2
        while job:
            start, reply = time.perf_counter(), await self._call("job", "job-done", sent)
            if "error" in reply or "delay" in reply:
                raise ReplyError(reply)
            if "done" in reply:
                job = (await self._update(page, query))["job"]
            else:
                pause = min(pause + 0.1, 1)
                paced = min(pause + 5 * (time.perf_counter() - start), 3)
                await asyncio.sleep(max(paced, reply["leastPause"]))

    async def _open(self, page: str, search: str) -> Any:
        sent = {"page": page, "search": search, "languages": "ja"}
        return self._shown(sent, await self._call("location", "opened", sent))

    async def _update(self, page: str, search: str, in_view: Sequence[str] | None = None) -> Any:
        sent = {"page": page, "search": search, "languages": "ja", "inView": in_view}
        state = {"blocks": self._blocks.get(page), "held": self._held}
        return self._shown(sent, await self.connection.post("/_update", sent | state))

    def _shown(self, sent: Mapping[str, Any], reply: Any) -> Any:
        if "blocks" not in reply:  # The page shows a notice in place of a result.
            raise ReplyError(f"no result for {sent['page']}?{sent['search']}")
        self._blocks[sent["page"]] = reply["blocks"]
        self._held |= reply.get("digests", {})
        return reply

    async def _call(self, source: str, target: str, sent: object) -> Any:
        reply = await self.connection.call(f"{target}.data", f"{source}.data", sent)
        return reply[target]["data"]


class PlainVisitor:
    def __init__(self, port: int) -> None:
        self.connection = Connection(port)

    async def open(self, slider: Slider) -> None:
        await self.move(slider, slider.low)

    async def move(self, slider: Slider, value: float) -> None:
        await self._call(slider.page, len(slider.charts), value)

    async def release(self, slider: Slider, value: float) -> None:
        """Every move has drawn every chart."""

    async def backtest(self, query: str) -> None:
        await self._call("backtest", len(BACKTEST_CHARTS), query)

    async def _call(self, page: str, charts: int, value: object) -> None:
        outputs = [f"{page}-{number}.figure" for number in range(charts)]
        await self.connection.call(outputs, f"{page}.value", value)
