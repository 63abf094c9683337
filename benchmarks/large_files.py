"""The largest files that must fit, and those that must not. Run `python -m benchmarks.large_files`.

Every file is invented, and is read in a process of its own under a cap of 1 GB. The baseline is
`pandas.read_csv` on the same file. Times are CPU seconds, without starting Python.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import date, timedelta
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.timing import clock

ROOT = Path(__file__).parent.parent
CAP_BYTES = 10**9
FIRST_SUNDAY = date(2011, 1, 2)


def days(count: int, step: int = 1) -> list[str]:
    return [str(FIRST_SUNDAY + timedelta(step * at)) for at in range(count)]


def patient_list(cases: int, quote: str = "") -> Iterator[str]:
    """In the layout of the government's standard list, over three years."""
    from mitooshi.datasets.regions import PREFECTURES
    from mitooshi.locales import translate

    rng, dates = np.random.default_rng(0), days(1096)
    names = [translate("ja", f"region.{name}") for name in PREFECTURES]
    yield "No,全国地方公共団体コード,都道府県名,市区町村名,公表_年月日,発症_年月日,年代,性別"
    draws = (np.sort(rng.integers(3, 1096, cases)), *rng.integers(0, [[47], [9]], (2, cases)))
    for number, (day, place, age) in enumerate(np.transpose(draws).tolist(), start=1):
        cells = (number, 10000 * (place + 1), names[place], "", dates[day], dates[day - 3])
        row = (*cells, f"{10 * age + 10}代", "男性" if number % 2 else "女性")
        yield ",".join(f"{quote}{cell}{quote}" for cell in row)


def long_table(regions: int, diseases: int, dates: list[str], *, sites: bool) -> Iterator[str]:
    rng = np.random.default_rng(0)
    labels = [f"Town {n},D{d}" for n in range(regions) for d in range(diseases)]
    yield "date,region,disease,cases" + ",sites" * sites
    for day in dates:
        counts = rng.poisson(20, len(labels)).tolist()
        yield from (f"{day},{a},{n}{',9' * sites}" for a, n in zip(labels, counts, strict=True))


def wide_table(regions: int, dates: list[str]) -> Iterator[str]:
    rng = np.random.default_rng(0)
    yield ",".join(["date", *(f"第{number}町" for number in range(regions))])
    for day in dates:
        yield ",".join([day, *map(str, rng.poisson(3, regions).tolist())])


Lines = Callable[[], Iterable[str]]
FITTING: dict[str, Lines] = {
    "100,000 cases": lambda: patient_list(100_000),
    "1,000,000 cases": lambda: patient_list(1_000_000),
    "1,000,000 cases, quoted": lambda: patient_list(1_000_000, '"'),
    "47 × 19 diseases × 73 weeks": lambda: long_table(47, 19, days(73, 7), sites=True),
    "47 × 19 diseases × 14 years": lambda: long_table(47, 19, days(730, 7), sites=True),
    "470 × 19 diseases × 3 years": lambda: long_table(470, 19, days(157, 7), sites=True),
    "1,741 × 3 years by day": lambda: long_table(1741, 1, days(1096), sites=False),
    "1,741 columns × 3 years": lambda: wide_table(1741, days(1096)),
}
TENFOLD = (
    ("100,000 cases", "1,000,000 cases"),
    ("47 × 19 diseases × 73 weeks", "47 × 19 diseases × 14 years"),
)
REFUSED: dict[str, Lines] = {
    "too many bytes": lambda: ["date,cases", *["2021-06-01," + "1" * 1000] * 110_000],
    "too many rows": lambda: ["date,cases", *["1,1"] * 24_000_000],
    "too many counts, wide": lambda: wide_table(2000, days(5200)),
    "too many counts, long": lambda: long_table(1900, 19, days(100, 3), sites=False),
    "too many regions": lambda: long_table(3500, 1, days(1000), sites=False),
}


def measure(path: str, reader: str) -> None:
    """Runs in the child process."""
    outcome = "read"
    if reader == "pandas":
        import pandas as pd

        timing = clock(lambda: pd.read_csv(path))
    else:
        resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
        from mitooshi.datasets.parsing.limits import LimitError
        from mitooshi.datasets.parsing.reader import read_file

        def read() -> None:
            nonlocal outcome
            outcome = "refused"
            with suppress(LimitError):
                outcome = f"{read_file(Path(path)).table.values.size:,} counts"

        timing = clock(read)
    # Linux keeps ru_maxrss across exec, so that would be the parent's.
    peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    print(json.dumps({"cpu": timing.cpu, "megabytes": int(peak) / 1000, "outcome": outcome}))


def in_child(path: Path, reader: str) -> Any:
    command = [sys.executable, "-m", "benchmarks.large_files", str(path), reader]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return json.loads(subprocess.check_output(command, cwd=ROOT, env=environment))


def report(path: Path) -> None:
    seconds = {}
    print("Targets: 10 s and 1 GB for 1,000,000 cases, and 2 s for a refusal")
    for name, lines in (FITTING | REFUSED).items():
        with path.open("w", encoding="utf-8") as file:
            file.writelines(f"{line}\n" for line in lines())
        # A ratio of two single timings is mostly noise.
        tries = 3 if any(name in pair for pair in TENFOLD) else 1
        ours = min((in_child(path, "mitooshi") for _ in range(tries)), key=itemgetter("cpu"))
        bare = in_child(path, "pandas")
        seconds[name] = ours["cpu"]
        print(
            f"{name:30}{path.stat().st_size / 1e6:5.0f} MB {ours['cpu']:6.2f} s"
            f"{ours['megabytes']:5.0f} MB  pandas {bare['cpu']:5.2f} s  {ours['outcome']}",
            flush=True,
        )
    for small, large in TENFOLD:
        print(f"{large}: {seconds[large] / seconds[small]:.1f} times a tenth of it (target 12)")


if __name__ == "__main__":
    if sys.argv[1:]:
        measure(*sys.argv[1:])
    else:
        with tempfile.TemporaryDirectory() as temporary:
            report(Path(temporary) / "counts.csv")
