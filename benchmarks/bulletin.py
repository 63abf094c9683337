"""The time of a whole bulletin, to its Word file: python -m benchmarks.bulletin FOLDER [FOLDER]

The first folder has a prefecture's weekly exports, and the second the national weekly files.
"""

import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import clock, median_time, report, report_baseline
from mitooshi.analyses.core.exports import Export
from mitooshi.analyses.sentinel.bulletin import BULLETIN
from mitooshi.layouts.documents import document_file
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings

_TARGET_MS = 5000
_REPEATS = 3


def write(runner: Runner, **given: str) -> bytes:
    request = runner.prepare(BULLETIN, given)
    return document_file(Export(request, runner.run(request), "ja"), "docx")


def measure(label: str, runner: Runner, **given: str) -> None:
    report(f"{label}: first, reading the files", clock(partial(write, runner, **given)))

    # Other levels each time, so that no part comes from the cache.
    def afresh(number: int) -> bytes:
        return write(runner, **given, influenza_levels=f"{31 + number},10,10")

    def edited(number: int) -> bytes:
        return write(runner, **given, comments=f"Comment {number}")

    report(f"{label}: a whole bulletin", median_time(afresh, _REPEATS), _TARGET_MS)
    report(f"{label}: after editing a comment", median_time(edited, _REPEATS))


def main(exports: Path, national: Path | None = None) -> None:
    report_baseline()
    with TemporaryDirectory() as home:
        settings = Settings(home=Path(home))
        measure("Sample", Runner(settings))
        measure("A prefecture's exports", Runner(settings, [exports]))
        if national:
            measure("National files", Runner(replace(settings, data=national)), region="Japan")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
