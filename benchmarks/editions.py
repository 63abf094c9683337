"""Large uploads and their next edition, through a real server: python -m benchmarks.editions"""

import tempfile
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import httpx
import numpy as np
import psutil  # type: ignore[import-untyped]

from benchmarks.server import Server

_START = date(2021, 1, 4)


def municipalities(first: int, days: int) -> tuple[bytes, int]:
    """A row for each of 1,741 places and each day, and the true total."""
    cases = np.random.default_rng(first).poisson(5, (days, 1741))
    lines = ["date,region,cases"]
    for day, row in enumerate(cases.tolist(), first):
        when = _START + timedelta(day)
        lines += [f"{when},Town {town},{count}" for town, count in enumerate(row)]
    return "\n".join(lines).encode(), int(cases.sum())


def case_list(first: int, days: int) -> tuple[bytes, int]:
    """1,000 people a day, in rows of 99 bytes."""
    lines = ["id,date,age,address"]
    for day in range(first, first + days):
        when = _START + timedelta(day)
        lines += [f"{day * 1000 + at:07},{when},{20 + at % 60},{'x' * 76}" for at in range(1000)]
    return "\n".join(lines).encode(), 1000 * days


def measure(name: str, make: Callable[[int, int], tuple[bytes, int]], days: int) -> None:
    (whole, total), (week, more) = make(0, days), make(days, 7)
    with (
        tempfile.TemporaryDirectory() as home,
        Server(Path(home), "--workers", 1) as server,
        httpx.Client(base_url=f"{server.address}api/v1/", trust_env=False, timeout=900) as http,
    ):
        worker = (server.descendants() or [psutil.Process(server.process.pid)])[0]

        def timed(label: str, send: Callable[[], httpx.Response]) -> Any:
            before = sum(worker.cpu_times()[:2])
            reply = send().raise_for_status().json()
            print(f"  {label}: {sum(worker.cpu_times()[:2]) - before:.1f} s of CPU")
            return reply

        print(f"{name}, {len(whole) / 1e6:.0f} MB")
        post = partial(http.post, "datasets", files={"file": ("whole.csv", whole)})
        timed("read alone (the baseline)", partial(post, params={"preview": True}))
        added = timed("upload", post)
        address, token = f"datasets/{added['id']}/editions", {"delete_token": added["delete_token"]}
        timed("a week more", partial(http.post, address, files={"file": week}, data=token))
        asked = {"dataset": added["id"], "table": "totals"}
        counts = timed("counts", partial(http.get, "counts.json", params=asked))
        if counts["summary"]["total"] != total + more:
            raise SystemExit(f"The total is {counts['summary']['total']}, not {total + more}")
        stored = max(path.stat().st_size for path in Path(home).glob("uploads/**/*.gz"))
        print(f"  an edition takes {stored / 1e6:.2f} MB; the worker's peak was {_peak(worker)} MB")


def _peak(process: psutil.Process) -> int:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) // 1000


if __name__ == "__main__":
    measure("A list of 1,000,000 cases", case_list, 1000)
    measure("1,741 municipalities for three years", municipalities, 1096)
