"""Servers that are busy, silent, refusing or not trusted. Each is the test's own, on loopback."""

import hashlib
import ssl
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from email.utils import format_datetime
from types import SimpleNamespace

import pytest

from mitooshi.datasets.catalogue import PublicFile
from mitooshi.datasets.download import fetcher
from mitooshi.datasets.download.fetcher import MOST_REFUSALS, RetryPolicy
from mitooshi.datasets.download.files import download
from mitooshi.datasets.download.process import download_steps
from mitooshi.datasets.download.weekly import download_weeks
from mitooshi.settings import Settings

from tests.datasets.weekly import year_text
from tests.loopback import SILENCE, file_server, self_signed
from tests.support import JOB_SECONDS

CONTENT = b"any content"
QUICK = RetryPolicy(pause_seconds=0)


@pytest.fixture(autouse=True)
def direct(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    for name in ("SSL_CERT_FILE", "SSL_CERT_DIR"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def server():
    with file_server() as server:
        yield server


@pytest.fixture
def pauses(monkeypatch):
    clock = SimpleNamespace(sleep=(taken := []).append, monotonic=fetcher.time.monotonic)
    monkeypatch.setattr(fetcher, "time", clock)
    return taken


def fetch(server, home, count=1, patience=QUICK, **how):
    checksum = hashlib.sha256(CONTENT).hexdigest()
    files = [
        PublicFile(f"{n}.csv", None, "", "", f"{server.url}/{n}", "copy", checksum, None)
        for n in range(count)
    ]
    outcomes = download(Settings(home), files=files, patience=patience, **how)
    assert all(problem.text("ja") for outcome in outcomes for problem in outcome.problems)
    return [" ".join(p.text("en") for p in o.problems) or o.status for o in outcomes]


@pytest.mark.parametrize("as_date", [False, True])
def test_a_busy_server_is_waited_for_as_long_as_it_asks(server, tmp_path, pauses, as_date):
    then = format_datetime(datetime.now(UTC) + timedelta(seconds=40), usegmt=True)
    server.answers, notes = {"/0": [(429, then if as_date else "40"), CONTENT]}, []
    assert fetch(server, tmp_path, notify=notes.append) == ["downloaded"]
    assert pauses == [pytest.approx(40, abs=10 if as_date else 0)]
    assert f"Trying again in {pauses[0]} s" in notes[0].text("en")


@pytest.mark.parametrize("nonsense", ["soon", "-5", "", "Wed, 21 Oct 2015 07:28:00 GMT"])
def test_a_retry_after_that_means_nothing_gives_the_usual_pause(server, tmp_path, pauses, nonsense):
    server.answers = {"/0": [(503, nonsense), CONTENT]}
    assert (fetch(server, tmp_path), pauses) == (["downloaded"], [0])


@pytest.mark.parametrize(("seconds", "minutes", "requests"), [("3600", 60, 1), ("5", 1, 3)])
def test_a_server_that_stays_busy_is_left_alone(
    server, tmp_path, pauses, seconds, minutes, requests
):
    server.otherwise = (429, seconds)
    assert all(f"Try again in {minutes} min" in said for said in fetch(server, tmp_path, 5))
    assert (len(server.asked), len(pauses)) == (requests, requests - 1)


def test_a_silent_server_is_waited_for_at_two_addresses_only(server, tmp_path):
    server.otherwise = SILENCE
    said = fetch(server, tmp_path, 18, replace(QUICK, silence_seconds=0.05))
    assert all("too long" in text for text in said)
    assert len(server.asked) <= 4


def test_one_silent_file_does_not_cost_the_others(server, tmp_path):
    server.answers, server.otherwise = {"/0": [SILENCE]}, CONTENT
    assert fetch(server, tmp_path, 3, RetryPolicy(1, 0, 1))[1:] == ["downloaded"] * 2


def test_refusals_end_the_download_only_if_they_come_in_a_row(server, tmp_path):
    server.answers, server.otherwise = {"/5": [CONTENT]}, 403
    assert "refused 8 requests in a row" in fetch(server, tmp_path, 30)[-1]
    assert len(server.asked) == 6 + MOST_REFUSALS


def test_a_publisher_that_refuses_is_not_said_to_have_moved(server, tmp_path):
    (tmp_path / "old.csv").write_text(year_text(2026, [1] * 5), encoding="utf-8")
    server.otherwise = 403
    settings = Settings(tmp_path / "home", tmp_path, weekly_url=server.url + "/{year}/{week}/")
    outcome = download_weeks(settings, today=date(2026, 11, 4), patience=QUICK)
    said = " ".join(remark.text("en") for remark in outcome.remarks)
    assert (outcome.status, len(server.asked)) == ("failed", MOST_REFUSALS)
    assert "HTTP 403" in said
    assert "moved" not in said


def test_a_certificate_is_named_until_it_is_trusted(tmp_path, monkeypatch):
    certificate = self_signed(tmp_path)
    with file_server(certificate) as server:
        server.otherwise = CONTENT
        (said,) = fetch(server, tmp_path / "untrusted")
        assert "is not trusted (self" in said
        assert server.asked == []

        with monkeypatch.context() as system:
            # Stands in for installing it, by moving the place where OpenSSL finds the system's.
            install = lambda context: context.load_verify_locations(certificate)  # noqa: E731
            system.setattr(ssl.SSLContext, "set_default_verify_paths", install)
            assert fetch(server, tmp_path / "installed") == ["downloaded"]

        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert fetch(server, tmp_path / "named") == ["downloaded"]


def test_a_servers_download_keeps_reporting_and_stops_when_it_is_closed(server, tmp_path):
    server.otherwise = SILENCE
    steps = download_steps(Settings(tmp_path, mirror=server.url))
    while not server.asked:
        assert next(steps).status == "running"
    assert next(steps).status == "running"
    steps.close()
    assert server.hung_up.wait(JOB_SECONDS)
    assert len(set(server.asked)) == 1
