"""The background job behind the track record, and the map and table of regions."""

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.server import serving

from tests.support import JOB_MS, reference_file


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A server of its own, so that no backtest is in its cache."""
    home, data = tmp_path_factory.mktemp("jobs"), reference_file("official")
    with serving(home, "--workers", 2, "--data", data) as address:
        yield address


def jobs_of(site):
    """The live job processes of that server."""
    port = site.strip("/").rpartition(":")[2]
    (server,) = (child for child in psutil.Process().children() if port in child.cmdline())
    found = []
    for process in server.children(recursive=True):
        try:
            found += [process] if "mitooshi-job" in process.cmdline() else []
        except psutil.Error:
            continue
    return found


def under_way(visitor):
    has_begun = "() => document.querySelector('.job progress')?.value > 0"
    visitor.page.wait_for_function(has_begun, timeout=JOB_MS)
    assert visitor.page.locator(".job progress").evaluate("bar => bar.value") < 1
    (job,) = jobs_of(visitor.site)
    return job


@pytest.mark.sweep
def test_a_backtest_shows_progress_and_can_be_cancelled_and_restarted(visit, site):
    visitor = visit("", site)
    page = visitor.page
    page.goto(f"{site}backtest?start=2020-03-01")
    job = under_way(visitor)
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator(".job .stopped")).to_be_visible()
    job.wait(30)
    assert visitor.answer == ""

    page.get_by_role("button", name="Start again").click()
    under_way(visitor).kill()  # As the system would, when short of memory. It starts again.
    assert "made from 1 March 2020" in visitor.settle().answer
    expect(visitor.block("members")).to_contain_text("Rt autoregressive")
    expect(page.locator(".job .running")).to_be_hidden()


@pytest.mark.sweep
def test_the_track_record_fills_in_after_the_chart_and_follows_the_date(visit, site):
    visitor = visit("", site)
    visitor.page.goto(f"{site}forecast?as_of=2021-08-01")
    expect(visitor.block("record")).to_contain_text("appears here")
    assert "expected in the week to 8 August 2021" in visitor.answer
    forecast = visitor.settle().block("forecast")
    expect(forecast).to_contain_text("to 25 July 2021, 95% ranges like these held")

    started = []
    visitor.page.on(
        "request",
        lambda request: "job-done" in (request.post_data or "") and started.append(request),
    )
    visitor.box("as_of").fill("2022-01-09")
    expect(visitor.until(as_of="2022-01-09").block("forecast")).to_contain_text("to 2 January 2022")
    assert started == []


@pytest.mark.sweep
def test_the_table_keeps_its_order_as_the_date_moves_and_a_tile_opens_its_region(visit, site):
    visitor = visit("regions?as_of=2021-08-04", site)
    table = visitor.block("table")

    def cases():
        cells = table.locator("[data-sortable] tbody td:last-child").all_inner_texts()
        return [int(text.replace(",", "")) for text in cells]

    assert cases() != sorted(cases(), reverse=True)
    table.get_by_role("button", name="Cases in the last 7 days").click()
    before = cases()
    assert before == sorted(before, reverse=True)
    visitor.box("as_of").fill("2021-04-20")
    visitor.until(as_of="2021-04-20")
    assert before != cases() == sorted(cases(), reverse=True)
    expect(table.locator("tbody th").nth(1)).to_have_text("Osaka")

    visitor.block("map").get_by_role("link", name="Osaka").click()
    expect(
        visitor.until(region="Osaka", as_of="2021-04-20").page.locator("#answer")
    ).to_contain_text("Osaka:")
