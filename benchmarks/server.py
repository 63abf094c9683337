"""A real `mitooshi serve` on loopback, and a browser for it. The tests use these too."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_CHECKOUT = Path(__file__).parent.parent


def chromium_path() -> str | None:
    return next(filter(None, map(shutil.which, BROWSERS)), None)


@contextmanager
def serving(
    home: Path,
    *options: object,
    command: Sequence[object] = (sys.executable, "app.py"),
    cwd: Path = _CHECKOUT,
    **variables: str,
) -> Iterator[str]:
    """Yields the server's address once it answers."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = os.environ | {"MITOOSHI_HOME": str(home)} | variables
    arguments = list(map(str, (*command, "--port", port, *options)))
    process = subprocess.Popen(arguments, cwd=cwd, env=environment)
    deadline = time.monotonic() + 120
    try:
        while not _answers(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("the server did not start")
            time.sleep(0.02)
        yield f"http://127.0.0.1:{port}/"
    finally:
        process.terminate()
        process.wait()


def _answers(port: int) -> bool:
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except OSError:
        return False
    finally:
        connection.close()
