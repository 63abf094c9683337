"""Every address here is a server of the test's own on loopback."""

import hashlib
import os
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from mitooshi.datasets.catalogue import PublicFile, catalogue
from mitooshi.datasets.download.fetcher import RetryPolicy
from mitooshi.datasets.download.files import download
from mitooshi.datasets.library import Library
from mitooshi.settings import Settings

from tests.datasets.files import cases_text
from tests.support import reference_file

ARCHIVED = cases_text().encode()
NEWER = ARCHIVED + b"2021-06-21,5\n"
QUICK = RetryPolicy(attempts=3, pause_seconds=0, silence_seconds=5)


class Handler(BaseHTTPRequestHandler):
    """Each path has a list of answers, the last of which repeats."""

    def do_GET(self):
        self.server.asked.append(self.path)
        answers = self.server.answers.get(self.path, [404])
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        if answer == "silence":
            self.server.closing.wait()
            return
        body = answer if isinstance(answer, bytes) else ARCHIVED[:50]
        self.send_response(answer if isinstance(answer, int) else 200)
        self.send_header("Content-Length", str(len(body) + (answer == "cut")))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.answers, server.asked, server.closing = {}, [], threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


@pytest.fixture
def file(server):
    checksum = hashlib.sha256(ARCHIVED).hexdigest()
    urls = f"{server.url}/publisher", f"{server.url}/archive"
    return PublicFile("a.csv", "cases", "The ministry", *urls, "copy", checksum, len(ARCHIVED))


@pytest.fixture
def settings(tmp_path):
    return Settings(tmp_path)


def fetch(settings, file, patience=QUICK, **how):
    (outcome,) = download(settings, files=[file], patience=patience, **how)
    assert all(problem.text("ja") for problem in outcome.problems)
    return outcome


def test_the_publisher_comes_first_and_is_recorded(server, settings, file):
    server.answers = {"/publisher": [NEWER], "/archive": [ARCHIVED]}
    progress = []
    assert fetch(settings, file, on_progress=progress.append).status == "downloaded"
    assert (progress[0].received, progress[-1].received) == (0, len(NEWER))
    (source,) = Library(settings).cases().sources
    assert (source.publisher, source.provenance) == ("The ministry", "publisher")
    assert fetch(settings, file).status == "present"
    assert server.asked == ["/publisher"]


@pytest.mark.parametrize(
    "answer",
    [404, 503, "cut", b"<!DOCTYPE html><html>Moved</html>", b"", b"date,mobility\n2021-06-01,1"],
)
def test_the_archive_serves_when_the_publisher_fails(server, settings, file, answer):
    server.answers = {"/publisher": [answer], "/archive": [ARCHIVED]}
    outcome = fetch(settings, file)
    assert (outcome.source.provenance, len(outcome.problems)) == ("copy", 1)
    assert (settings.downloads_folder / "a.csv").read_bytes() == ARCHIVED
    assert server.asked.count("/publisher") == (3 if answer in (503, "cut") else 1)


def test_a_passing_failure_is_retried(server, settings, file):
    server.answers = {"/publisher": [503, "cut", NEWER]}
    assert fetch(settings, file).source.provenance == "publisher"


def test_silence_times_out(server, settings, file):
    server.answers = {"/archive": ["silence"]}
    outcome = fetch(settings, replace(file, publisher_url=""), RetryPolicy(1, 0, 0.1))
    assert "too long" in outcome.problems[0].text("en")


def test_a_wrong_checksum_keeps_the_old_file_and_does_not_stop_the_rest(server, settings, file):
    server.answers = {"/archive": [ARCHIVED, NEWER, ARCHIVED]}
    fetch(settings, file)
    files = [file, replace(file, name="b.csv")]
    first, second = download(settings, refresh=True, files=files, patience=QUICK)
    assert (first.status, second.status) == ("failed", "downloaded")
    assert "checksum" in first.problems[-1].text("en")
    assert (settings.downloads_folder / "a.csv").read_bytes() == ARCHIVED


def test_a_file_changed_since_loses_its_provenance_and_is_fetched_again(server, settings, file):
    server.answers = {"/publisher": [ARCHIVED]}
    fetch(settings, file)
    (settings.downloads_folder / "a.csv").write_bytes(NEWER)
    assert Library(settings).cases().sources[0].provenance == "local"
    assert fetch(settings, file).status == "downloaded"


def test_nothing_but_the_mirror_is_asked(server, settings, file):
    server.answers = {"/publisher": [ARCHIVED]}
    assert fetch(replace(settings, mirror=f"{server.url}/m/"), file).status == "failed"
    assert server.asked == ["/m/a.csv"]


def test_a_proxy_is_taken_from_the_environment(server, settings, file, monkeypatch):
    monkeypatch.setenv("HTTP_PROXY", server.url)
    server.answers = {file.publisher_url: [NEWER]}  # only a proxy is asked for the whole address
    assert fetch(settings, file).status == "downloaded"


def test_the_whole_catalogue_comes_through_a_mirror(server, settings):
    folder = reference_file("official")
    server.answers = {f"/{path.name}": [path.read_bytes()] for path in folder.iterdir()}
    on_loopback = [replace(file, publisher_url="", archive_url="") for file in catalogue()]
    outcomes = download(replace(settings, mirror=server.url), files=on_loopback, patience=QUICK)
    assert [outcome.status for outcome in outcomes] == ["downloaded"] * 18
    assert Library(settings).cases().sources[0].provenance == "copy"
