"""Speed and reach of the vaccine-pass page and both refits.

Run `python -m benchmarks.vaccine_pass FOLDER`, with the public files in FOLDER.
"""

import sys
import tempfile
import time
import tracemalloc
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from analyses.core import Analysis, Context, Result
from analyses.omicron.parameters import OmicronParameters
from analyses.omicron.projection import OMICRON
from analyses.omicron.refit import refitted, resolve_refit
from analyses.omicron.shared import SEVERE_RULE
from analyses.vaccine_pass.mobility import MOBILITY
from analyses.vaccine_pass.projection import VACCINE_PASS
from analyses.vaccine_pass.scenarios import VACCINE_PASS_SCENARIOS
from analyses.vaccine_pass.town import LEVELS, TOWN
from datasets.library import Library
from datasets.regions import PREFECTURES
from errors import InputError
from models.omicron import TOKYO, project
from models.vaccine_pass.town import Setting, build_town, pass_policy, rt_change, simulate
from settings import Settings

DATES = ("2021-05-16", "2021-09-12", "2021-12-19")


def run(analysis: Analysis[Any], library: Library, **given: object) -> Result:
    """Past the cache of results."""
    parameters = analysis.parameters.parse({name: str(value) for name, value in given.items()})
    if analysis.resolve:
        parameters, _ = analysis.resolve(parameters, library)
    return analysis.compute(parameters, Context(library, lambda _: None))


def timed(label: str, job: Callable[[int], object], repeats: int, target_ms: float = 0) -> None:
    """The median of wall and CPU time. `job` is told which repeat it is, to dodge any cache."""
    times = []
    for repeat in range(repeats):
        wall, cpu = time.perf_counter(), time.process_time()
        job(repeat)
        times.append((time.perf_counter() - wall, time.process_time() - cpu))
    wall, cpu = 1000 * np.median(times, axis=0)
    target = f"  (target {target_ms:,.0f} ms)" if target_ms else ""
    print(f"{label:52}{wall:9.1f} ms, CPU {cpu:7.1f} ms{target}")


def six_levels(seed: int) -> float:
    rng, policies = np.random.default_rng(seed), np.array(list(map(pass_policy, LEVELS)))
    outbreaks = simulate(build_town(rng), policies, Setting(), 500, rng)
    return float(rt_change(outbreaks, rng)[0, -1])


def speed(settings: Settings) -> None:
    library = Library(settings)
    timed("baseline: sort a million numbers", lambda n: np.sort(np.sin(np.arange(1e6))), 9)
    timed(
        "one scenario, with each measure's effect",
        lambda n: run(VACCINE_PASS, library, coverage=0.73 + n / 1000),
        51,
        15,
    )
    timed("all 19 scenarios", lambda _: run(VACCINE_PASS_SCENARIOS, library), 51, 50)
    timed("the published Omicron scenario", lambda _: run(OMICRON, library), 51, 15)
    for analysis, day in ((VACCINE_PASS, DATES[1]), (OMICRON, DATES[2])):
        _refit_speed(analysis, day, settings)
    timed("mobility", lambda n: run(MOBILITY, library, lag=n), 7)
    timed("town: six levels of 500 trials", six_levels, 3, 5000)
    timed("town: the page, with three single places", lambda _: run(TOWN, library), 3, 5000)
    tracemalloc.start()
    run(TOWN, library)
    print(f"town: most memory allocated {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB", end="")
    tracemalloc.stop()
    print(f", whole process so far {_process_memory()}  (target 500 MB)")


def _refit_speed(analysis: Analysis[Any], day: str, settings: Settings) -> None:
    library = Library(settings)

    def refit(repeat: int) -> Result:
        return run(analysis, library, region=PREFECTURES[10 + repeat], as_of=day)

    timed(f"{analysis.id}: first refit, reading the files", refit, 1, 3000)
    timed(f"{analysis.id}: a refit", lambda n: refit(n + 1), 5, 3000)


def _process_memory() -> str:
    if sys.platform != "linux":
        return "not measured"
    import resource

    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"


def accuracy(library: Library) -> None:
    summary = run(VACCINE_PASS_SCENARIOS, library).summary
    for measure, most in (("cases", 0.15), ("severe", 0.17)):
        error, rank = summary[f"{measure}_median_error"], summary[f"{measure}_rank_correlation"]
        print(f"peak {measure}: median error {error:.1%} (target {most:.0%}), ", end="")
        print(f"rank correlation {rank:.3f} (target 0.88)")
    changes = [six_levels(seed) for seed in range(10)]
    print(f"town, ten seeds: {min(changes):.1%} to {max(changes):.1%} (target −25 ± 3%)")


def omicron_against_preset(library: Library) -> None:
    """Severe patients in week 15, as the stored preset's parts give way to the refit's in turn."""
    asked, _ = resolve_refit(OmicronParameters(region=("Tokyo",), as_of=TOKYO.last_day), library)
    ours, place = refitted(asked, library).place, TOKYO
    steps = {
        "stored preset": (),
        "rates and infections": ("active", "recovered", "dead", "death_rate", "severe"),
        "doses to come": ("doses_taking_effect",),
        "population and doses given": ("population", "susceptible", "doses_given"),
        "everything else": tuple(vars(ours)),
    }
    for label, names in steps.items():
        place = replace(place, **{name: getattr(ours, name) for name in names})
        ran = project(rel_brn=[1, 1.25], rel_ve=[0.6, 1], rule=SEVERE_RULE, weeks=15, place=place)
        print(f"Tokyo's Omicron refit, {label:28}{ran.severe[:, -1].round(1)}")


def outcome(analysis: Analysis[Any], library: Library, given: Mapping[str, object]) -> str:
    try:
        result = run(analysis, library, **given)
    except InputError as error:
        return f"refused: {error.message.key}"
    assert all(np.isfinite(next(iter(result.tables.values()))["severe"])), given
    return "result, with a warning on the fit" if result.summary["poor_fit"] else "result"


def every_prefecture(library: Library) -> None:
    for analysis in (VACCINE_PASS, OMICRON):
        for day in DATES:
            found = Counter(
                outcome(analysis, library, {"region": region, "as_of": day})
                for region in PREFECTURES
            )
            print(f"{analysis.id} on {day}: {dict(found)}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        folder = Path(sys.argv[1]) if sys.argv[1:] else Settings.from_environment().downloads_folder
        measured = Settings(Path(home), folder.resolve())
        speed(measured)
        accuracy(Library(measured))
        omicron_against_preset(Library(measured))
        every_prefecture(Library(measured))
