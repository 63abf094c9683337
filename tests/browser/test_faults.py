import re

import pytest
from playwright.sync_api import expect

from benchmarks.load.watch import JobWatch
from benchmarks.server import Server
from mitooshi.runtime.jobs.store import FileJobStore

from tests.browser.visitor import Visitor
from tests.support import JOB_MS

UPDATES = re.compile("/(_dash-update-component|_update)")


def test_a_bad_link_names_what_was_not_used(visit):
    visitor = visit("omicron?rel_brn=<img src=x>&rel_ve=0.3")
    expect(visitor.page.locator(".notice")).to_contain_text("rel_brn must be a number")
    expect(visitor.page.locator(".notice")).to_contain_text("<img src=x>")
    assert [visitor.box(name).input_value() for name in ("rel_brn", "rel_ve")] == ["1.25", "0.3"]


def test_a_typed_value_out_of_range_greys_the_result_until_it_is_mended(visit):
    visitor = visit("omicron")
    visitor.box("rel_brn").fill("7")
    visitor.box("rel_brn").blur()
    expect(visitor.page.locator(".notice")).to_contain_text("from 0.5 to 3")
    expect(visitor.page.locator("body")).to_have_class(re.compile("stale"))
    assert visitor.box("rel_brn").input_value() == "7"
    visitor.box("rel_brn").fill("1.1")
    expect(visitor.until(rel_brn="1.1").page.locator(".notice")).to_have_count(0)
    expect(visitor.page.locator("body")).not_to_have_class(re.compile("stale"))


def test_one_request_is_in_flight_and_the_latest_value_wins(visit):
    visitor, held = visit("variant-sir"), []
    visitor.page.route(UPDATES, lambda route: held.append(route))
    for _ in range(8):
        visitor.control("mu2").get_by_role("slider").press("ArrowRight")
        visitor.page.wait_for_timeout(50)
    expect(visitor.box("mu2")).to_have_value("0.5")
    assert len(held) == 1
    for number in range(3):  # The first value, the last, and the charts out of view.
        while len(held) <= number:
            visitor.page.wait_for_timeout(50)
        held[number].continue_()
    assert visitor.settle().answer == visit("variant-sir?mu2=0.5").answer
    sent = [route.request.post_data_json for route in held]
    assert [(it["search"], "inView" in it) for it in sent[1:]] == [
        ("mu2=0.5", True),
        ("mu2=0.5", False),
    ]


@pytest.mark.parametrize("failure", ["lost", "fault"])
def test_a_failed_request_is_shown_and_does_not_block_the_next(visit, failure):
    visitor = visit("omicron?rel_severity=1")
    fail = {"lost": lambda route: route.abort(), "fault": lambda route: route.fulfill(status=500)}
    visitor.page.route(UPDATES, fail[failure])
    visitor.box("rel_brn").fill("1" if failure == "lost" else "1.1")
    expect(visitor.page.locator("#offline")).to_be_visible()
    visitor.page.unroute(UPDATES)
    if failure == "fault":  # A lost connection is tried again by itself.
        visitor.box("rel_brn").fill("1")
    expect(visitor.page.locator("#answer")).to_contain_text("152")
    expect(visitor.page.locator("#offline")).to_be_hidden()
    visitor.problems.clear()


def test_a_figure_that_a_file_lacks_is_asked_for(visit):
    visitor = visit("data")
    days = (f"2021-06-{day:02},Example City,1,900" for day in range(1, 31))
    doses = "\n".join(["date,region,dose,count", *days]).encode()
    form = {"file": {"name": "doses.csv", "mimeType": "text/csv", "buffer": doses}}
    added = visitor.context.request.post(f"{visitor.site}api/v1/datasets", multipart=form).json()
    visitor.open(f"immunity?dataset={added['id']}").page.fill("[name=population]", "100000")
    visitor.page.get_by_role("button", name="Use this").click()
    expect(visitor.page.locator("#answer")).to_contain_text("Example City")
    assert visitor.query == {"dataset": added["id"], "population": "100000"}


@pytest.fixture(scope="module")
def own_server(tmp_path_factory):
    watch, home = JobWatch(tmp_path_factory.mktemp("watch")), tmp_path_factory.mktemp("own")
    with Server(home, "--workers", 1, variables=watch.variables) as server:
        server.watch, server.home = watch, home
        yield server


@pytest.mark.sweep
def test_pages_that_lose_the_server_say_so_and_catch_up_when_it_is_back(visit, own_server):
    sliding, waiting = (visit(link, own_server.address) for link in ("omicron?rel_severity=1", ""))
    own_server.watch.hold()
    waiting.page.goto(f"{own_server.address}town?trials=20")
    expect(waiting.page.locator(".job progress")).to_have_attribute("value", "0.5", timeout=JOB_MS)

    own_server.kill()
    sliding.box("rel_brn").fill("1")
    for visitor in (sliding, waiting):
        expect(visitor.page.locator("#offline")).to_contain_text("not answering")
    own_server.watch.release()
    own_server.start()
    expect(sliding.page.locator("#answer")).to_contain_text("152")
    assert "Rt" in waiting.settle().answer
    for visitor in (sliding, waiting):
        expect(visitor.page.locator("#offline")).to_be_hidden()
        visitor.problems.clear()


@pytest.mark.sweep
def test_a_page_says_that_the_server_is_busy_and_goes_on_by_itself(visit, own_server):
    board, visitor = FileJobStore(own_server.home / "cache"), visit("", own_server.address)
    seats = [board.lock(f"seat-{number}") for number in range(10)]
    slots = [board.lock(f"slot-{number}") for number in range(2)]
    visitor.page.goto(f"{own_server.address}town?trials=30")
    for locks, words in ((seats, "This page keeps trying"), (slots, "Waiting for other")):
        expect(visitor.page.locator(".job .running")).to_contain_text(words)
        for lock in locks:
            lock.release()
    assert "Rt" in visitor.settle().answer


@pytest.mark.parametrize("loss", ["cut short", "silence"])
@pytest.mark.sweep
def test_an_answer_that_never_ends_is_asked_for_again(browser, bare_site, loss):
    """One request meets a connection that breaks after its headers, or that stays silent."""
    spoil_one = """
        const realFetch = window.fetch, realTimeout = window.setTimeout;
        window.setTimeout = (work, ms, ...rest) =>
            realTimeout(work, window.loss && ms > 60_000 ? 100 : ms, ...rest);
        window.fetch = (address, options) => {
            const { loss } = window;
            window.loss = null;
            if (loss === "silence") return new Promise((_, no) => (options.signal.onabort = no));
            if (!loss) return realFetch(address, options);
            const body = new ReadableStream({ pull: (stream) => stream.error(new TypeError()) });
            return Promise.resolve(new Response(body));
        };"""
    with browser.new_context(locale="en-GB") as context:
        context.add_init_script(spoil_one)
        visitor = Visitor(context, bare_site).open("omicron?rel_severity=1")
        visitor.page.evaluate("(loss) => (window.loss = loss)", loss)
        visitor.box("rel_brn").fill("1")
        expect(visitor.page.locator("#answer")).to_contain_text("152")
        assert visitor.page.evaluate("window.loss") is None
