"""Finding what some tests need but the repository cannot hold."""

import os
import shutil
from datetime import date, timedelta
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
REFERENCE_DATA = Path(os.environ.get("MITOOSHI_TEST_DATA", ROOT.parent / "shared" / "data"))
JOB_SECONDS = 300
"""A job yields to every other test, which can make it ten times slower. This ends a hang."""
JOB_MS = 1000 * JOB_SECONDS


def reference_file(name):
    """A publisher's file or folder, which may not be redistributed. Skips where it is absent."""
    path = REFERENCE_DATA / name
    if not path.exists():
        pytest.skip(f"{name} is not in MITOOSHI_TEST_DATA ({REFERENCE_DATA})")
    return path


def program(*names):
    """The first of these programs on PATH. Skips where there is none."""
    for name in names:
        if path := shutil.which(name):
            return path
    pytest.skip(f"{names[0]} is not installed")


def growing_cases(region="Example City", days=60, date_format="%Y-%m-%d"):
    """A CSV whose cases double each week, from 1 June 2021."""
    rows = [
        f'{date(2021, 6, 1) + timedelta(day):{date_format}},"{region}",'
        f"{(30, 42, 40, 38, 36, 34, 20)[day % 7] * 2 ** (day // 7)}"
        for day in range(days)
    ]
    return "\n".join(["date,region,cases", *rows]).encode()
