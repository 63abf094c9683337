"""Visitors whose connections are slow or lost, on a real server with one worker."""

import socket
import sys
from contextlib import ExitStack
from http.client import HTTPResponse

import httpx
import pytest

from benchmarks.server import Server
from mitooshi.runtime.concurrency import is_backlogged, working_slot

from tests.safety.calls import ROUTE

ROWS = "".join(f"2021-{month:02}-{day:02},5\n" for month in (1, 2) for day in range(1, 29))
FORM = (
    '--edge\r\nContent-Disposition: form-data; name="file"; filename="cases.csv"\r\n\r\n'
    f"date,cases\n{ROWS}"
).encode()


def started(home, *changes):
    """With `changes` made to its gunicorn module, as Python."""
    script = ";".join(
        (
            "import mitooshi.commands.cli as cli, mitooshi.server.gunicorn_server as g",
            *changes,
            "cli.main()",
        )
    )
    return Server(home, "--workers", 1, command=(sys.executable, "-c", script, "serve"))


def get(server, path):
    return httpx.get(server.address + path, trust_env=False, timeout=20)


def begin(server, path, length, sent=b""):
    """A request whose body stops after `sent`."""
    connection = socket.create_connection(("127.0.0.1", server.port), timeout=30)
    kind = "application/json" if path == ROUTE else "multipart/form-data; boundary=edge"
    head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: {kind}\r\n"
    connection.sendall(f"{head}Content-Length: {length}\r\n\r\n".encode() + sent)
    return connection


def status_of(connection):
    with HTTPResponse(connection) as response:
        response.begin()
        return response.status


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("connections")


@pytest.fixture(scope="module")
def server(home):
    with started(home, "g._SILENT_SECONDS = 3600") as server:
        yield server


@pytest.mark.parametrize(("path", "length"), [(ROUTE, 300), ("/api/v1/datasets", 5_000_000)])
def test_requests_that_stop_half_way_hold_up_nobody(server, path, length):
    with ExitStack() as stack:
        for _ in range(20):
            stack.enter_context(begin(server, path, length, b"-"))
        for _ in range(3):
            assert get(server, "api/v1/omicron.json").is_success


@pytest.mark.parametrize("length", [len(FORM) + 500, 5_000_000])
def test_an_upload_that_is_cut_off_is_not_stored(server, home, length):
    with begin(server, "/api/v1/datasets", length, FORM) as connection:
        connection.shutdown(socket.SHUT_WR)
        assert status_of(connection) == 400
    assert not list(home.glob("uploads/*.gz"))


def test_trickling_uploads_hold_up_no_other_upload(tmp_path):
    whole = FORM + b"\n" * 300_000 + b"\r\n--edge--\r\n"
    with started(tmp_path, "g._SILENT_SECONDS = 3600") as server, ExitStack() as stack:
        slow = [begin(server, "/api/v1/datasets", len(whole), whole[:100_000]) for _ in range(16)]
        for connection in slow:
            stack.enter_context(connection)
        assert get(server, "healthz").is_success
        with begin(server, "/api/v1/datasets", len(whole), whole) as connection:
            assert status_of(connection) == 200
        for connection in slow:
            connection.sendall(whole[100_000:])
        assert {status_of(connection) for connection in slow} == {200}


def test_a_silent_visitor_is_let_go_and_uploads_go_on(tmp_path):
    whole = FORM + b"\n" * 300_000 + b"\r\n--edge--\r\n"
    with started(tmp_path, "g._SILENT_SECONDS = 1") as server, ExitStack() as stack:
        lost = [begin(server, "/api/v1/datasets", len(whole), FORM) for _ in range(8)]
        lost.append(begin(server, ROUTE, 300))
        mute = stack.enter_context(socket.create_connection(("127.0.0.1", server.port), 30))
        mute.sendall(b"GET / HT")
        assert {status_of(stack.enter_context(connection)) for connection in lost} == {400}
        assert mute.recv(1) == b""
        with begin(server, "/api/v1/datasets", len(whole), whole) as connection:
            assert status_of(connection) == 200
        assert len(list(tmp_path.glob("uploads/*.gz"))) == 1


def test_a_visitor_who_never_closes_holds_up_nobody(tmp_path):
    linger = "import gunicorn.util as u;u.close_graceful.__defaults__ = (3600, 65536)"
    with (
        started(tmp_path, linger) as server,
        socket.create_connection(("127.0.0.1", server.port), 30) as connection,
    ):
        connection.sendall(b"GET /healthz HTTP/1.0\r\n\r\n")
        assert b"200 OK" in b"".join(iter(lambda: connection.recv(4096), b""))
        assert get(server, "healthz").is_success


def test_only_a_worker_that_is_behind_hands_connections_over(server, tmp_path):
    assert get(server, "healthz").headers["Connection"] == "keep-alive"
    with started(tmp_path, "g.is_backlogged = lambda: True", "g._HAND_OVER_SECONDS = 0") as behind:
        reply = get(behind, "healthz")
        assert (reply.status_code, reply.headers["Connection"]) == (200, "close")


def test_a_worker_is_behind_once_all_its_turns_are_taken():
    with ExitStack() as turns:
        for _ in range(8):
            assert not is_backlogged()
            turns.enter_context(working_slot())
        assert is_backlogged()
    assert not is_backlogged()
