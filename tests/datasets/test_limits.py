import gzip
import io
import os
import random
import subprocess
import sys
import zipfile
from datetime import date, timedelta
from itertools import product

import numpy as np
import pytest

from mitooshi.datasets.library.description import describe
from mitooshi.datasets.parsing.limits import LIMITS
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.datasets.parsing.reader import read_content, read_file
from mitooshi.datasets.parsing.templates import TEMPLATE_KINDS, template

from tests.datasets.files import DAYS, cases_text, lines, ministry_text, noisy, workbook
from tests.datasets.test_spellings import SAVED
from tests.support import ROOT, reference_file

SHEET = "xl/worksheets/sheet1.xml"
UNDER_A_CAP = """
import resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
from mitooshi.datasets.parsing.reader import ReadingError, read_file
for path in sys.argv[1:]:
    try:
        read_file(Path(path))
    except ReadingError as error:
        cause = error.cause.values["cause"]
        print(cause.values.get("limit", cause).key.removeprefix("data."))
"""


def altered_workbook(change):
    original = zipfile.ZipFile(io.BytesIO(workbook(s=[("date", "cases"), (DAYS[0], 5)])))
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in original.namelist():
            content = original.read(name)
            archive.writestr(name, change(content) if name == SHEET else content)
    return saved.getvalue()


def hostile_files():
    long = ("date", "region", "cases")
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    return [
        ("problem.empty", b""),
        ("problem.not_a_table", b"\x89PNG\r\n\x1a\n" + bytes(range(256))),
        ("problem.not_a_table", random.Random(0).randbytes(5000)),
        ("problem.damaged", workbook(s=[("date", "cases")])[:-40]),
        ("limit.bytes", b"1," * 50_000_001),
        ("limit.rows", b"date,cases\n" + b"1,1\n" * 11_000_001),
        ("limit.values", b"date,cases,deaths,severe\n" + b"2021-06-01,1,1,1\n" * 3_500_000),
        ("limit.cells", altered_workbook(lambda xml: xml.replace(b"</sheetData>", far))),
        ("limit.unpacked_bytes", altered_workbook(lambda xml: xml + b" " * 200_000_001)),
        ("limit.unpacked_bytes", gzip.compress(b"0" * 10**7, mtime=0) * 50),
        ("limit.regions", lines(long, *((DAYS[0], f"R{n}", 1) for n in range(2001))).encode()),
        ("limit.years", b"date,cases\n1990-01-01,1\n2021-06-01,1\n"),
        (
            "limit.values",
            lines(
                long, *((day, f"R{n}", 1) for n in range(2000) for day in ("2000-01-01", *DAYS[:3]))
            ).encode(),
        ),
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_refusals_within_a_gigabyte(tmp_path):
    expected, contents = zip(*hostile_files(), strict=True)
    paths = [tmp_path / str(number) for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content)
    command = [sys.executable, "-c", UNDER_A_CAP, *paths]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (list(expected), "")


def test_a_refusal_says_how_far_over_the_file_is(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(123_000_000)
    with pytest.raises(ReadingError, match="123 MB, which is 23 MB too much"):
        read_file(tmp_path / "large.csv")


def test_labels_and_unused_columns_do_not_count(monkeypatch):
    monkeypatch.setitem(LIMITS, "values", len(DAYS))
    rows = [(day, "Tokyo", 1, "a note", 7) for day in DAYS]
    content = lines(("date", "region", "cases", "note", "staff"), *rows).encode()
    assert read_content(content, "a.csv").table.values.size == len(DAYS)
    with pytest.raises(ReadingError, match="40, which is 20 too much"):
        read_content(content.replace(b"staff", b"deaths"), "a.csv")
    people = lines(("id", "date", "age"), *((n, DAYS[n % 20], n) for n in range(60))).encode()
    table = read_content(people, "a.csv").table
    assert (table.values.sum(), table.labels("age")) == (60, ("all",))


def test_a_file_of_many_blocks_reads_as_a_short_one_does():
    days = [DAYS[0] + timedelta(day) for day in range(300)]
    counts = np.random.default_rng(0).poisson(50, (300, 40))
    rows = [(days[t], f'"R {n}"', count) for (t, n), count in np.ndenumerate(counts)]
    text = lines(("date", "region", "cases"), *rows).replace("\n", "\r\n")
    for content in (text, text.replace('"R 7"', '"R, 7"')):
        assert (read_content(content.encode(), "a.csv").table.values == counts.T).all()


PIECES = [
    *(bytes([byte]) for byte in b',;\t\n\r"-./*0%\x00\xff {['),
    *(text.encode() for text in ("99999999999", "1e400", "NaN", "合計", "date", "²", "2021-W53")),
    *(text.encode() for text in (",age", ",week", ",dose", ",region", "累計", ",cases", "\n\n")),
]
OPTIONS = [{}] * 8 + [
    {"kind": "onsets"}, {"kind": "census"}, {"kind": "doses"}, {"shape": "wide"},
    {"shape": "line_list"}, {"step": "weekly"}, {"cumulative": True}, {"duplicates": "sum"},
    {"absent": "zero"}, {"columns": "cases:#2"}, {"columns": "date:#2"}, {"date_order": "mdy"},
]  # fmt: skip


def mutated(content, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(min(len(content), rng.choice([60, 10**6])) + 1)
        end = at + rng.choice([0, 0, 1, 3, 12, 10**6])
        content = content[:at] + rng.choice([b"", content[at // 2 : at], *PIECES]) + content[end:]
    return content


def fuzz(seeds, rounds, seed=0):
    """How many mutations were read. Any exception but a refusal fails the test."""
    rng, results = random.Random(seed), 0
    for _, content in product(range(rounds), seeds):
        options = ReadOptions().updated(rng.choice(OPTIONS))
        try:
            described = describe(read_content(mutated(content, rng), "cases", options))
        except ReadingError as error:
            texts = [error.message]
        else:
            texts, results = described.notes, results + 1
            assert not any(np.isinf(preview.values).any() for preview in described.previews)
        assert all(text.text("en") and text.text("ja") for text in texts)
    return results


def own_seeds():
    seeds = [saved.encode() if isinstance(saved, str) else saved for saved in SAVED.values()]
    seeds += [template(kind, "ja") for kind in TEMPLATE_KINDS]
    seeds += [b"id,date,age\n1,2021-06-01,30\n2,2021-06-03,41\n", cases_text(()).encode()]
    return [*seeds, ministry_text(date(2020, 1, 16), noisy(4)).encode()]


def published_seeds():
    folders = ("official", "nhk", "osaka", "weather", "toyokeizai", "breakthrough", "variants")
    paths = sorted(path for name in folders for path in reference_file(name).glob("*.[cj]s*"))
    return [
        content if path.suffix == ".json" else b"\n".join(content.split(b"\n", 10)[:10])
        for path in paths
        if (content := path.read_bytes())
    ]


def test_fuzz_of_own_files():
    assert fuzz(own_seeds(), 30) > 100


def test_fuzz_of_published_layouts():
    assert fuzz(published_seeds(), 15) > 30
