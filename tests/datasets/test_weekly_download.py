"""Every address here is a server of the test's own on loopback."""

import os
import threading
from dataclasses import replace
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from mitooshi import settings as configuration
from mitooshi.datasets.download.fetcher import RetryPolicy
from mitooshi.datasets.download.weekly import MOST_ADDRESSES, download_weeks
from mitooshi.datasets.library import Library
from mitooshi.errors import InputError
from mitooshi.settings import Settings

from tests.datasets.weekly import week_text, year_text

TODAY = date(2026, 3, 11)  # Week 9 ended ten days before.
QUICK = RetryPolicy(attempts=2, pause_seconds=0, silence_seconds=5)


class Handler(BaseHTTPRequestHandler):
    """An answer is a file's content, a status, or an address to go to."""

    def do_GET(self):
        self.server.asked.append(self.path)
        answer = self.server.answers.get(self.path, self.server.otherwise)
        self.send_response({bytes: 200, str: 302}.get(type(answer), answer))
        if isinstance(answer, str):
            self.send_header("Location", answer)
        self.end_headers()
        self.wfile.write(answer if isinstance(answer, bytes) else b"")

    def log_message(self, *_):
        pass


@pytest.fixture
def publisher(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.answers, server.asked, server.otherwise = {}, [], 404
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def settings(publisher, tmp_path):
    """With weeks 1 to 5 of 2026 in the data folder."""
    (tmp_path / "old.csv").write_text(year_text(2026, [1] * 5), encoding="utf-8")
    return Settings(tmp_path / "home", tmp_path, weekly_url=publisher.url + "/{year}/{week}/")


def fetch(settings, today=TODAY):
    outcome = download_weeks(settings, today=today, patience=QUICK)
    assert all(remark.text("ja") for remark in outcome.remarks)
    return outcome, " ".join(remark.text("en") for remark in outcome.remarks)


def test_new_weeks_reach_a_running_library_under_either_spelling_of_the_folder(publisher, settings):
    library = Library(settings)
    assert len(library.cases().dates) == 5
    publisher.answers = {
        "/2026/9/2026-09-teiten.csv": week_text(2026, 9).encode("cp932"),
        "/2026/9/2026-09-teiten-tougai.csv": year_text(2026, [2] * 8 + [100]).encode("cp932"),
        "/2026/09/2026-09-ari.csv": week_text(2026, 9, 急性呼吸器感染症=900).encode("cp932"),
    }
    outcome, said = fetch(settings)
    assert (outcome.status, len(outcome.files)) == ("downloaded", 3)
    assert "week 9 of 2026" in said
    assert library.cases().total(["Tokyo"]).tolist() == [2] * 8 + [100]
    assert library.cases((), "ari").sources[0].provenance == "publisher"
    assert not any("2026-07-teiten" in path for path in publisher.asked)
    assert fetch(settings)[0].status == "present"

    publisher.answers["/2026/10/2026-10-teiten.csv"] = week_text(2026, 10).encode()
    publisher.answers["/2026/10/2026-10-teiten-tougai.csv"] = year_text(2026, [3] * 10).encode()
    fetch(settings, date(2026, 3, 18))
    assert len(list(settings.downloads_folder.glob("2026-*tougai.csv"))) == 1


@pytest.mark.parametrize(
    ("answer", "most"),
    [
        (404, MOST_ADDRESSES),
        (503, 2),
        (b"<html><body>We have moved</body></html>", 3),
        (week_text(2024, 1).encode(), 3),
        (week_text(2026, 10).encode()[:600].rpartition(b"\n")[0], 3),
    ],
    ids=["moved", "down", "a web page", "another week", "cut short"],
)
def test_a_failure_keeps_the_old_weeks_and_says_how_old_they_are(publisher, settings, answer, most):
    publisher.otherwise = answer
    outcome, said = fetch(settings)
    assert (outcome.status, outcome.files) == ("failed", ())
    assert "1 February 2026, 38 days ago" in said
    assert "MITOOSHI_WEEKLY_URL" in said
    assert 0 < len(publisher.asked) <= most
    assert len(Library(settings).cases().dates) == 5


def test_with_nothing_here_the_requests_are_still_bounded(publisher, settings):
    assert "no weekly reports" in fetch(replace(settings, data=None))[1]
    assert len(publisher.asked) == MOST_ADDRESSES


def test_a_mirror_is_the_only_address_even_if_it_redirects(publisher, settings):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mirror:
        mirror.asked, mirror.otherwise = [], 404
        mirror.answers = {
            "/2026-09-teiten.csv": week_text(2026, 9).encode(),
            "/2026-08-teiten.csv": f"{publisher.url}/2026/08/2026-08-teiten.csv",
        }
        threading.Thread(target=mirror.serve_forever, args=(0.01,), daemon=True).start()
        outcome, said = fetch(replace(settings, mirror=f"http://127.0.0.1:{mirror.server_port}"))
        mirror.shutdown()
    assert outcome.files == ("2026-09-teiten.csv",)
    assert "not contacted" in said
    assert "3 earlier weeks" in said
    assert publisher.asked == []


def test_the_default_address_is_out_of_every_tests_reach(no_real_addresses):
    assert no_real_addresses.startswith("http://127.0.0.1:")
    assert no_real_addresses == configuration.PUBLISHER_WEEKLY_URL
    assert no_real_addresses == Settings.from_environment().weekly_url


def test_the_address_is_a_setting():
    def address(text):
        return Settings.from_environment({"MITOOSHI_WEEKLY_URL": text}).weekly_url

    assert address("http://127.0.0.1/new/") == "http://127.0.0.1/new/{year}/{week}/"
    with pytest.raises(InputError, match="MITOOSHI_WEEKLY_URL"):
        address("http://127.0.0.1/{yaer}/")
