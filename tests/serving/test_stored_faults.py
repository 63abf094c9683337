"""Damaged cache entries and uploads, and what a server does without Redis."""

import os
import shutil
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.analyses.registry import ANALYSES
from mitooshi.datasets.library import Library
from mitooshi.datasets.lru_cache import LRUCache
from mitooshi.errors import ReportedError
from mitooshi.runtime.job import Job, JobFailedError
from mitooshi.runtime.jobs.store import FileJobStore
from mitooshi.runtime.private_folder import PrivateFolder
from mitooshi.runtime.runner import Runner
from mitooshi.runtime.signing import sign, verify
from mitooshi.settings import Settings

from tests.entry_points import EntryPoints, text_of
from tests.serving.support import new_link
from tests.support import ROOT, growing_cases

DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "one bit": lambda content: content[:-40] + bytes([content[-40] ^ 1]) + content[-39:],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_is_made_again(fresh, damage):
    right = fresh.result(link := new_link())
    (entry,) = fresh.settings.home.glob("cache/results/*")
    for path in filter(os.path.isfile, fresh.settings.home.glob("cache/*/*")):
        if len(content := path.read_bytes()) > 40:
            path.write_bytes(DAMAGE[damage](content))
    assert EntryPoints(fresh.settings).page(link)[1]["job"] == link
    assert EntryPoints(fresh.settings).result(link) == right
    assert EntryPoints(fresh.settings).page(link)[1]["job"] is None
    assert entry.exists()


def test_the_cache_may_be_deleted_under_a_running_server(fresh):
    fresh.result(new_link())
    shutil.rmtree(fresh.settings.home / "cache")
    assert fresh.result(new_link())["tables"]


def test_a_command_needs_no_cache(fresh):
    fresh.settings.home.mkdir()
    (fresh.settings.home / "cache").write_text("not a folder")
    assert fresh.command("run", link := new_link()).exit_code == 0
    assert fresh.get(link).status_code == 503


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_upload_is_reported_at_every_door_until_it_is_restored(fresh, damage):
    damaged, sound = (fresh.upload(growing_cases()).json["id"] for _ in range(2))
    right = fresh.result(link := f"rt?dataset={damaged}")["tables"]
    path = fresh.runner.library.store.path(damaged)
    path.write_bytes(DAMAGE[damage](backup := path.read_bytes()))
    assert "is damaged" in fresh.refusal(link)["error"]
    assert "is damaged" in fresh.refusal(f"backtest?dataset={damaged}")["error"]
    assert "is damaged" in text_of(fresh.page(link)[0])
    assert "is damaged" in fresh.command("run", link).stderr
    assert fresh.result(f"rt?dataset={sound}")["tables"] == right
    path.write_bytes(backup)
    assert fresh.result(link)["tables"] == right


def test_an_upload_that_the_disk_cannot_read_is_reported(fresh, monkeypatch):
    def fail(_):
        raise OSError(5, "Input/output error")

    added = fresh.upload(growing_cases()).json["id"]
    monkeypatch.setattr("pathlib.Path.read_bytes", fail)
    with pytest.raises(ReportedError, match="cannot read its saved data sets"):
        fresh.runner.library.store.load(added)


def test_an_upload_deleted_during_its_job_leaves_no_result(fresh, monkeypatch):
    runner, write = fresh.runner, PrivateFolder.write
    added = runner.library.store.add(growing_cases(days=90), "a.csv").id

    def delete_first(folder, name, content):
        if folder.path() == runner.library.store.results_folder:
            runner.library.store.remove(added)
        return write(folder, name, content)

    monkeypatch.setattr(PrivateFolder, "write", delete_first)
    assert runner.run(runner.prepare(ANALYSES["backtest"], {"dataset": added})).tables
    assert list(runner.library.store.results_folder.iterdir()) == []


def test_a_file_that_changes_during_a_job_gives_no_result(tmp_path):
    (file := tmp_path / "cases.csv").write_bytes(growing_cases(days=90))
    runner = Runner(Settings(tmp_path / "home", data=tmp_path))
    request = runner.prepare(ANALYSES["backtest"], {})
    with pytest.raises(JobFailedError, match="changed during"):
        runner.run(request, lambda _: file.write_bytes(growing_cases(days=91)))


def test_copies_of_the_data_have_one_digest_and_other_data_another(tmp_path):
    digests = []
    for name, content in {"a": b"1", "b": b"1", "c": b"2"}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "cases.csv").write_bytes(b"date,cases\n2021-06-01," + content)
        digests.append(Library(Settings(tmp_path, data=tmp_path / name)).content_digest())
    assert digests[0] == digests[1] != digests[2]


