"""The past projections of `drivers`, pooled over the prefectures, against assuming no change."""

from benchmarks.running import data_folder, scratch_settings, uncached
from mitooshi.analyses.core.result import stack
from mitooshi.analyses.rt.driver_record import scores
from mitooshi.datasets.regions import PREFECTURES
from mitooshi.runtime.runner import Runner

AS_OF, WEEKS = "2021-10-31", 4


def main() -> None:
    with scratch_settings(data_folder(__doc__)) as settings:
        runner = Runner(settings)
        results = [uncached(runner, f"drivers?region={at}&as_of={AS_OF}") for at in PREFECTURES]
    past = stack(*(result.tables["past_projections"] for result in results))
    print(f"Projections made from {past['origin'].min()} to {past['origin'].max()}")
    for week, tried, error, coverage in zip(*scores(past, WEEKS).values(), strict=True):
        print(
            f"Week {week}: {error:.2f} times the error of no change, "
            f"and {coverage:.0%} of {tried} within the 95% band"
        )


if __name__ == "__main__":
    main()
