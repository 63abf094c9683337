"""Earlier years, notifiable tables and the daily look. Every address is our own, on loopback."""

import hashlib
from dataclasses import replace
from datetime import date, timedelta

import pytest

from benchmarks.server import Server
from mitooshi.datasets.download import history
from mitooshi.datasets.download.fetcher import RetryPolicy
from mitooshi.datasets.download.history import MOST_FAILURES, download_history, history_files
from mitooshi.datasets.download.refresh import DAY_SECONDS, RETRY_SECONDS, refresh_if_due
from mitooshi.datasets.download.weekly import download_weeks, file_name
from mitooshi.datasets.library import Library
from mitooshi.settings import Settings

from tests.datasets.weekly import week_text
from tests.loopback import file_server
from tests.serving.support import api, eventually
from tests.support import reference_file

QUICK = RetryPolicy(attempts=1)


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with file_server() as server:
        monkeypatch.setattr(history, "ARCHIVE_URL", server.url + "/{kind}/{name}")
        yield server


def published():
    folders = [*reference_file("idwr-history").glob("*/"), reference_file("idwr/teiten")]
    return {path.name: path for folder in folders for path in folder.glob("*.csv")}


@pytest.fixture
def archive(server, monkeypatch):
    """Twelve files of 2025."""
    few = [
        file for file in history_files() if file.name[:7] in [f"2025-{w}" for w in range(43, 47)]
    ]
    monkeypatch.setattr(history, "history_files", lambda: few)
    for path in map(published().get, (file.name for file in few)):
        server.answers[f"/{path.parent.name}/{path.name}"] = [path.read_bytes()]
    return server


def test_the_list_holds_every_archived_file_with_its_checksum(server):
    checksums = {
        name: hashlib.sha256(p.read_bytes()).hexdigest() for name, p in published().items()
    }
    assert {file.name: file.sha256 for file in history_files()} == checksums


def test_the_history_goes_on_where_it_stopped(archive, tmp_path):
    settings, whole = Settings(tmp_path), dict(archive.answers)
    archive.answers = {path: answer for path, answer in whole.items() if "-46-" in path}
    outcome = download_history(settings, patience=QUICK)
    assert (outcome.here, outcome.listed, len(archive.asked)) == (3, 12, 3 + MOST_FAILURES)

    archive.answers, archive.asked, shares = whole, [], []
    outcome = download_history(settings, lambda at: shares.append(at.share), patience=QUICK)
    assert (outcome.here, outcome.downloaded, len(archive.asked)) == (12, 9, 9)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)
    influenza = Library(settings).cases((), "influenza")
    assert influenza.total(["Tokyo"])[-1] == 18_707
    assert {source.provenance for source in influenza.sources} == {"copy"}


def test_an_altered_file_is_not_kept_and_the_users_own_is_not_replaced(archive, tmp_path):
    archive.answers["/zensu/2025-44-zensu.csv"][0] += b"\n"
    (tmp_path / "2025-45-teiten.csv").write_text(week_text(2025, 45), encoding="utf-8")
    settings = Settings(tmp_path / "home", tmp_path)
    (failure,) = download_history(settings, patience=QUICK).failures
    assert "checksum" in failure.problems[0].text("en")
    kept = {path.name for path in settings.downloads_folder.glob("2*")}
    assert len(kept) == 10
    assert not kept & {"2025-44-zensu.csv", "2025-45-teiten.csv"}


def test_the_command_takes_the_history_from_a_mirror(archive, fresh, monkeypatch):
    archive.answers = {f"/{path.split('/')[2]}": it for path, it in archive.answers.items()}
    monkeypatch.setenv("MITOOSHI_MIRROR", archive.url)
    assert "12 of 12 files are here, 12 of them new" in (
        fresh.command("data", "download", "--history").stdout
    )


def test_notifiable_tables_come_with_the_newest_weeks(server, tmp_path):
    files = published()
    for name in [f"2025-{week}-{kind}.csv" for week in (45, 46) for kind in ("teiten", "zensu")]:
        server.answers[f"/2025/{name[5:7]}/{name}"] = [files[name].read_bytes()]
    settings = Settings(tmp_path, weekly_url=server.url + "/{year}/{week}/")
    outcome = download_weeks(settings, today=date(2025, 11, 26), patience=QUICK)
    assert (outcome.status, len(outcome.files)) == ("downloaded", 4)
    assert "notifiable diseases here run to week 46 of 2025" in outcome.remarks[-2].text("en")
    assert Library(settings).notifiable()["pertussis"].total(["Tokyo"])[-1] == 66

    server.asked.clear()
    assert download_weeks(settings, today=date(2025, 11, 26), patience=QUICK).status == "present"
    assert not any("zensu" in path for path in server.asked)

    # A sentinel report under a notifiable table's name is not that table.
    server.answers["/2025/46/2025-46-zensu.csv"] = [files["2025-46-teiten.csv"].read_bytes()]
    other = replace(settings, home=tmp_path / "other")
    outcome = download_weeks(other, today=date(2025, 11, 26), patience=QUICK)
    assert (outcome.status, "2025-46-zensu.csv" in outcome.files) == ("failed", False)


def offer_last_week(server):
    """Returns its path."""
    week = date.today() - timedelta(date.today().isoweekday() + 7)
    server.answers[f"/{file_name(week)}"] = [week_text(*week.isocalendar()[:2]).encode()]
    return f"/{file_name(week)}"


def test_a_look_is_due_a_day_after_the_last_and_sooner_after_a_failure(server, tmp_path):
    settings, server.otherwise = Settings(tmp_path, mirror=server.url), 400
    assert refresh_if_due(settings, 0).status == "failed"
    assert refresh_if_due(settings, RETRY_SECONDS - 1) is None
    offer_last_week(server)
    server.otherwise = 404
    assert refresh_if_due(settings, RETRY_SECONDS).status == "downloaded"
    assert refresh_if_due(settings, RETRY_SECONDS + DAY_SECONDS - 1) is None
    assert refresh_if_due(settings, RETRY_SECONDS + DAY_SECONDS).status == "present"


def test_a_refreshing_server_fetches_the_new_week_once_for_all_its_workers(server, tmp_path):
    path, mirror = offer_last_week(server), {"MITOOSHI_MIRROR": server.url}
    with Server(tmp_path, "--workers", 2, "--refresh", variables=mirror) as site:
        eventually((tmp_path / "downloads" / path[1:]).exists)
        assert api(site, "this-week").json()["data"]["origin"] == "public"
    assert server.asked.count(path) == 1
