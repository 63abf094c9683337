"""Finding what some tests need but the repository cannot hold."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
REFERENCE_DATA = Path(os.environ.get("MITOOSHI_TEST_DATA", ROOT.parent / "shared" / "data"))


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