def town(runner, seed):
    return runner.job(runner.prepare(ANALYSES["town"], {"trials": "20", "random_seed": seed}))


def test_a_visitor_who_stops_asking_has_left(tmp_path):
    store = FileJobStore(tmp_path)
    for subscriber in ("gone", "here"):
        store.join("key", subscriber)
    os.utime(tmp_path / "store" / "key.gone", (0, 0))
    assert store.subscribers("key") == {"here"}


def test_the_wait_for_a_turn_is_bounded(tmp_path, monkeypatch):
    monkeypatch.setattr("mitooshi.runtime.jobs.manager._QUEUE_SECONDS", 0.2)
    site = EntryPoints(Settings(tmp_path, slow_jobs=1))
    slot = FileJobStore(tmp_path / "cache").lock("slot-0")
    assert site.get(link := new_link()).status_code == 503
    monkeypatch.undo()
    slot.release()
    assert site.result(link)["tables"]


def test_a_fault_in_a_job_is_logged_without_its_words(fresh, capfd, monkeypatch):
    monkeypatch.setattr(
        "mitooshi.runtime.jobs.process._idle", {}
    )  # A new process writes to what is captured.
    job = town(fresh.runner, "0")
    broken = Job(job.key, job.analysis_id, job.parameters.replace(ve=object), ())
    with pytest.raises(JobFailedError, match="reference") as caught:
        fresh.runner.start_jobs().wait(broken)
    (line,) = capfd.readouterr().err.splitlines()
    assert caught.value.message.values["reference"] in line
    assert "serializable" not in line


def test_a_job_that_never_ends_is_stopped(fresh, monkeypatch):
    monkeypatch.setattr("mitooshi.runtime.jobs.process._LONGEST_SECONDS", 0)
    assert "was stopped" in fresh.get(new_link()).json["error"]


def test_the_disk_cache_keeps_its_newest_entries_within_its_size(tmp_path):
    folder = PrivateFolder(tmp_path)
    for name in "abc":
        folder.write(name, bytes(1000))
        os.utime(tmp_path / name, (ord(name), ord(name)))
    folder.prune(float("inf"), 2500)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["b", "c"]
    folder.prune(86_400)
    assert list(tmp_path.iterdir()) == []


@given(st.binary(), st.binary(max_size=32), st.data())
def test_a_seal_holds_for_one_name_secret_and_content(content, secret, data):
    signed = bytearray(sign("name", content, secret))
    assert verify("name", bytes(signed), secret) == content
    assert verify("other", bytes(signed), secret) is None
    assert verify("name", bytes(signed), secret + b"x") is None
    signed[data.draw(st.integers(0, len(signed) - 1))] ^= data.draw(st.integers(1, 255))
    assert verify("name", bytes(signed), secret) is None


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(1, 12)), min_size=1))
def test_memory_holds_the_newest_within_its_size(entries):
    recent = LRUCache(10)
    for key, size in entries:
        recent.put(key, size, size)
    held = [size for key in range(6) if (size := recent.get(key))]
    assert recent.get(entries[-1][0]) == entries[-1][1]
    assert sum(held) <= 10 or len(held) == 1
    if sum(size for _, size in entries) <= 10:
        assert len(held) == len(dict(entries))


WITHOUT_EXTRA = """
import sys
sys.modules.update(dict.fromkeys(["celery", "kombu", "redis"]))  # Importing one now fails.
from mitooshi.app import server
print(server.test_client().get("/api/v1/town.json?trials=20").status_code)
import os
from mitooshi.commands import cli
os.environ["MITOOSHI_REDIS_URL"] = sys.argv[1]
cli.main(["worker"])
"""


def test_redis_and_celery_are_needed_only_with_a_redis_address(tmp_path, no_real_addresses):
    closed_port = no_real_addresses.split("/")[2]
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT_EXTRA, f"redis://{closed_port}"],
        cwd=ROOT,
        env=os.environ | {"MITOOSHI_HOME": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert (done.stdout, done.returncode) == ("200\n", 2)
    assert 'pip install ".[redis]"' in done.stderr


def test_a_worker_says_that_it_needs_redis(fresh):
    done = fresh.command("worker")
    assert done.exit_code == 2
    assert "needs MITOOSHI_REDIS_URL" in done.stderr
