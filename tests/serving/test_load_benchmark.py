"""The load benchmark must time what people would feel, and drive the real callbacks."""

import asyncio
from types import SimpleNamespace

import orjson
import pytest

from benchmarks.load import drag
from benchmarks.load.client import Connection, OurVisitor, PlainVisitor, ReplyError
from benchmarks.load.mix import SLIDERS
from benchmarks.load.plain import plain_app

from tests.serving.support import meanwhile


def run(work):
    """In a thread, since the browser tests may hold this one's event loop."""
    return meanwhile(asyncio.run, work).result()


def test_moves_behind_a_stalled_request_are_all_counted(monkeypatch):
    monkeypatch.setattr(drag, "MOVES_A_SECOND", 100)
    monkeypatch.setattr(drag, "_LAST_ANSWER_SECONDS", 0)
    sent = []

    async def never_answered(_, value):
        sent.append(value)
        await asyncio.Event().wait()

    async def a_while():
        while not sent:
            await asyncio.sleep(0.01)
        for _ in range(20):
            await asyncio.sleep(0.01)

    visitor = SimpleNamespace(move=never_answered, connection=Connection(0))
    tally = run(drag.dragging(SimpleNamespace(visitor=lambda: visitor), 1, a_while()))
    assert (len(sent), tally.answers) == (1, 0)
    assert tally.unanswered == len(tally.waits) > 10
    assert tally.percentile(95).startswith("≥")


def connected(visitor, http):
    async def request(path, body):
        response = http.post(path, json=orjson.loads(body))
        assert response.status_code == 200
        return response.data

    visitor.connection.request = request
    return visitor


def test_every_slider_of_the_mix_gives_a_result_in_both_versions(official):
    ours = connected(OurVisitor(0), official.http)
    plain = connected(PlainVisitor(0), plain_app(official.runner).server.test_client())
    for slider in SLIDERS:
        run(plain.move(slider, slider.low))
        for value in (slider.low, slider.high):
            run(ours.move(slider, value))
    with pytest.raises(ReplyError):
        run(ours.move(SLIDERS[0], 99))
