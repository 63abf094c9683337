"""Sends frames to every follower of this process from one thread, as server-sent events."""

import asyncio
import logging
import socket
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from threading import Lock, Thread

from mitooshi.errors import ReportedError, log_fault
from mitooshi.locales import Language
from mitooshi.runtime.live_frames import Frame

_HEARTBEAT = b":\n\n"
_LOOK_SECONDS = 0.05
_HEARTBEAT_SECONDS = 10  # Proxies close a silent connection, and a page must notice a dead one.
_STALLED_SECONDS = 60
_SEND_BUFFER_BYTES = 32_768  # A slow phone then skips frames, where it would queue them.
_GZIP_HEADER = b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff"

Audience = tuple[str, Language]
"""A talk's id, and a language that it is followed in."""


def event(frame: Frame) -> bytes:
    return b"id: %b\ndata: %b\n\n" % (frame.digest.encode(), frame.content)


@dataclass
class _Room:
    followers: set["_Follower"] = field(default_factory=set)
    watcher: asyncio.Task[None] | None = None


class Broadcast:
    def __init__(self, current: Callable[[str, Language], Frame]) -> None:
        self._current = current
        self._rooms: dict[Audience, _Room] = {}
        self._loop: asyncio.AbstractEventLoop | None = None
        self._lock = Lock()
        self.connections = 0

    def add(self, audience: Audience, seen: str, gzipped: bool, connection: socket.socket) -> None:
        """Take over a connection whose response headers have been sent."""
        with self._lock:
            self.connections += 1
            if self._loop is None:  # Not before, since a thread does not survive the fork.
                logging.getLogger("asyncio").setLevel(logging.ERROR)  # It notes each lost phone.
                self._loop = asyncio.new_event_loop()
                Thread(target=self._loop.run_forever, name="broadcast", daemon=True).start()
        follower = _Follower(seen, gzipped)
        asyncio.run_coroutine_threadsafe(self._serve(audience, follower, connection), self._loop)

    async def _serve(
        self, audience: Audience, follower: "_Follower", connection: socket.socket
    ) -> None:
        try:
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER_BYTES)
            await asyncio.get_running_loop().connect_accepted_socket(lambda: follower, connection)
            room = self._rooms.setdefault(audience, _Room())
            room.followers.add(follower)
            room.watcher = room.watcher or asyncio.create_task(self._watch(audience, room))
            await follower.gone.wait()
            room.followers.discard(follower)
        except OSError:
            connection.close()
        finally:
            with self._lock:
                self.connections -= 1

    async def _watch(self, audience: Audience, room: _Room) -> None:
        """A follower that is cut off here asks again, and that request is told the cause."""
        clock = asyncio.get_running_loop().time
        try:
            while present := list(room.followers):  # Who joins later gets a later look.
                frame, now = await asyncio.to_thread(self._current, *audience), clock()
                for follower in present:
                    follower.offer(frame, now)
                await asyncio.sleep(_LOOK_SECONDS)
        except Exception as error:  # noqa: BLE001
            if not isinstance(error, ReportedError):
                log_fault(error, "following a talk")
        finally:
            del self._rooms[audience]
            for follower in room.followers:
                follower.drop()


class _Follower(asyncio.Protocol):
    def __init__(self, seen: str, gzipped: bool) -> None:
        self._seen, self._gzipped = seen, gzipped
        self.gone = asyncio.Event()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        assert isinstance(transport, asyncio.WriteTransport)
        self._transport = transport
        if self._gzipped:
            transport.write(_GZIP_HEADER)
        self._send(_HEARTBEAT, asyncio.get_running_loop().time())

    def connection_lost(self, _: Exception | None) -> None:
        self.gone.set()

    def offer(self, frame: Frame, now: float) -> None:
        if self._transport.is_closing():
            return
        if self._transport.get_write_buffer_size():
            if now - self._sent_at > _STALLED_SECONDS:
                self.drop()
        elif frame.digest != self._seen:
            self._seen = frame.digest
            self._send(_event_once(frame), now)
        elif now - self._sent_at > _HEARTBEAT_SECONDS:
            self._send(_HEARTBEAT, now)

    def drop(self) -> None:
        self._transport.abort()

    def _send(self, text: bytes, now: float) -> None:
        self._sent_at = now
        self._transport.write(_deflated(text) if self._gzipped else text)


_event_once = lru_cache(maxsize=8)(event)


@lru_cache(maxsize=8)
def _deflated(text: bytes) -> bytes:
    """Blocks that refer to nothing before them, so the same bytes continue anyone's gzip stream."""
    packer = zlib.compressobj(wbits=-zlib.MAX_WBITS)
    return packer.compress(text) + packer.flush(zlib.Z_FULL_FLUSH)
