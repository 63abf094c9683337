import gzip
import os
import subprocess
import sys
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from mitooshi.datasets.library import Library
from mitooshi.datasets.storage.uploads import ForbiddenError, StoreFullError, UploadStore
from mitooshi.errors import MissingDataError, ReportedError
from mitooshi.settings import Settings

from tests.datasets.files import COUNTS, cases_text, same
from tests.support import ROOT

CASES = cases_text().encode()
FILL = """
import os, sys
from pathlib import Path
from mitooshi.datasets.storage.uploads import UploadStore, StoreFullError
from mitooshi.settings import Settings
store = UploadStore(Settings(Path(sys.argv[1]), upload_quota_bytes=10 * 4096))
if sys.argv[2] == "crash":
    os.fsync = lambda _: os._exit(9)
for _ in range(8):
    try:
        print(store.add(b"date,cases\\n2021-06-01,5", "a.csv").id)
    except StoreFullError:
        pass
"""


@pytest.fixture
def settings(tmp_path):
    return Settings(tmp_path)


def filling(settings, how):
    command = [sys.executable, "-c", FILL, settings.home, how]
    return subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)


def on_disk(settings):
    files = [path for path in settings.home.rglob("*") if path.is_file()]
    return b"".join(gzip.decompress(path.read_bytes()) for path in files).decode()


def test_an_upload_survives_a_restart_with_its_notes(settings):
    text = b"date,cases,other\n2021-06-01,5,a\n2021-06-02,*,b\n2021-06-04,1,c\nTotal,6,\n"
    upload = UploadStore(settings).add(text, "a.csv")
    before, after = upload.reading.table, UploadStore(settings).load(upload.id).table
    same(after.values, [[5, np.nan, np.nan, 1]])
    same(after.suppressed, [[0, 1, 0, 0]])
    assert (after.keys, after.notes, after.edition) == (before.keys, before.notes, before.edition)


def test_nothing_personal_reaches_the_disk_or_the_log(settings, caplog):
    caplog.set_level("DEBUG")
    text = "id,name,address,date,age\nP77,Yamada,Ginza,2021-06-01,37\nP78,Sato,Ueno,2021-06-01,38\n"
    upload = UploadStore(settings).add(text.encode(), "list.csv")
    written = on_disk(settings) + caplog.text
    assert '"30-39"' in written
    for secret in ("P77", "Yamada", "Ginza", '"37"', upload.delete_token):
        assert secret not in written


def test_only_the_token_deletes(settings):
    store, library = UploadStore(settings), Library(settings)
    upload, other = store.add(CASES, "a.csv"), store.add(CASES, "a.csv")
    for token in ("", "日本", other.delete_token):
        with pytest.raises(ForbiddenError):
            store.delete(upload.id, token)
    same(library.cases((upload.id,)).counts, [COUNTS])
    store.delete(upload.id, upload.delete_token)
    with pytest.raises(MissingDataError):
        library.cases((upload.id,))
    assert store.ids() == [other.id]


def test_switching_uploads_off_keeps_old_links_working(settings):
    upload = UploadStore(settings).add(CASES, "a.csv")
    closed = UploadStore(replace(settings, uploads=False))
    with pytest.raises(ForbiddenError):
        closed.add(CASES, "a.csv")
    same(closed.load(upload.id).table.values, [COUNTS])


def test_processes_share_one_quota_and_nothing_is_evicted(settings):
    workers = [filling(settings, "quietly") for _ in range(2)]
    ids = [line for worker in workers for line in worker.communicate()[0].split()]
    assert UploadStore(settings).ids() == sorted(ids)
    assert len(ids) == 10
    with pytest.raises(StoreFullError):
        UploadStore(replace(settings, upload_quota_bytes=10 * 4096)).add(CASES, "a.csv")


def test_a_crash_in_mid_write_leaves_no_half_upload(settings):
    store = UploadStore(settings)
    before = store.add(CASES, "a.csv")
    with filling(settings, "crash") as worker:
        assert worker.wait() == 9
    assert store.ids() == [before.id]
    after = store.add(CASES, "a.csv")
    kept = {path.name[:32] for path in settings.uploads_folder.iterdir()}
    assert kept - {".lock"} == {before.id, after.id}


@pytest.mark.skipif(os.name == "nt", reason="Windows has no permission bits")
def test_other_accounts_cannot_list_the_ids(settings):
    UploadStore(settings).add(CASES, "a.csv")
    assert settings.uploads_folder.stat().st_mode & 0o077 == 0


def keep(settings, content):
    settings.uploads_folder.mkdir()
    (settings.uploads_folder / f"{'a' * 32}.json.gz").write_bytes(content)
    return Library(settings)


def test_version_1_stays_readable(settings):
    library = keep(settings, gzip.compress(Path(__file__).with_name("stored_v1.json").read_bytes()))
    cases = library.cases(("a" * 32,))
    assert (cases.regions, cases.step_days, cases.edition) == (("Tokyo",), 7, date(2021, 6, 30))
    same(cases.counts, [[5, np.nan, 8]])
    assert "27 June 2021" in cases.notes[0].text("en")
    library.store.delete("a" * 32, "token")


@pytest.mark.parametrize(
    ("content", "word"),
    [(b"junk", "damaged"), (gzip.compress(b'{"format": 99}', mtime=0), "newer")],
)
def test_an_unreadable_stored_file_says_why(settings, content, word):
    with pytest.raises(ReportedError, match=word):
        keep(settings, content).cases(("a" * 32,))
