"""The button that fetches the public files, against a mirror of the test's own on loopback."""

import pytest
from playwright.sync_api import expect

from benchmarks.server import serving

from tests.loopback import SILENCE, file_server
from tests.support import JOB_MS, JOB_SECONDS, reference_file


@pytest.mark.sweep
def test_a_hanging_download_can_be_cancelled_and_nothing_new_is_said_to_be_so(visit, tmp_path):
    with (
        file_server() as mirror,
        serving(tmp_path, MITOOSHI_MIRROR=mirror.url, no_proxy="*") as site,
    ):
        mirror.otherwise = SILENCE
        page = visit("data", site).page
        report = page.locator('[data-part="download-report"]')
        page.get_by_role("button", name="Download the public files").click()
        expect(report).to_contain_text("Trying again in", timeout=JOB_MS)
        mirror.hung_up.clear()
        page.get_by_role("button", name="Cancel").click()
        expect(report).to_contain_text("was cancelled")
        assert mirror.hung_up.wait(JOB_SECONDS)

        files = reference_file("official").iterdir()
        mirror.answers, mirror.otherwise = {f"/{f.name}": [f.read_bytes()] for f in files}, 404
        page.get_by_role("button", name="Download the public files").click()
        expect(report).to_contain_text("New files were downloaded", timeout=JOB_MS)
        page.get_by_role("button", name="Fetch the newest weeks").click()
        expect(report).to_contain_text("Nothing new was found", timeout=JOB_MS)
        expect(report).to_contain_text("run to week 52 of 2025")
