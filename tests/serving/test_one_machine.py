"""Background jobs on a real server with two workers and no Redis."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil
import pytest

from benchmarks.server import Server

from tests.serving.support import Page, api, eventually, is_gone, meanwhile, new_link, tables
from tests.support import JOB_SECONDS


@pytest.fixture(scope="module")
def server(tmp_path_factory, watching):
    variables = watching.variables | {"MITOOSHI_SLOW_JOBS": "1"}
    with Server(tmp_path_factory.mktemp("one"), "--workers", 2, variables=variables) as server:
        yield server


def test_200_pages_and_the_api_share_one_job_though_most_cancel(server, watch, bare):
    watch.hold()
    link = new_link()
    first, *pages, last = (Page(server, link) for _ in range(200))
    assert first.until("share") == 0.5
    by_api = meanwhile(api, server, link)
    with ThreadPoolExecutor(20) as pool:
        assert all("share" in reply for reply in pool.map(Page.ask, [*pages, last]))
        assert 1 < last.ask()["leastPause"] < 10  # A crowd must not starve its own job.
        list(pool.map(Page.cancel, [first, *pages]))
    assert last.ask()["leastPause"] < 0.1
    assert len(server.descendants()) == 3  # Two workers, and the job.
    assert last.awaits() == link
    watch.release()
    last.until("done")
    assert last.awaits() is None
    assert tables(by_api.result()) == bare.result(link)["tables"]
    assert len(watch.computations()) == 1


def test_jobs_beyond_the_limit_wait_and_more_are_told_to_come_back(server, watch):
    watch.hold()
    running, *queued, refused = (Page(server, new_link()) for _ in range(6))
    running.until("share")
    assert [page.ask()["share"] for page in queued] == [None] * 4
    assert "混み合っています" in refused.ask("ja")["delay"]
    response = api(server, refused.sent["link"])
    assert (response.status_code, response.headers["Retry-After"]) == (503, "5")
    assert "busy" in response.json()["error"]
    assert api(server, "omicron").status_code == 200
    assert [page.ask()["share"] for page in queued] == [None] * 4
    assert len(watch.computations()) == 1
    watch.release()
    for page in (running, *queued, refused):
        page.until("done")


def test_a_job_runs_at_low_priority_and_stops_when_the_last_visitor_cancels(server, watch):
    watch.hold()
    page = Page(server, new_link())
    page.until("share")
    (job,) = watch.computations()
    assert psutil.Process(job.pid).nice() > psutil.Process(job.parent).nice()
    page.cancel()
    eventually(lambda: is_gone(job.pid))
    assert page.awaits()


def test_a_killed_job_is_tried_again_once_and_then_reported(server, watch):
    watch.hold()
    page = Page(server, link := new_link())
    for attempt in (1, 2):
        eventually(lambda: page.ask() and len(watch.computations()) == attempt)  # noqa: B023
        os.kill(watch.computations()[-1].pid, signal.SIGKILL)
    assert "lack of memory" in page.until("error")
    assert len(watch.computations()) == 2
    watch.release()
    assert tables(api(server, link))


def test_a_job_outlives_the_server_worker_that_started_it(server, watch, bare):
    watch.hold()
    page = Page(server, link := new_link())
    page.until("share")
    (job,) = watch.computations()
    assert psutil.Process(job.parent).ppid() == server.process.pid
    os.kill(job.parent, signal.SIGKILL)
    eventually(lambda: is_gone(job.pid))
    watch.release()
    page.until("done")
    assert tables(api(server, link)) == bare.result(link)["tables"]
    assert len(watch.computations()) == 2


def test_callers_who_wait_leave_the_server_free_for_others(tmp_path, watch):
    watch.hold()
    link = new_link()
    with (
        Server(tmp_path, "--workers", 1, variables=watch.variables) as server,
        httpx.Client(trust_env=False, timeout=JOB_SECONDS, limits=httpx.Limits()) as http,
        ThreadPoolExecutor(201) as pool,
    ):
        address = server.address + "api/v1/" + link.replace("?", ".csv?")
        callers = [pool.submit(http.get, address) for _ in range(201)]
        try:
            # One is turned away only once all the others are waiting.
            (refused,) = eventually(lambda: [caller for caller in callers if caller.done()])
            assert api(server, "omicron").status_code == 200
        finally:
            watch.release()
        assert refused.result().status_code == 503
        assert sum(caller.result().status_code == 200 for caller in callers) == 200
    assert len(watch.computations()) == 1
