"""Followers of real servers: two replicas that share a home, and nothing else."""

import asyncio
import socket
from contextlib import ExitStack

import httpx
import orjson
import psutil
import pytest

from benchmarks.load.talk import FOLLOWERS, frames
from benchmarks.server import Server

from tests.entry_points import text_of
from tests.serving.support import api, eventually, meanwhile, new_link
from tests.support import JOB_SECONDS

http = httpx.Client(trust_env=False, timeout=60, limits=httpx.Limits(max_keepalive_connections=0))


@pytest.fixture(scope="module")
def replicas(tmp_path_factory):
    home, log = tmp_path_factory.mktemp("following"), tmp_path_factory.mktemp("log") / "log"
    with log.open("a") as errors, ExitStack() as stack:
        yield [stack.enter_context(Server(home, "--workers", n, stderr=errors)) for n in (1, 2)]
    assert [line for line in log.read_text().splitlines() if "Ctrl+C" not in line] == []


@pytest.fixture
def talk(replicas):
    return http.post(
        f"{replicas[0].address}api/v1/talks", json={"steps": [{"link": "beds"}]}
    ).json()


def run(work):
    return meanwhile(asyncio.run, asyncio.wait_for(work, JOB_SECONDS)).result()


def lead(server, talk, link):
    route, token = f"{server.address}api/v1/talks/{talk['id']}/live", talk["token"]
    assert http.put(
        route, json={"link": link}, headers={"Authorization": f"Bearer {token}"}
    ).is_success


async def next_answer(stream):
    return text_of(orjson.loads(await anext(stream))["parts"]["answer"])


def test_a_room_on_every_worker_follows_and_holds_no_thread(replicas, talk):
    one, two = replicas
    (worker,) = psutil.Process(one.process.pid).children()
    files = worker.num_fds()

    async def room():
        streams = [frames(one.port, talk["id"], "en") for _ in range(FOLLOWERS)]
        streams += [frames(two.port, talk["id"], "en") for _ in range(20)]
        for stream in streams:  # One at a time, since the threads of a rush stay in their pool.
            await anext(stream)
        assert worker.num_threads() < 30
        for server, link in ((one, "omicron?rel_brn=1"), (two, "beds?r=1.5")):
            lead(server, talk, link)
            answers = await asyncio.gather(*map(next_answer, streams))
            assert set(answers) == {api(server, link).json()["answer"]}
        for stream in streams:
            await stream.aclose()

    run(room())
    eventually(lambda: worker.num_fds() < files + 20)


def test_a_stalled_phone_delays_nobody_and_skips_to_the_newest_frame(replicas, talk):
    server, values = replicas[0], [f"1.{tenths}" for tenths in range(1, 10)]
    with socket.socket() as stalled:
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
        stalled.settimeout(60)
        stalled.connect(("127.0.0.1", server.port))
        stalled.sendall(f"GET /api/v1/talks/{talk['id']}/events HTTP/1.0\r\n\r\n".encode())

        async def other():
            await anext(stream := frames(server.port, talk["id"], "en"))
            for value in values:
                lead(server, talk, f"omicron?rel_brn={value}&chart=severe,gdp,ern,hospitalised")
                assert f"rel_brn={value}".encode() in await anext(stream)

        run(other())
        received = b""
        while b"rel_brn=1.9" not in received:
            received += stalled.recv(1 << 16)
    assert received.count(b"\ndata: ") < len(values)


def test_a_slow_step_is_computed_for_followers_though_no_page_asks(replicas, talk):
    lead(replicas[0], talk, link := new_link())

    async def follower():
        stream = frames(replicas[1].port, talk["id"], "en")
        while not (answer := await next_answer(stream)):
            pass
        return answer

    assert run(follower()) == api(replicas[0], link).json()["answer"]


def test_a_server_stops_quietly_under_its_followers(tmp_path):
    with (tmp_path / "log").open("w") as log, Server(tmp_path, "--workers=1", stderr=log) as server:
        talk = http.post(f"{server.address}api/v1/talks", json={"steps": []}).json()

        async def follower():
            await anext(stream := frames(server.port, talk["id"], "en"))
            server.stop()
            return [frame async for frame in stream]

        assert (run(follower()), server.process.returncode) == ([], 0)
    assert len((tmp_path / "log").read_text().splitlines()) == 1


def test_deleting_the_talk_ends_its_streams(replicas, talk):
    async def follower():
        await anext(stream := frames(replicas[1].port, talk["id"], "en"))
        http.request("DELETE", f"{replicas[0].address}api/v1/talks/{talk['id']}", json=talk)
        return [frame async for frame in stream]

    assert run(follower()) == []
