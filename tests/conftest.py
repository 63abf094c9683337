import os
import socket
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import httpx
import pytest
from hypothesis import settings as hypothesis_settings

from mitooshi.settings import Settings

from tests.entry_points import EntryPoints
from tests.support import reference_file

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40
)
hypothesis_settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def private_environment(tmp_path_factory):
    """No test may see or touch the settings and stored files of whoever runs it."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("MITOOSHI_")]:
            patch.delenv(name)
        patch.setenv("MITOOSHI_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(scope="session", autouse=True)
def no_real_addresses(private_environment):
    """The publishers' addresses are replaced, here and in any process that a test starts.

    Its stand-in is a port of our own that accepts nothing. Should any other request be aimed
    beyond loopback, the test fails before it is sent.
    """
    send = httpx.HTTPTransport.handle_request

    def on_loopback(transport, request):
        if request.url.host not in ("127.0.0.1", "localhost"):
            pytest.fail(f"A test asked for {request.url}")
        return send(transport, request)

    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{closed.getsockname()[1]}/{{year}}/{{week}}/"
        patch.setattr("mitooshi.settings.PUBLISHER_WEEKLY_URL", address)
        patch.setenv("MITOOSHI_WEEKLY_URL", address)
        patch.setenv("MITOOSHI_MIRROR", address.partition("{")[0])
        patch.setattr(httpx.HTTPTransport, "handle_request", on_loopback)
        yield address


def pytest_sessionfinish(session):
    """CI installs everything, so a skip there is a check that silently did not run."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--forbid-skips") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture
def mirror():
    """A server on loopback that holds the official files. Names in `.broken` get an error page."""
    folder, broken = reference_file("official"), set()

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if self.path.lstrip("/") in broken:
                self.send_response(200)
                self.end_headers()
                self.wfile.write(b"<html><body>Please sign in</body></html>")
            else:
                super().do_GET()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        server.address, server.broken = f"http://127.0.0.1:{server.server_port}", broken
        Thread(target=server.serve_forever, daemon=True).start()
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("MITOOSHI_MIRROR", server.address)
            patch.setenv("NO_PROXY", "127.0.0.1")
            patch.setenv("no_proxy", "127.0.0.1")
            yield server
        server.shutdown()


@pytest.fixture
def fresh(tmp_path):
    """Doors of their own, for a test that stores something."""
    return EntryPoints(Settings(home=tmp_path / "home"))


def pytest_collection_modifyitems(config, items):
    """CI runs a sample of the slow tests. With SWEEP_ROUNDS set, as by `make sweep`, all run."""
    # The long files start first, so that no worker is left with one at the end.
    items.sort(key=lambda at: at.path.parent.name not in ("browser", "serving"))
    if "SWEEP_ROUNDS" not in os.environ:
        config.hook.pytest_deselected(items=[at for at in items if at.get_closest_marker("sweep")])
        items[:] = [at for at in items if not at.get_closest_marker("sweep")]


def pytest_addoption(parser):
    parser.addoption("--forbid-skips", action="store_true", help="fail if any test is skipped")


@pytest.fixture(scope="session")
def bare(tmp_path_factory):
    """The three site of a new installation, with no data files."""
    return EntryPoints(Settings(home=tmp_path_factory.mktemp("bare")))


@pytest.fixture(scope="session")
def official(tmp_path_factory):
    """The three site, with the official files as the data folder."""
    home = tmp_path_factory.mktemp("official")
    return EntryPoints(Settings(home=home, data=reference_file("official")))
