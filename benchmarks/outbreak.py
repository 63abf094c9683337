"""The speed of `plan` and `outbreak`. With epydemix installed, one run is timed beside its SEIR.

python -m benchmarks.outbreak
"""

import importlib
import importlib.util
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.outbreak_lists import as_csv
from benchmarks.timing import fastest, median_time, report, report_baseline
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.exploring import Varied
from mitooshi.analyses.outbreak.plan import PLAN
from mitooshi.analyses.outbreak.plan_runs import Planner
from mitooshi.analyses.outbreak.plan_start import start_of
from mitooshi.analyses.registry import ANALYSES
from mitooshi.layouts.parts.results import draw
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import ViewContext
from mitooshi.layouts.site import VIEWS
from mitooshi.models.beds.matrix import CONTACTS
from mitooshi.models.outbreak.simulate import CaseDays, Truth, simulate_cases
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings

_EVERYTHING = {"doses_per_day": 5000, "variant_day": 200, "waning_days": 300, "trigger_on": 0.3}


def update(runner: Runner, name: str, mounted: str = "", /, **values: object) -> str:
    """From a link's values to the page's charts."""
    request = runner.prepare(ANALYSES[name], {key: link_text(at) for key, at in values.items()})
    shown = ViewContext(request.parameters, runner.run(request), Translator("en"))
    return draw(VIEWS[name], shown, mounted).blocks


def plans(runner: Runner) -> None:
    def timed(label: str, target: float | None, repeats: int, /, **values: object) -> None:
        mounted = update(runner, "plan", "", **values)

        def job(number: int) -> str:
            return update(runner, "plan", mounted, measure_cut=0.7 + number / 1000, **values)

        report(label, median_time(job, repeats), target)

    timed("plan: a two-year update", 30, 21)
    timed("  with a rule, a vaccine, waning and a variant", None, 11, **_EVERYTHING)
    timed("  from data, with its band", None, 11, dataset="sample")
    timed("plan: a threshold", 500, 5, solve_for="measure_start")
    timed(
        "plan: a band of 500 runs", 1000, 5, ranges="r0:2..3,generation_mean:4..6,stay_days:8..14"
    )


def first_weeks(folder: Path) -> None:
    days = simulate_cases(Truth(), 100, 55, np.random.default_rng(1)).as_listed(0, 55)
    first = np.argsort(days.report)[:100_000]
    assert len(first) == 100_000
    (path := folder / "list.csv").write_bytes(
        as_csv(CaseDays(*(at[first] for at in vars(days).values())))
    )

    def job(_: int) -> str:
        return update(Runner(Settings(home=folder), [path]), "outbreak")

    report("outbreak: 100,000 cases, from the file", median_time(job, 5), 1000)


def beside_epydemix(runner: Runner) -> None:
    if importlib.util.find_spec("epydemix") is None:
        print("Install epydemix to time its SEIR beside one run.")
        return
    p = runner.prepare(PLAN, {}).parameters
    start, many = start_of(p, runner.data), {"r0": np.linspace(2, 3, 100)}
    epydemix: Any = importlib.import_module("epydemix")
    population = epydemix.population.Population()
    population.add_population(np.round(Planner(p, start).setting.people))
    population.add_contact_matrix(np.array(CONTACTS))
    model = epydemix.load_predefined_model("SEIR", transmission_rate=0.06, recovery_rate=0.3)
    model.set_population(population)
    theirs, one, hundred = fastest(
        lambda: epydemix.simulate(model, start_date="2024-01-01", end_date="2025-12-31"),
        lambda: Planner(p, start).run(Varied(p, {})),
        lambda: Planner(p, start).run(Varied(p, many)),
        repeats=30,
    )
    print(f"epydemix's SEIR, two years in four age groups: {1000 * theirs:.1f} ms")
    print(f"One run: {1000 * one:.1f} ms, {theirs / one:.1f} times as fast (target 20)")
    print(f"Each of 100 at once: {10 * hundred:.2f} ms, {100 * theirs / hundred:.0f} times as fast")


if __name__ == "__main__":
    with TemporaryDirectory() as home:
        shared = Runner(Settings(home=Path(home)))
        report_baseline()
        plans(shared)
        first_weeks(Path(home))
        beside_epydemix(shared)
