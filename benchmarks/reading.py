"""How fast files are read. Run `python -m benchmarks.reading [FOLDER]`.

FOLDER holds the public files, and defaults to the downloads. Without the ministry's case file
there, an invented one of the same shape stands in.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.rt_support import DAILY_FILE
from benchmarks.timing import fastest
from mitooshi.datasets.library import Library
from mitooshi.datasets.parsing.reader import read_file
from mitooshi.datasets.regions import PREFECTURES
from mitooshi.settings import Settings

ROOT = Path(__file__).parent.parent
START = "import app; app.server.test_client().get('/healthz')"


def invented_cases(path: Path) -> Path:
    dates = pd.date_range("2020-01-16", "2023-05-08", name="Date")
    level = 200 * np.exp(2 * np.sin(np.arange(len(dates)) / 40))[:, None]
    counts = np.random.default_rng(0).poisson(level, (len(dates), len(PREFECTURES)))
    frame = pd.DataFrame(counts, dates, list(PREFECTURES))
    frame.insert(0, "ALL", counts.sum(axis=1))
    frame.to_csv(path, date_format="%Y/%m/%d")
    return path


def ten_times(source: Path, path: Path) -> Path:
    """Five times as long and twice as wide, since ten times as long is past the 30-year limit."""
    frame = pd.concat([pd.read_csv(source, index_col=0)] * 5)
    frame.index = pd.date_range("2020-01-16", periods=len(frame), name="Date")
    districts = frame.set_axis([f"District {number}" for number in range(frame.shape[1])], axis=1)
    pd.concat([frame, districts], axis=1).to_csv(path, date_format="%Y/%m/%d")
    return path


def start_server(home: Path, data: Path) -> None:
    environment = os.environ | {"MITOOSHI_HOME": str(home), "MITOOSHI_DATA": str(data)}
    subprocess.run([sys.executable, "-c", START], env=environment, check=True, cwd=ROOT)


def report(folder: Path, scratch: Path) -> None:
    cases = folder / DAILY_FILE
    if not cases.exists():
        print(f"{cases} is absent, so an invented file stands in.")
        cases = invented_cases(scratch / DAILY_FILE)
    large = ten_times(cases, scratch / "cases.csv")
    bare, ours, larger = fastest(
        lambda: pd.read_csv(cases), lambda: read_file(cases), lambda: read_file(large), repeats=30
    )
    growth = larger / ours
    size = large.stat().st_size / cases.stat().st_size
    print(f"pandas.read_csv        {bare * 1000:7.1f} ms")
    print(f"read_file              {ours * 1000:7.1f} ms  {ours / bare:.1f} times (target 3)")
    print(f"{size:4.1f} times the size    {larger * 1000:7.1f} ms  {growth:.1f} times (target 12)")
    settings = Settings(scratch / "home", cases.parent)
    library = Library(settings)
    first, again = fastest(lambda: Library(settings).cases(), library.cases, repeats=5)
    print(f"first request of cases {first * 1000:7.1f} ms, and {again * 1000:.2f} ms after it")
    without, with_files = fastest(
        lambda: start_server(scratch / "home", scratch / "home"),
        lambda: start_server(scratch / "home", cases.parent),
        repeats=3,
    )
    print(f"server start           {without:7.2f} s, and {with_files:.2f} s with the files")


if __name__ == "__main__":
    given = Path(sys.argv[1]) if len(sys.argv) > 1 else Settings.from_environment().downloads_folder
    with tempfile.TemporaryDirectory() as temporary:
        report(given.resolve(), Path(temporary))
