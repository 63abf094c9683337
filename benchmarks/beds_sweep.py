"""Check the bed scenario of every prefecture and day against the files that it starts from."""

from collections.abc import Iterator

import numpy as np

from benchmarks.running import data_folder, scratch_settings
from mitooshi.analyses.beds.demand import BEDS
from mitooshi.datasets.measures import measures_of
from mitooshi.datasets.regions import PREFECTURES
from mitooshi.runtime.runner import Runner

WEDNESDAYS = np.arange("2020-09-02", "2021-12-16", 7, dtype="datetime64[D]")


def faults(runner: Runner, region: str, day: np.datetime64) -> Iterator[str]:
    given = {"region": region, "as_of": str(day)}
    result = runner.run(runner.prepare(BEDS, given))
    summary, sources = result.summary, runner.library.find(measures_of("census"))
    source = next(
        held for held in sources if held.severe_definition == summary["severe_definition"]
    )

    def counted(measure: str) -> float | None:
        if measure not in source.measures:
            return None
        return float(source.curve(measure, [region])[source.dates == summary["start"]][0])

    for measure in "hospitalised", "severe":
        if result.tables["census"][measure][0] != counted(measure):
            yield f"{given}: day 0 is not the census of {measure}"
    if summary["severe_beds"] != (counted("severe_beds") or None):
        yield f"{given}: the severe beds are not those of the patients' source"
    for name in "scenarios", "by_age":
        if not (result.tables[name]["severe"] <= result.tables[name]["hospitalised"]).all():
            yield f"{given}: more severe than in hospital, in {name}"


def main() -> None:
    folder = data_folder(__doc__)
    starts = [(region, day) for region in PREFECTURES for day in WEDNESDAYS]
    starts += [
        ("Tokyo", day) for day in np.arange("2020-03-01", "2022-09-21", dtype=WEDNESDAYS.dtype)
    ]
    with scratch_settings(folder) as settings:
        runner = Runner(settings)
        found = [fault for start in starts for fault in faults(runner, *start)]
    print(*found, f"{len(found)} faults in {len(starts):,} scenarios (target 0)", sep="\n")


if __name__ == "__main__":
    main()
