"""Editions on servers that share a home: at once, killed in mid-write, and on a full disk."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import pytest

from benchmarks.server import Server
from mitooshi.datasets.combining.batch import Batch
from mitooshi.datasets.storage.uploads import StoreFullError, UploadStore
from mitooshi.settings import Settings

from tests.datasets.files import same
from tests.serving.support import api, delete, upload
from tests.serving.test_full_disk import fill, make_room
from tests.serving.test_full_disk import site as small_disk  # noqa: F401
from tests.support import ROOT

CRASH = """
import os, shutil, sys
from pathlib import Path
from mitooshi.datasets.combining.batch import Batch
from mitooshi.datasets.storage.uploads import UploadStore
from mitooshi.settings import Settings
home, upload_id, during = sys.argv[1:]
store = UploadStore(Settings(Path(home)))
os.fsync = shutil.rmtree = lambda *_: os._exit(9)
if during == "deleting":
    store.remove(upload_id)
store.add_edition(upload_id, Batch([(b"date,cases\\n2021-06-03,99", "a.csv")]))
"""


def day(number):
    return f"date,cases\n2021-06-{number:02},{number}".encode()


def add(server, owner, content):
    return httpx.post(
        f"{server.address}api/v1/datasets/{owner['id']}/editions",
        files={"file": ("a.csv", content)},
        headers={"Authorization": f"Bearer {owner['delete_token']}"},
        trust_env=False,
        timeout=60,
    )


def held(server, name):
    return [
        row["cases"] for row in api(server, f"counts?dataset={name}").json()["tables"]["counts"]
    ]


def test_editions_sent_at_once_to_two_replicas_are_all_kept_and_seen_by_both(tmp_path):
    with Server(tmp_path, "--workers=1") as a, Server(tmp_path, "--workers=1") as b:
        owner = upload(a, day(1) + b"\n2021-06-02,2").json()
        assert held(b, owner["id"]) == [1, 2]
        with ThreadPoolExecutor(8) as pool:
            replies = pool.map(lambda n: add((a, b)[n % 2], owner, day(n)).json(), range(3, 11))
        assert sorted(reply["edition"] for reply in replies) == list(range(2, 10))
        assert held(a, owner["id"]) == held(b, owner["id"]) == list(range(1, 11))
        assert held(b, f"{owner['id']}@1") == [1, 2]


@pytest.mark.parametrize("during", ["writing", "deleting"])
def test_a_kill_leaves_all_of_a_data_set_or_none(tmp_path, during):
    store = UploadStore(settings := Settings(tmp_path))
    killed, other = (store.add(day(1), "a.csv").id for _ in range(2))
    store.add_edition(killed, Batch([(day(2), "a.csv")]))
    command = [sys.executable, "-c", CRASH, tmp_path, killed, during]
    assert subprocess.run(command, cwd=ROOT).returncode == 9
    if during == "writing":
        same(store.load(killed).table.values, [[1, 2]])
        same(
            store.add_edition(killed, Batch([(day(3), "a.csv")])).reading.table.values, [[1, 2, 3]]
        )
    else:
        assert store.ids() == [other]
        store.add(day(1), "a.csv")
    names = [path.name for path in settings.uploads_folder.rglob("*")]
    assert not any(name.startswith(".unfinished") for name in names)
    assert (killed in names) == (during == "writing")


def test_editions_count_against_the_quota(tmp_path):
    store = UploadStore(Settings(tmp_path, upload_quota_bytes=2 * 4096))
    added = store.add(day(1), "a.csv").id
    store.add_edition(added, Batch([(day(2), "a.csv")]))
    with pytest.raises(StoreFullError):
        store.add_edition(added, Batch([(day(3), "a.csv")]))
    same(store.load(added).table.values, [[1, 2]])


@pytest.mark.parametrize("size", [2_000_000, 0], ids=["no bytes", "no files"])
def test_a_full_disk_refuses_an_edition_and_loses_none(small_disk, size):  # noqa: F811
    kept, spare = (upload(small_disk, day(1)).json() for _ in range(2))
    for owner in (kept, spare):
        add(small_disk, owner, day(2))
    fill(small_disk.home, size)
    assert add(small_disk, kept, day(3)).status_code == 507
    assert held(small_disk, kept["id"]) == [1, 2]
    assert delete(small_disk, spare).status_code == 200
    assert not Path(small_disk.home, "uploads", spare["id"]).exists()
    make_room(small_disk.home)
    assert add(small_disk, kept, day(3)).json()["edition"] == 3
    assert held(small_disk, kept["id"]) == [1, 2, 3]
