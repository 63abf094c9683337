"""A real server whose home is a small file system, which only it can see."""

import errno
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.server import Server

from tests.serving.support import Page, api, delete, new_link, tables, upload
from tests.support import growing_cases, program

MOUNT = 'mount -t tmpfs -o size=1m,nr_inodes=200 tmpfs "$0" && exec "$@"'


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    home, log = tmp_path_factory.mktemp("small"), tmp_path_factory.mktemp("log") / "log"
    mounted = (program("unshare"), "--map-root-user", "--mount", "sh", "-c", MOUNT, home)
    if subprocess.run([*mounted, "true"], capture_output=True).returncode:
        pytest.skip("this system lets no process mount a file system of its own")
    command = (*mounted, sys.executable, "app.py")
    with log.open("a") as errors, Server(home, "--workers=1", command=command, stderr=errors) as it:
        it.home = Path(f"/proc/{it.process.pid}/root{home}")
        yield it
    assert "Traceback" not in log.read_text()


def fill(folder, size):
    """With data; or, at size 0, with files until no more can be made, not even a lock."""

    def write():
        for number in range(1000):
            (folder / f"filler-{number}").write_bytes(bytes(size))

    with pytest.raises(OSError, match="No space") as caught:
        write()
    assert caught.value.errno == errno.ENOSPC


def make_room(folder):
    for path in folder.glob("filler-*"):
        path.unlink()


@pytest.mark.parametrize("size", [2_000_000, 0], ids=["no bytes", "no files"])
def test_an_upload_is_refused_and_those_before_it_are_kept(site, size):
    kept, spare = (upload(site, growing_cases()).json() for _ in range(2))
    before, stored = tables(api(site, f"rt?dataset={kept['id']}")), set(site.home.glob("uploads/*"))
    fill(site.home, size)
    response = upload(site, growing_cases())
    assert response.status_code == 507
    assert "check the disk" in response.json()["error"]
    assert set(site.home.glob("uploads/*")) == stored
    assert delete(site, spare).status_code == 200
    make_room(site.home)
    added = upload(site, growing_cases()).json()
    for dataset in (kept, added):
        assert tables(api(site, f"rt?dataset={dataset['id']}")) == before


def test_a_result_that_cannot_be_stored_is_still_given(site, bare):
    fill(site.home, 2_000_000)
    page = Page(site, link := new_link())
    page.until("done")
    assert page.awaits() is None
    assert tables(api(site, link)) == bare.result(link)["tables"]
    assert list(site.home.glob("cache/results/*")) == []
    make_room(site.home)
    assert tables(api(site, new_link()))
    assert len(list(site.home.glob("cache/results/*"))) == 1


def test_without_room_for_a_lock_slow_jobs_wait_and_the_rest_goes_on(site):
    fill(site.home, 0)
    page = Page(site, link := new_link())
    response = api(site, link)
    assert response.status_code == 503
    assert "cannot write to its disk" in response.json()["error"]
    assert "cannot write to its disk" in page.ask()["delay"]
    assert tables(api(site, "rt"))
    make_room(site.home)
    page.until("done")
