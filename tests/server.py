"""A real `mitooshi serve` on loopback."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import httpx

from tests.support import ROOT


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(home, *options, command=(sys.executable, "app.py"), cwd=ROOT, port=None, **variables):
    """Yields the server's address once it answers."""
    port = port or free_port()
    environment = os.environ | {"MITOOSHI_HOME": str(home)} | variables
    arguments = [*map(str, command), "--port", str(port), *map(str, options)]
    process = subprocess.Popen(arguments, cwd=cwd, env=environment)
    address, deadline = f"http://127.0.0.1:{port}/", time.monotonic() + 120
    try:
        while not answers(address):
            assert process.poll() is None, "the server stopped"
            assert time.monotonic() < deadline, "the server never answered"
            time.sleep(0.05)
        yield address
    finally:
        process.terminate()
        process.wait()


def answers(address):
    try:
        return httpx.get(f"{address}healthz", trust_env=False).is_success
    except httpx.TransportError:
        return False
