"""How long the pages of Rt take to answer, from a link's values to the result and its charts."""

from datetime import date, timedelta
from functools import partial
from pathlib import Path

import numpy as np
import orjson
import pandas as pd

from benchmarks import rt_support as support
from benchmarks.running import data_folder, scratch_settings
from benchmarks.timing import clock, fastest, peak_bytes, report, timings
from mitooshi.analyses.registry import ANALYSES
from mitooshi.callbacks.running import update_page
from mitooshi.datasets.regions import PREFECTURES
from mitooshi.layouts.parts.markup import as_json
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings

REPEATS = 15
# The page, its fixed values, whether it takes a region, and the target in milliseconds.
PAGES = [
    ("rt", "", True, 200),
    ("rt", "method=infectiousness", True, 200),
    ("rt", "method=cori", True, 200),
    ("rt", "method=ratio", True, 200),
    ("week-ratio", "", True, 200),
    ("variants", "", False, 200),
    ("drivers", "immunity=true", True, 200),
    ("forecast", "", True, 300),
    ("forecast", "region=all", False, 300),
    ("regions", "", False, 1000),
]


def run(runner: Runner, name: str, **given: str) -> None:
    runner.run(runner.prepare(ANALYSES[name], given))


def answer(runner: Runner, page: str, search: str) -> None:
    """All that the server does for a moved control."""
    reply = update_page(runner, {"page": page, "search": search, "languages": "en"})
    assert not reply.get("stale"), reply
    orjson.dumps(as_json(reply), option=orjson.OPT_SERIALIZE_NUMPY)


def new_request(runner: Runner, page: str, values: str, by_region: bool, repeat: int) -> None:
    """Each has a new date and region, so that none is in the cache."""
    last = date(2021, 10, 31) if page in ("variants", "drivers") else date(2023, 5, 7)
    region = f"&region={PREFECTURES[repeat]}" if by_region else ""
    answer(runner, page, f"{values}&as_of={last - timedelta(repeat)}{region}")


def report_pages(runner: Runner) -> None:
    print(f"{'':32} {'median':>8} {'slowest':>8} {'CPU':>8} {'target':>8}  (ms)")
    for page, values, by_region, target in PAGES:
        times = timings(partial(new_request, runner, page, values, by_region), REPEATS)
        wall, cpu = 1000 * np.array(times).T
        figures = (np.median(wall), wall.max(), np.median(cpu), target)
        print(f"{page + ' ' + values:32}", *(f"{figure:8.0f}" for figure in figures))


def report_scaling(table: pd.DataFrame, home: Path) -> None:
    """The same counts under 47 and 470 names, read before the clock starts."""
    costs: dict[str, list[list[float]]] = {"regions": [], "forecast": []}
    for copies in (1, 10):
        path = home / f"{copies}.csv"
        wide = pd.concat([table.add_suffix(f"_{copy}") for copy in range(copies)], axis=1)
        long = wide.rename_axis("date").melt(None, None, "region", "cases", ignore_index=False)
        long.to_csv(path)
        runner = Runner(Settings(home), [path])
        for name, found in costs.items():
            more = {"region": "all"} if name == "forecast" else {}
            jobs = [partial(run, runner, name, as_of=f"2023-05-0{n}", **more) for n in range(1, 6)]
            seconds = min(clock(job).cpu for job in jobs[:-1])
            found.append([seconds, peak_bytes(jobs[-1])])
    for name, (few, many) in costs.items():
        seconds, memory = np.divide(many, few)
        print(
            f"{name}, ten times the regions: {seconds:.1f} × CPU, {memory:.1f} × memory (target 12)"
        )


def main() -> None:
    folder = data_folder(__doc__)
    read = partial(support.read_daily, folder / support.DAILY_FILE)
    print(f"Baseline, pandas reading the case file: {fastest(read)[0] * 1000:.1f} ms")
    with scratch_settings(folder) as settings:
        runner = Runner(settings)
        backtests = {
            "The full backtest": {"start": "2021-01-03", "end": "2023-04-09"},
            "The forecast's track record": {"detail": "record"},
        }
        for name, given in backtests.items():
            report(name, clock(partial(run, runner, "backtest", **given)), 30_000)
        report_pages(runner)
        report_scaling(read().drop(columns="ALL"), settings.home)


if __name__ == "__main__":
    main()
