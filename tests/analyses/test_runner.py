import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated

import pytest

from mitooshi.analyses.core import Analysis, Number, Parameters, Result
from mitooshi.analyses.registry import ANALYSES
from mitooshi.locales import message
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings

from tests.support import reference_file


class OneNumber(Parameters):
    x: Annotated[float, Number(0, 9)] = 1.0


def counted(calls, *, background, before=lambda: None):
    def compute(parameters, _):
        calls.append(parameters.x)
        before()
        return Result(message("page.method"), {"x": parameters.x}, {})

    return Analysis("counted", "scenario", OneNumber, compute, "assumed", background=background)


def run(runner, analysis, **given):
    return runner.run(runner.prepare(analysis, given))


def test_spellings_of_one_setting_share_a_result_and_near_values_do_not(tmp_path):
    runner, analysis = Runner(Settings(tmp_path)), counted(calls := [], background=False)
    for given in ({}, {"x": "1"}, {"x": "1.00"}, {"x": "1.0000000000000002"}):
        run(runner, analysis, **given)
    assert calls == [1, 1.0000000000000002]


def test_a_slow_result_is_computed_once_for_all_workers(tmp_path):
    all_asking = threading.Barrier(4)
    analysis = counted(calls := [], background=True, before=lambda: threading.Event().wait(0.2))

    def worker(_):
        runner = Runner(Settings(tmp_path))
        all_asking.wait()
        return run(runner, analysis, x="3").summary

    assert list(ThreadPoolExecutor(4).map(worker, range(4))) == [{"x": 3}] * 4
    assert calls == [3]


def test_the_disk_cache_is_private_and_survives_corruption(tmp_path):
    runner, analysis = Runner(Settings(tmp_path)), counted(calls := [], background=True)
    assert runner.run_if_quick(runner.prepare(analysis, {})) is None
    run(runner, analysis)
    folder = tmp_path / "cache" / "results"
    assert folder.stat().st_mode & 0o777 == 0o700
    for entry in folder.iterdir():
        entry.write_bytes(entry.read_bytes()[:20])
    assert run(Runner(Settings(tmp_path)), analysis).summary == {"x": 1}
    assert len(calls) == 2


def test_a_revised_file_is_not_answered_from_the_cache(tmp_path):
    name = "newly_confirmed_cases_daily.csv"
    runner = Runner(Settings(tmp_path / "home", data=tmp_path))
    answers = []
    for edition in ("mhlw/as_of_2023-02", "official"):
        shutil.copyfile(reference_file(f"{edition}/{name}"), tmp_path / name)
        answers.append(
            run(runner, ANALYSES["rt"], as_of="2021-08-30", region="Japan", method="cori").summary[
                "rt"
            ]
        )
    assert answers[0] != pytest.approx(answers[1], abs=1e-4)
