"""Many who want one result, and slots that keep them out of everyone else's way."""

import weakref
from concurrent.futures import wait
from contextvars import copy_context
from dataclasses import replace
from threading import Event, Semaphore
from typing import Annotated

import numpy as np
import pytest

from benchmarks.load.districts import district_counts
from mitooshi.analyses.core import Analysis, Number, Parameters, Result
from mitooshi.analyses.registry import ANALYSES
from mitooshi.callbacks.jobs import answer_page
from mitooshi.callbacks.opening import open_page
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.runtime.concurrency import is_backlogged, switch_slot, working_slot
from mitooshi.runtime.runner import Runner
from mitooshi.server.arriving import BodyBudget
from mitooshi.settings import Settings

from tests.serving.support import eventually, meanwhile
from tests.support import JOB_SECONDS


class Size(Parameters):
    size: Annotated[float, Number(0, 1e7)] = 1.0


def zeros(p, _):
    return Result(message("page.method"), {}, {"zeros": {"zero": np.zeros(int(p.size))}})


ZEROS = Analysis("zeros", "scenario", Size, zeros, "assumed")


@pytest.fixture
def runner(tmp_path):
    return Runner(Settings(tmp_path))


@pytest.mark.parametrize("fails", [False, True])
def test_a_crowd_causes_one_computation_and_leaves_the_slots_free(runner, fails):
    calls, arrived, finish = [], Semaphore(0), Event()

    def compute(p, context):
        calls.append(p)
        finish.wait(JOB_SECONDS)
        if fails:
            raise InputError(message("page.method"))
        return zeros(p, context)

    def visit():
        with working_slot():
            request = runner.prepare(replace(ZEROS, compute=compute), {})
            arrived.release()
            return runner.run(request)

    crowd = [meanwhile(visit) for _ in range(20)]
    try:
        # There are eight slots, so the twentieth gets in only if those who wait gave theirs up.
        assert all(arrived.acquire(timeout=20) for _ in crowd)
        eventually(lambda: not is_backlogged())
    finally:
        finish.set()
    assert {type(person.exception()) for person in crowd} == {InputError if fails else type(None)}
    # A failure is not kept, so whoever comes just after it tries again.
    assert len(calls) == 1 or (fails and len(calls) < 8)


def test_the_cost_decides_what_is_a_job(runner):
    analysis = replace(ZEROS, cost=lambda p, _: p.size / 10)
    small, large = (runner.prepare(analysis, {"size": size}) for size in ("9", "10"))
    assert runner.run_if_quick(small) is not None
    assert runner.run_if_quick(large) is None
    runner.run(large)
    assert Runner(runner.settings).run_if_quick(large).tables["zeros"]["zero"].size == 10


def test_large_results_are_written_out_one_at_a_time(runner):
    def visit(size):
        with working_slot():
            return runner.run(runner.prepare(ZEROS, {"size": size}))

    with working_slot("large_export"):
        large = [meanwhile(visit, "600000") for _ in range(10)]
        assert meanwhile(visit, "5").result(20)
        assert not wait(large, 0.2).done
    assert all(person.result(JOB_SECONDS) for person in large)


def test_a_result_too_large_to_cache_is_shared_while_in_use_and_then_let_go(runner):
    request = runner.prepare(ZEROS, {"size": "3000000"})
    first = runner.run(request)
    assert runner.run(request) is first
    first = weakref.ref(first)
    assert first() is None


def test_a_slot_that_a_callback_switched_to_is_given_back():
    def request():
        with working_slot():
            copy_context().run(switch_slot, "job_page")

    for _ in range(2):
        meanwhile(request).result(20)


def test_a_page_of_many_regions_is_a_job_and_one_of_prefectures_is_not(fresh):
    runner = fresh.runner
    assert not any(
        runner.is_background(runner.prepare(ANALYSES[name], {})) for name in ("regions", "forecast")
    )
    upload = fresh.upload(district_counts(470, 380), shape="wide").json["id"]
    link = {"page": "regions", "search": f"dataset={upload}"}
    sent = {"link": open_page(runner, link)[1]["job"], "ticket": 1}

    def is_done():
        reply = answer_page(runner, runner.start_jobs(), sent)
        assert "error" not in reply, reply
        return reply.get("done")

    eventually(is_done)
    page, facts = open_page(runner, link)
    assert facts["job"] is None
    assert "Simulated district" in str(page)


def test_past_the_budget_one_upload_goes_on_and_the_others_wait_for_it():
    budget = BodyBudget(100)
    budget.take("slow", 60)
    budget.take("first", 50)
    second = meanwhile(budget.take, "second", 50)
    budget.take("first", 500)
    assert not wait([second], 0.1).done
    budget.release("first")
    second.result(20)
