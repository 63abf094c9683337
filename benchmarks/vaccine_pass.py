"""Speed and reach of the vaccine-pass page and both refits."""

import sys
from collections import Counter

import numpy as np

from benchmarks.running import data_folder, link_time, scratch_settings, uncached
from benchmarks.timing import (
    clock,
    median_time,
    peak_bytes,
    report,
    report_baseline,
)
from mitooshi.analyses.core import Result
from mitooshi.analyses.core.links import link
from mitooshi.analyses.vaccine_pass.town import LEVELS
from mitooshi.datasets.regions import PREFECTURES
from mitooshi.errors import InputError
from mitooshi.models.vaccine_pass.town import Setting, build_town, pass_policy, rt_change, simulate
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings

DATES = ("2021-05-16", "2021-09-12", "2021-12-19")


def six_levels(seed: int) -> float:
    rng, policies = np.random.default_rng(seed), np.array(list(map(pass_policy, LEVELS)))
    outbreaks = simulate(build_town(rng), policies, Setting(), 500, rng)
    return float(rt_change(outbreaks, rng)[0, -1])


def speed(settings: Settings) -> None:
    runner = Runner(settings)
    report_baseline()
    one = median_time(lambda n: uncached(runner, f"vaccine-pass?coverage={0.73 + n / 1000}"), 51)
    report("one scenario, with each measure's effect", one, 15)
    report("all 19 scenarios", link_time(runner, "vaccine-pass-scenarios", 51), 50)
    report("the published Omicron scenario", link_time(runner, "omicron", 51), 15)
    for name, day in (("vaccine-pass", DATES[1]), ("omicron", DATES[2])):
        _refit_speed(name, day, Runner(settings))
    report("mobility", median_time(lambda n: uncached(runner, f"mobility?lag={n}"), 7))
    report("town: six levels of 500 trials", median_time(six_levels, 3), 5000)
    report("town: the page, with three single places", link_time(runner, "town", 3), 5000)
    print(
        f"town: most memory allocated {peak_bytes(lambda: uncached(runner, 'town')) / 1e6:.0f} MB,"
        f" whole process so far {_process_memory()}  (target 500 MB)"
    )


def _refit_speed(name: str, day: str, runner: Runner) -> None:
    def refit(repeat: int) -> Result:
        return uncached(runner, link(name, region=PREFECTURES[10 + repeat], as_of=day))

    report(f"{name}: first refit, reading the files", clock(lambda: refit(0)), 3000)
    report(f"{name}: a refit", median_time(refit, 5), 3000)


def _process_memory() -> str:
    if sys.platform != "linux":
        return "not measured"
    import resource

    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"


def accuracy(runner: Runner) -> None:
    summary = uncached(runner, "vaccine-pass-scenarios").summary
    for measure, most in (("cases", 0.15), ("severe", 0.17)):
        error, rank = summary[f"{measure}_median_error"], summary[f"{measure}_rank_correlation"]
        print(f"peak {measure}: median error {error:.1%} (target {most:.0%}), ", end="")
        print(f"rank correlation {rank:.3f} (target 0.88)")
    changes = [six_levels(seed) for seed in range(10)]
    print(f"town, ten seeds: {min(changes):.1%} to {max(changes):.1%} (target −25 ± 3%)")


def outcome(runner: Runner, name: str, region: str, day: str) -> str:
    try:
        result = uncached(runner, link(name, region=region, as_of=day))
    except InputError as error:
        return f"refused: {error.message.key}"
    assert all(np.isfinite(next(iter(result.tables.values()))["severe"])), (region, day)
    return "result, with a warning on the fit" if result.summary["poor_fit"] else "result"


def every_prefecture(runner: Runner) -> None:
    for name in ("vaccine-pass", "omicron"):
        for day in DATES:
            found = Counter(outcome(runner, name, region, day) for region in PREFECTURES)
            print(f"{name} on {day}: {dict(found)}")


def main() -> None:
    with scratch_settings(data_folder(__doc__)) as settings:
        speed(settings)
        runner = Runner(settings)
        accuracy(runner)
        every_prefecture(runner)


if __name__ == "__main__":
    main()
