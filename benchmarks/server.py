"""A real `mitooshi serve` on loopback, and a browser for it. The tests use these too."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, Self

import psutil  # type: ignore[import-untyped]

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# The shell is a quarter quicker.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
_CHECKOUT = Path(__file__).parent.parent


def chromium_path() -> str:
    if found := next(filter(None, map(shutil.which, BROWSERS)), None):
        return found
    raise SystemExit(f"This needs one of these on PATH: {', '.join(BROWSERS)}")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


class Service:
    """A program of our own starting, which can be stopped, killed and started again."""

    def __init__(
        self,
        command: Sequence[object],
        is_ready: Callable[[], object] = lambda: True,
        variables: Mapping[str, str] | None = None,
        **options: Any,
    ) -> None:
        self._command, self._is_ready = list(map(str, command)), is_ready
        environment = os.environ | dict(variables or {})
        self._options: dict[str, Any] = {"cwd": _CHECKOUT, "env": environment} | options

    def start(self) -> Self:
        self.process = subprocess.Popen(self._command, **self._options)
        deadline = time.monotonic() + 120
        try:
            while not self._is_ready():
                if self.process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"{self._command} did not start")
                time.sleep(0.02)
        except BaseException:
            self.kill()
            raise
        return self

    def descendants(self) -> list[psutil.Process]:
        if self.process.poll() is not None:
            return []
        return list(psutil.Process(self.process.pid).children(recursive=True))

    def stop(self) -> None:
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(30)
        self.kill()

    def kill(self) -> None:
        """With all that it started, as when a machine is lost."""
        descendants = self.descendants()
        self.process.kill()
        for process in descendants:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.wait()

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.kill()


class Server(Service):
    """`command` is given `--port` and `options`."""

    def __init__(
        self,
        home: Path,
        *options: object,
        command: Sequence[object] = (sys.executable, "app.py"),
        variables: Mapping[str, str] | None = None,
        **how: Any,
    ) -> None:
        self.port = free_port()
        self.address = f"http://127.0.0.1:{self.port}/"
        variables = {"MITOOSHI_HOME": str(home), **(variables or {})}
        whole = (*command, "--port", self.port, *options)
        super().__init__(whole, lambda: _answers(self.port), variables, **how)


@contextmanager
def serving(
    home: Path,
    *options: object,
    command: Sequence[object] = (sys.executable, "app.py"),
    cwd: Path = _CHECKOUT,
    **variables: str,
) -> Iterator[str]:
    """Yields the server's address once it answers."""
    with Server(home, *options, command=command, variables=variables, cwd=cwd) as server:
        yield server.address
        server.stop()


def _answers(port: int) -> bool:
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except OSError:
        return False
    finally:
        connection.close()
