"""gunicorn itself, as `mitooshi serve` sets it up, with faults built in."""

import re
import socket
import sys
from contextlib import ExitStack

import httpx
import psutil
import pytest

from benchmarks.server import serving

from tests.safety.calls import call

SECRET = "Yamada"
FAULTY = """
import os, sys
os.dup2(os.open(os.environ["LOG"], os.O_WRONLY | os.O_APPEND | os.O_CREAT), 2)
from mitooshi.server import dataset_routes
from mitooshi.runtime.runner import Runner
from mitooshi.commands.cli import main

def fail(*given):
    raise ZeroDivisionError(f"Yamada {given}")

def fail_midway(*given):
    yield b"{}"
    fail(*given)

assert dataset_routes.download_lines  # Were it renamed, a real download would start.
Runner.prepare, dataset_routes.download_lines = fail, fail_midway
with open(os.environ["LOG"] + ".pid", "w") as file:
    file.write(str(os.getpid()))
main(["serve", *sys.argv[1:]])
"""


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    home = tmp_path_factory.mktemp("faulty")
    command, log = (sys.executable, "-c", FAULTY), home / "log"
    with (
        serving(home, "--workers", 1, command=command, LOG=str(log)) as address,
        httpx.Client(base_url=address, trust_env=False, timeout=60) as http,
    ):
        http.log, http.place = log, ("127.0.0.1", http.base_url.port)
        yield http


def logged(http):
    text = http.log.read_text()
    assert not re.search(f"Traceback|{SECRET}", text), text
    return text


@pytest.mark.parametrize("door", ["api", "location", "update"])
def test_a_fault_is_found_by_its_reference_and_gives_nothing_away(faulty, door):
    if door == "api":
        response = faulty.get(f"/api/v1/rt.json?region={SECRET}")
    else:
        response = call(faulty, door, {"page": "rt", "search": f"region={SECRET}"})
    reference = response.headers["Fault-Reference"]
    assert response.status_code == 500
    assert reference in response.json()["error"]
    assert not re.search(rf"{SECRET}|Division|\.py", response.text)
    assert re.search(f"fault {reference} .*: ZeroDivisionError at <string>:9 < ", logged(faulty))


def test_gunicorn_logs_no_more_of_a_fault_in_the_middle_of_a_reply(faulty):
    with pytest.raises(httpx.RemoteProtocolError):
        faulty.post(f"/api/v1/downloads?name={SECRET}")
    assert "fault in gunicorn.error: ZeroDivisionError at <string>:9" in logged(faulty)


def test_gunicorn_does_not_log_a_malformed_request(faulty):
    with socket.create_connection(faulty.place) as connection:
        connection.sendall(f"GET /rt?region={SECRET}\r\n\r\n".encode())
        assert connection.recv(12) == b"HTTP/1.1 400"
    assert "malformed request" in logged(faulty)


def test_a_link_may_be_long_but_not_endless(faulty):
    statuses = [faulty.get("/rt?x=" + "a" * length).status_code for length in (32_000, 33_000)]
    assert statuses == [200, 414]


def test_a_room_is_served_at_once_and_its_silent_connections_hold_no_thread(faulty):
    (worker,) = psutil.Process(int(faulty.log.with_suffix(".pid").read_text())).children()
    with ExitStack() as stack:
        room = []
        for _ in range(200):
            room.append(stack.enter_context(socket.create_connection(faulty.place, 60)))
            faulty.get("/healthz")
        assert worker.num_threads() < 50
        for connection in room:
            connection.sendall(b"GET /assets/site.css HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert [connection.recv(12) for connection in room] == [b"HTTP/1.1 200"] * 200
