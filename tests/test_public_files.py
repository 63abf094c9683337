"""Fetching the public files from a mirror on loopback, by command and by button."""

from dataclasses import replace

import pytest

from tests.entry_points import EntryPoints, text_of

CASES, DEATHS = "newly_confirmed_cases_daily.csv", "number_of_deaths_daily.csv"


def test_the_command_reports_each_file_and_a_running_server_picks_them_up(fresh, mirror):
    assert fresh.result("rt")["data"]["origin"] == "sample"
    mirror.broken.add(DEATHS)
    done = fresh.command("data", "download")
    assert done.exit_code == 1
    assert f"{DEATHS}: FAILED" in done.stdout
    assert "Ministry of Health, Labour and Welfare (a third party’s copy)" in done.stdout
    assert "17 of 18" in done.stdout
    assert fresh.result("rt")["data"]["origin"] == "public"

    mirror.broken.clear()
    done = fresh.command("data", "download")
    assert done.exit_code == 0
    assert f"{CASES}: already here" in done.stdout
    assert f"{DEATHS}: downloaded" in done.stdout
    assert "The reports here run to week 52 of 2025" in done.stdout
    assert fresh.result("this-week")["data"]["origin"] == "public"


@pytest.mark.parametrize(
    ("loopback_only", "headers"),
    [(False, {}), (True, {"X-Forwarded-For": "192.0.2.1"}), (True, {"Host": "rebound.example"})],
)
def test_only_someone_at_the_server_can_make_it_download(fresh, mirror, loopback_only, headers):
    site = EntryPoints(replace(fresh.settings, loopback_only=loopback_only, mirror=mirror.address))
    assert site.http.post("/api/v1/downloads", headers=headers).status_code == 403
    assert not site.settings.downloads_folder.exists()


def test_the_data_page_says_what_is_here_and_what_is_lacking(bare, official):
    without, with_files = (text_of(site.page("data")[0]) for site in (bare, official))
    assert "0 of the 18" in without
    assert "Download the public files" not in without.replace("Download the public files or", "")
    assert "18 of the 18" in with_files
    assert "16 January 2020 to 8 May 2023" in with_files
    assert "Digital Agency (a third party’s conversion)" in with_files
