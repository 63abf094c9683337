"""The route by which a page follows a talk."""

import gzip
from functools import lru_cache, partial

from flask import Flask, Response, request

from mitooshi.analyses.core.links import take_language
from mitooshi.runtime.live_frames import Frame, LiveFrames
from mitooshi.server.broadcast import Broadcast, event
from mitooshi.server.replies import query
from mitooshi.server.takeover import connections_on_offer, take_connection

_ASK_AGAIN = b"retry: 400\n\n"


def serve_followers(server: Flask, frames: LiveFrames) -> None:
    broadcast = Broadcast(frames.current)

    @server.get("/api/v1/talks/<talk_id>/events")
    def events(talk_id: str) -> Response:
        """Where the connection cannot be kept without a thread, the reply ends at once."""
        given = query()
        language = take_language(given, "en")
        seen = request.headers.get("Last-Event-ID") or given.get("seen", "")
        frame = frames.current(talk_id, language)
        response = Response(mimetype="text/event-stream", headers={"Cache-Control": "no-store"})
        gzipped = bool(request.accept_encodings["gzip"])
        if given.get("once") != "true" and broadcast.connections < connections_on_offer():
            take_connection(partial(broadcast.add, (talk_id, language), seen, gzipped))
            response.headers["X-Accel-Buffering"] = "no"  # For nginx.
        elif frame.digest == seen:
            gzipped, response.data = False, _ASK_AGAIN
        else:
            response.data = _whole_reply(frame, gzipped)
        if gzipped:
            response.content_encoding = "gzip"
        return response


@lru_cache(maxsize=8)
def _whole_reply(frame: Frame, gzipped: bool) -> bytes:
    text = event(frame) + _ASK_AGAIN
    return gzip.compress(text, compresslevel=6) if gzipped else text
